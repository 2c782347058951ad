"""Matches the records of one release to those of another, and counts changed exchanges."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from msgspec.structs import replace

from cradlegraph.graph_model.records.curation.differences import paired_exchanges
from cradlegraph.graph_model.records.curation.history import flows_of, outline_flows, with_flows
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, name_of
from cradlegraph.graph_model.records.curation.releases import (
    ReleaseChange,
    ReleaseDifference,
    ReleasedRecord,
)
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.wording import fold

T = TypeVar("T")
Identity = Callable[[T], Hashable]


@dataclass(frozen=True)
class Matching:
    pairs: list[tuple[ReleasedRecord, ReleasedRecord, str]]  # with what they have in common
    removed: list[ReleasedRecord]
    added: list[ReleasedRecord]


def _stable_id(id: str) -> str:
    """Returns "" for a dataset number, which the next release may give to another dataset."""
    return "" if id.isdigit() else id.casefold()


def _name_and_place(record: ReleasedRecord) -> tuple[str, str]:
    return fold(record.name), record.place.casefold()


_SAME_RECORD: tuple[tuple[str, Identity[ReleasedRecord]], ...] = (
    ("key", lambda r: (r.key, _name_and_place(r) if r.key.isdigit() else None)),
    ("id", lambda r: r.id and (r.id, _name_and_place(r))),
    ("id", lambda r: _stable_id(r.id)),
    ("name", _name_and_place),
)


def take_pairs(earlier: list[T], later: list[T], identity: Identity[T]) -> list[tuple[T, T]]:
    """Removes the pairs from both lists, and returns them. Among namesakes it makes no guess."""
    groups: dict[Hashable, tuple[list[T], list[T]]] = defaultdict(lambda: ([], []))
    for side, items in enumerate((earlier, later)):
        for item in items:
            groups[identity(item)][side].append(item)
    pairs = [(a[0], b[0]) for key, (a, b) in groups.items() if key and len(a) == len(b) == 1]
    for side, items in enumerate((earlier, later)):
        taken = {id(pair[side]) for pair in pairs}
        items[:] = [item for item in items if id(item) not in taken]
    return pairs


def match_records(earlier: Sequence[ReleasedRecord], later: Sequence[ReleasedRecord]) -> Matching:
    removed, added = list(earlier), list(later)
    pairs = [(*pair, by) for by, same in _SAME_RECORD for pair in take_pairs(removed, added, same)]
    return Matching(pairs, removed, added)


def exchange_changes(
    before: Sequence[Exchange], after: Sequence[Exchange]
) -> tuple[int, int, int, int]:
    """Counts those added, those removed, and those with another amount or another flow."""
    pairs = paired_exchanges(before, after)
    changed = sum(
        not _is_same_amount(before[a], after[b])
        for a, b in pairs
        if a is not None and b is not None
    )
    gone = Counter(_figure(before[a]) for a, b in pairs if a is not None and b is None)
    new = Counter(_figure(after[b]) for a, b in pairs if b is not None and a is None)
    replaced = (gone & new).total()
    return new.total() - replaced, gone.total() - replaced, changed, replaced


def _figure(exchange: Exchange) -> Hashable:
    """Returns the direction and the amount, to nine digits since formats round differently."""
    amount = (exchange.amount or 0.0) * exchange.conversion
    return exchange.direction, f"{amount:.9g}", exchange.flow.reference_unit


def _is_same_amount(old: Exchange, new: Exchange) -> bool:
    if old.amount is None or new.amount is None:
        return old.amount == new.amount
    return old.flow.reference_unit == new.flow.reference_unit and math.isclose(
        old.amount * old.conversion, new.amount * new.conversion
    )


def released_record(record: CuratedRecord) -> ReleasedRecord:
    place = ""
    if isinstance(record, Flow):
        place = ", ".join(filter(None, ("/".join(record.compartment), record.reference_unit)))
    return ReleasedRecord(record.key, getattr(record, "id", ""), name_of(record), place)


def with_same_flows(old: Process, new: Process) -> tuple[Process, Process]:
    """Gives both the same flows, which are compared by themselves and not in each process."""
    new = outline_flows(new)
    return with_flows(outline_flows(old), flows_of(new)), new


def difference_rank(difference: ReleaseDifference) -> tuple[int, int, int, str, str]:
    record = difference.record
    exchanges = (
        difference.exchanges_added + difference.exchanges_removed + difference.amounts_changed
    )
    return (
        list(ReleaseChange).index(difference.change),
        -exchanges,
        -difference.flows_replaced,
        record.name.casefold(),
        record.key,
    )


def process_changes(old: Process, new: Process) -> tuple[int, int, int, int] | None:
    """Counts as `exchange_changes` does. None if at most their exchanges have changed places."""
    old, new = with_same_flows(old, new)
    if old == new:
        return None
    counts = exchange_changes(old.exchanges, new.exchanges)
    if any(counts) or replace(old, exchanges=()) != replace(new, exchanges=()):
        return counts
    return counts if Counter(old.exchanges) != Counter(new.exchanges) else None
