"""Gives a stored roll-up or average the amounts that its members have now."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.records.exchange import UNDOCUMENTED, Exchange
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Link, LinkRule, SubgraphProcess
from ..averages.dataset import keep_documentation
from ..columns import Column


@dataclass(frozen=True)
class Restated:
    record: Process
    process: SubgraphProcess  # with its links
    differs: bool  # whether an amount or a provider is not as stored


def check_same_product(stored: Column, unit: str, *, is_treatment: bool) -> None:
    if (stored.flow.reference_unit, stored.product.is_treatment) != (unit, is_treatment):
        raise UnsolvableError(f'They no longer supply "{stored.flow.name}" in the same unit.')


def restate(
    stored: Process, linked: SubgraphProcess, fresh: Process, providers: Iterable[Column]
) -> Restated:
    """Returns the stored dataset with the exchanges of the `fresh` one. Its pins still hold."""
    exchanges = tuple(_in_stored_order(stored.exchanges, fresh.exchanges))
    record = replace(
        stored,
        type=fresh.type,
        exchanges=exchanges,
        description=(documented := keep_documentation(stored, fresh)).description,
        modelling=documented.modelling,
    )
    by_name = {(c.process.key, c.flow.key): c.process.stored_uid for c in providers}
    links = tuple(_links(exchanges, linked, by_name))
    process = to_subgraph_process(record, linked.database, linked.uid)
    differs = len(exchanges) > len(stored.exchanges) or not all(
        math.isclose(old.amount or 0, new.amount or 0) and old.provider_id == new.provider_id
        for old, new in zip(stored.exchanges, exchanges, strict=True)
    )
    return Restated(record, replace(process, links=links), differs)


def _in_stored_order(stored: Iterable[Exchange], fresh: Iterable[Exchange]) -> Iterator[Exchange]:
    """Keeps each exchange in its position, by which scenarios and product systems name it."""

    def identity(exchange: Exchange) -> tuple[str, ...]:
        return exchange.flow.key, exchange.role, exchange.direction, exchange.location

    reference, *others = fresh
    waiting: dict[tuple[str, ...], deque[Exchange]] = defaultdict(deque)
    for exchange in others:
        waiting[identity(exchange)].append(exchange)
    for old in stored:
        if old.role is Role.REFERENCE:
            yield replace(reference, flow=old.flow)
        elif alike := waiting[identity(old)]:
            yield alike.popleft()
        else:
            yield replace(old, amount=0.0, uncertainty=None, comment="", documentation=UNDOCUMENTED)
    for alike in waiting.values():
        yield from alike


def _links(
    exchanges: Iterable[Exchange], stored: SubgraphProcess, uids: Mapping[tuple[str, str], str]
) -> Iterator[Link]:
    by_position = {link.exchange: link for link in stored.links}
    pins = {stored.exchanges[k.exchange].flow: k for k in stored.links if k.rule is LinkRule.PINNED}
    for at, exchange in enumerate(exchanges):
        flow = exchange.flow.key
        if exchange.role is not Role.REFERENCE and flow in pins:
            yield replace(pins[flow], exchange=at)
        elif uid := uids.get((exchange.provider_id, flow)):
            yield Link(at, uid, flow, 1, LinkRule.NAMED)
        elif exchange.provider_id and at in by_position:  # It has gone from the members, and is 0.
            yield by_position[at]
