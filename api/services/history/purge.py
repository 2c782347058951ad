"""Erasing old versions for good. What is in the database now is never touched."""

from cradlegraph.compute.curation.versions import empty_draft, remove_record
from cradlegraph.compute.curation.workflow import transition
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.curation.drafts import CLOSED
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.history import log
from cradlegraph.graph_model.store.unversioned import drafts
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace
from ..curation.drafts import OPEN, all_drafts, proposal_of
from .versions import check_revision, find_spans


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
    """Purges one record or all. With `before`, only what had ended by that revision."""
    name = choose_database(workspace.view(), database).name
    workspace.require_administrator()
    with workspace.writing(name) as revision:
        view = workspace.view()
        state = choose_database(view, name)
        last = state.revision if before is None else before
        check_revision(view, name, last)
        if reference is None:
            only, spans = None, log.ended_by(view, name, last)
        else:
            only = (kind, _find_key(view, name, kind, reference))
            spans = [s for s in log.spans_of(view, name, *only) if s.ended and s.ended <= last]
        closed, emptied = all_drafts(view, name, CLOSED), 0
        if before is not None:
            then = log.log_entries(view, name, [last])[last].at
            closed = [
                d for d in closed if (d.revision <= last if d.revision else d.changed_at < then)
            ]
        for draft in closed:
            proposal = proposal_of(view, draft)
            if only in (None, (draft.kind, draft.key)):
                purged, rest = empty_draft(draft, proposal, remarks=remarks)
            else:
                purged, rest = draft, remove_record(proposal, only)
            if (purged, rest) != (draft, proposal):
                purged = transition(purged, workspace.author, "Purged data from it", draft.state)
                drafts.put_drafts(workspace.graph, state, [(purged, rest)])
                emptied += 1
        waiting = tuple(d.id for d in all_drafts(view, name, OPEN) if only == (d.kind, d.key))
        log.purge(revision, spans, remarks=remarks)
    return Purge(sum(not span.is_purged for span in spans), emptied, waiting)


def _find_key(view: View, database: str, kind: RecordKind, reference: str) -> str:
    """Finds a record's key, also if it was never published and lies only in a withdrawn draft."""
    try:
        return find_spans(view, database, kind, reference)[0].key
    except NotFoundError:
        closed = (draft for draft in all_drafts(view, database, CLOSED) if draft.kind is kind)
        keys = {draft.key for draft in closed if reference in (draft.id, draft.key, draft.name)}
        if len(keys) != 1:
            raise
        return keys.pop()
