"""Reads whole records by key: as they are now, or as they were in an earlier version."""

from cradlegraph.api.services.core.workspace import View
from cradlegraph.graph_model.errors import ForbiddenError, NotFoundError
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, RecordKind
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.history import log as history
from cradlegraph.graph_model.store.history.log import Span
from cradlegraph.graph_model.store.read import records


def current_record(view: View, database: str, kind: RecordKind, key: str) -> CuratedRecord | None:
    found = records.published_records(view, database, kind, [key])
    return found[key][1] if found else None


def current_flows(view: View, database: str, record: CuratedRecord) -> dict[str, Flow]:
    """Those of its flows that the database has, as they are now."""
    found = records.published_records(view, database, RecordKind.FLOW, flows_of(record))
    return {key: flow for key, (_, flow) in found.items() if isinstance(flow, Flow)}


_WITHHELD = "It may hold numbers of a background that you may not see."
_PURGED = "An administrator has purged it."


def why_unavailable(view: View, span: Span) -> str:
    return _PURGED if span.is_purged else "" if view.may_see(span.basis) else _WITHHELD


def record_in(view: View, database: str, span: Span) -> CuratedRecord:
    if span.ended is None:
        return records.published_records(view, database, span.kind, [span.key])[span.key][1]
    if why := why_unavailable(view, span):
        raise (NotFoundError if span.is_purged else ForbiddenError)(
            f"The version of revision {span.began} cannot be read. {why} Choose another."
        )
    return history.record_version(view, database, span)
