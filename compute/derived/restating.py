"""Gives a stored roll-up or average the amounts that its members have now."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Link, LinkRule, SubgraphProcess
from ..averages.dataset import keep_documentation
from ..columns import Column


@dataclass(frozen=True)
class Restated:
    record: Process
    process: SubgraphProcess  # with its links, of which some may be pinned
    links: dict[int, Link]  # by position, as its members have them
    differs: bool  # whether an amount or a provider is not as stored
    # For a link that is a member's guess: that member's uid and its own link.
    guessed: dict[int, tuple[str, Link]]


def restate(
    stored: Process,
    linked: SubgraphProcess,
    fresh: Process,
    providers: Iterable[Column],
    guessed: Mapping[int, tuple[str, Link]],
) -> Restated:
    """Returns the stored dataset with the exchanges of the `fresh` one. Its pins still hold.

    `guessed` goes by the positions in `fresh`.
    """
    placed = list(_in_stored_order(stored.exchanges, fresh.exchanges))
    exchanges = tuple(exchange for _, exchange in placed)
    guessed = {at: guessed[k] for at, (k, _) in enumerate(placed) if k in guessed}
    documented = keep_documentation(stored, fresh)
    record = replace(
        stored,
        type=fresh.type,
        exchanges=exchanges,
        description=documented.description,
        modelling=documented.modelling,
    )
    uids = {(c.process.key, c.flow.key): c.process.stored_uid for c in providers}
    links = {
        at: _link(at, uid, exchange.flow.key, guessed[at][1] if at in guessed else None)
        for at, exchange in enumerate(exchanges)
        if (uid := uids.get((exchange.provider_id, exchange.flow.key)))
    }
    pins = {linked.exchanges[k.exchange].flow: k for k in linked.links if k.rule is LinkRule.PINNED}
    pinned = {
        at: replace(pins[exchange.flow.key], exchange=at)
        for at, exchange in enumerate(exchanges)
        if exchange.flow.key in pins and exchange.role is not Role.REFERENCE
    }
    process = to_subgraph_process(record, linked.database, linked.uid)
    process = replace(process, links=tuple((links | pinned).values()))
    differs = len(exchanges) > len(stored.exchanges) or not all(
        math.isclose(old.amount or 0, new.amount or 0) and old.provider_id == new.provider_id
        for old, new in zip(stored.exchanges, exchanges, strict=True)
    )
    return Restated(record, process, links, differs, guessed)


def _link(at: int, provider: str, product: str, guess: Link | None) -> Link:
    if not guess:
        return Link(at, provider, product, 1, LinkRule.NAMED)
    rule = guess.rule if guess.rule is LinkRule.AMBIGUOUS else LinkRule.NAMED
    return replace(guess, exchange=at, sign=1, rule=rule)


def _in_stored_order(
    stored: Iterable[Exchange], fresh: Sequence[Exchange]
) -> Iterator[tuple[int, Exchange]]:
    """Keeps each exchange in its position, by which scenarios and product systems name it.

    Each comes with its position in `fresh`. One that has gone has none, and the amount 0.
    """

    def identity(exchange: Exchange) -> tuple[str, ...]:
        return exchange.flow.key, exchange.role, exchange.direction, exchange.location

    waiting: dict[tuple[str, ...], deque[tuple[int, Exchange]]] = defaultdict(deque)
    for k, exchange in enumerate(fresh[1:], 1):
        waiting[identity(exchange)].append((k, exchange))
    for old in stored:
        if old.role is Role.REFERENCE:
            yield 0, replace(fresh[0], flow=old.flow)
        elif alike := waiting[identity(old)]:
            yield alike.popleft()
        else:
            yield -1, Exchange(old.flow, old.direction, old.role, 0.0, old.unit, old.conversion)
    for alike in waiting.values():
        yield from alike
