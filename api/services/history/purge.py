"""Erasing old versions for good. What is in the database now is never touched."""

from dataclasses import replace as amended

from msgspec.structs import replace

from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.curation.drafts import OPEN, all_drafts, moved, proposal_of
from cradlegraph.api.services.curation.versions import life_of, span_at
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.curation.drafts import CLOSED, Draft, Proposal
from cradlegraph.graph_model.records.curation.history import flows_of, outline_of, with_flows
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, RecordKind, kind_of
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.store.history import log
from cradlegraph.graph_model.store.unversioned import drafts

_PURGED = "Purged"


class Purge(Record, frozen=True):
    versions: int
    drafts: int  # closed ones, which held the same data
    open_drafts: tuple[str, ...]  # the ids of the record's, which still hold it


def purge_history(
    workspace: Workspace,
    database: str | None,
    kind: RecordKind = RecordKind.PROCESS,
    reference: str | None = None,
    before: int | None = None,
    *,
    remarks: bool = False,
) -> Purge:
    """Of one record or of all. With `before`, only what had ended by that revision."""
    name = choose_database(workspace.view(), database).name
    workspace.require_administrator()
    with workspace.writing(name) as revision:
        view = workspace.view()
        state = choose_database(view, name)
        last = state.revision if before is None else before
        span_at(view, name, [], last)
        if reference is None:
            only, spans = None, log.ended_by(view, name, last)
        else:
            only = (kind, _key_of(view, name, kind, reference))
            spans = [s for s in log.spans_of(view, name, *only) if s.ended and s.ended <= last]
        closed, emptied = all_drafts(view, name, CLOSED), 0
        if before is not None:
            then = log.logged(view, name, [last])[last].at
            closed = [
                d for d in closed if (d.revision <= last if d.revision else d.changed_at < then)
            ]
        for draft in closed:
            proposal = proposal_of(view, draft)
            if only in (None, (draft.kind, draft.key)):
                left, kept = _emptied(draft, proposal, remarks=remarks)
            else:
                left, kept = draft, _without(proposal, only)
            if (left, kept) != (draft, proposal):
                left = moved(left, workspace.author, "Purged data from it", draft.state)
                drafts.put_drafts(workspace.graph, state, [(left, kept)])
                emptied += 1
        waiting = tuple(d.id for d in all_drafts(view, name, OPEN) if only == (d.kind, d.key))
        log.purge(revision, spans, remarks=remarks)
    return Purge(sum(not span.is_purged for span in spans), emptied, waiting)


def _key_of(view: View, database: str, kind: RecordKind, reference: str) -> str:
    """What was never published may still lie in a withdrawn draft."""
    try:
        return life_of(view, database, kind, reference)[0].key
    except NotFoundError:
        closed = (draft for draft in all_drafts(view, database, CLOSED) if draft.kind is kind)
        keys = {draft.key for draft in closed if reference in (draft.id, draft.key, draft.name)}
        if len(keys) != 1:
            raise
        return keys.pop()


def _emptied(draft: Draft, proposal: Proposal, *, remarks: bool) -> tuple[Draft, Proposal]:
    draft = replace(draft, faults=(), failed_checks=())
    if remarks:
        events = tuple(replace(own, text=own.text.partition(":")[0]) for own in draft.events)
        draft = replace(
            draft, name=_PURGED, reason=_PURGED, comments=(), events=events, relinked=()
        )
    bare = _bare(proposal.record, draft.name)
    return draft, Proposal(bare, proposal.base and bare, (), proposal.retires, proposal.merges)


def _bare(record: CuratedRecord, name: str) -> CuratedRecord:
    if isinstance(record, Process):
        return Process(record.key, record.id, name, record.format)
    if isinstance(record, Flow):
        return Flow(record.id, name, record.kind, record.reference_unit)
    return Technology(record.name) if isinstance(record, Technology) else type(record)(record.id)


def _without(proposal: Proposal, purged: tuple[RecordKind, str] | None) -> Proposal:
    """Another record's draft may have brought it, or have been copied from it."""

    def is_other(record: CuratedRecord) -> bool:
        return (kind_of(record), record.key) != purged

    def cleaned(record: CuratedRecord) -> CuratedRecord:
        flows = {key: outline_of(own) for key, own in flows_of(record).items() if not is_other(own)}
        return with_flows(record, flows) if flows and isinstance(record, Process) else record

    original = proposal.original
    return amended(
        proposal,
        record=cleaned(proposal.record),
        base=proposal.base and cleaned(proposal.base),
        related=tuple(filter(is_other, proposal.related)),
        original=cleaned(original) if original and is_other(original) else None,
    )
