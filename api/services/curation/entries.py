"""Opening a published record or a draft as an entry."""

from msgspec.structs import replace

from cradlegraph.compute.entry.completion import copy_record
from cradlegraph.compute.entry.json_fields import fields_of
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.drafts import Draft, Entry, RelatedEntry
from cradlegraph.graph_model.records.curation.history import with_flows
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    RecordKind,
    kind_of,
    label_of,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.properties import digest
from ..core.lookup import current_flows, current_records, find_one
from ..core.workspace import View
from .drafts import proposal_of


def stamp_of(record: CuratedRecord | None) -> str:
    """Returns a digest of the record. A process's flows do not count, having their own versions."""
    if isinstance(record, Process):
        bare = (
            replace(e, flow=Flow(e.flow.id, "", e.flow.kind, e.flow.reference_unit))
            for e in record.exchanges
        )
        record = replace(record, exchanges=tuple(bare))
    return digest(record) if record else ""


def find_record(view: View, database: str, kind: RecordKind, reference: str) -> CuratedRecord:
    view.require(database, Access.NUMBERS)
    key = find_one(view, database, RECORD_TYPES[kind], reference).key
    return current_records(view, database, kind, [key])[key]


def entry_for(
    view: View, database: str, kind: RecordKind, reference: str, *, copy: bool = False
) -> Entry:
    record = find_record(view, database, kind, reference)
    if copy:
        return Entry(kind, fields_of(copy_record(record)), copy_of=record.key)
    return Entry(kind, fields_of(record), record.key, stamp_of(record))


def base_entry_of(view: View, draft: Draft) -> Entry | None:
    base = proposal_of(view, draft).base
    return Entry(draft.kind, fields_of(base), base.key, stamp_of(base)) if base else None


def entry_of(view: View, draft: Draft) -> Entry:
    """Returns the entry with which to go on editing a draft."""
    proposal = proposal_of(view, draft)
    record = proposal.record
    if isinstance(record, Process):  # Its flows may have been changed since it was saved.
        record = with_flows(record, current_flows(view, draft.database, record))
    return Entry(
        draft.kind,
        fields_of(record),
        proposal.base.key if proposal.base else "",
        stamp_of(proposal.base),
        draft.reason,
        draft.id,
        draft.edition,
        tuple(RelatedEntry(kind_of(new), fields_of(new)) for new in proposal.related),
        proposal.merges,
    )


def concurrent_edit_error(record: CuratedRecord, stored: CuratedRecord | None) -> ConflictError:
    what = "changed" if stored else "retired"
    return ConflictError(
        f"Someone else has {what} {label_of(record)} since this edit began, and it would undo "
        "their work. Nothing was published. Read its versions, and make your change on the last."
    )
