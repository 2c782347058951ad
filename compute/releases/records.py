"""How the records of two releases differ."""

from collections import Counter

from msgspec.structs import replace

from cradlegraph.compute.releases.matching import exchange_changes
from cradlegraph.graph_model.records.curation.history import flows_of, outlined, with_flows
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, name_of
from cradlegraph.graph_model.records.curation.releases import (
    ReleaseChange,
    ReleaseDifference,
    ReleasedRecord,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow


def released_record(record: CuratedRecord) -> ReleasedRecord:
    place = ""
    if isinstance(record, Flow):
        place = ", ".join(filter(None, ("/".join(record.compartment), record.reference_unit)))
    return ReleasedRecord(record.key, getattr(record, "id", ""), name_of(record), place)


def with_same_flows(old: Process, new: Process) -> tuple[Process, Process]:
    """Gives both the same flows, which are compared by themselves and not in each process."""
    new = outlined(new)
    return with_flows(outlined(old), flows_of(new)), new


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
