"""Erases a record's data from the closed drafts that hold it."""

import dataclasses

from msgspec.structs import replace

from cradlegraph.graph_model.records.curation.drafts import Draft, Proposal
from cradlegraph.graph_model.records.curation.history import flows_of, outline_of, with_flows
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, RecordKind, kind_of
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.technology import Technology

_PURGED = "Purged"


def empty_draft(draft: Draft, proposal: Proposal, *, remarks: bool) -> tuple[Draft, Proposal]:
    """Leaves only the record's identity and, unless `remarks` go too, what people said."""
    draft = replace(draft, faults=(), failed_checks=())
    if remarks:
        events = tuple(replace(e, text=e.text.partition(":")[0]) for e in draft.events)
        draft = replace(
            draft, name=_PURGED, reason=_PURGED, comments=(), events=events, relinked=()
        )
    bare = _identity_only(proposal.record, draft.name)
    return draft, Proposal(bare, proposal.base and bare, (), proposal.retires, proposal.merges)


def _identity_only(record: CuratedRecord, name: str) -> CuratedRecord:
    if isinstance(record, Process):
        return Process(record.key, record.id, name, record.format)
    if isinstance(record, Flow):
        return Flow(record.id, name, record.kind, record.reference_unit)
    return Technology(record.name) if isinstance(record, Technology) else type(record)(record.id)


def remove_record(proposal: Proposal, purged: tuple[RecordKind, str] | None) -> Proposal:
    """Takes a record out of another's draft, which brought it or was copied from it."""

    def is_other(record: CuratedRecord) -> bool:
        return (kind_of(record), record.key) != purged

    def clean(record: CuratedRecord) -> CuratedRecord:
        flows = {key: outline_of(f) for key, f in flows_of(record).items() if not is_other(f)}
        return with_flows(record, flows) if flows and isinstance(record, Process) else record

    original = proposal.original
    return dataclasses.replace(
        proposal,
        record=clean(proposal.record),
        base=proposal.base and clean(proposal.base),
        related=tuple(filter(is_other, proposal.related)),
        original=clean(original) if original and is_other(original) else None,
    )
