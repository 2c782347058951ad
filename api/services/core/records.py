"""Reads whole records by key: as they are now, or as they were in an earlier version."""

from collections.abc import Collection

from cradlegraph.api.services.core.workspace import View
from cradlegraph.graph_model.errors import ForbiddenError, NotFoundError
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, RecordKind
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.history import log
from cradlegraph.graph_model.store.history.log import Span
from cradlegraph.graph_model.store.read.records import published_records


def current_records(
    view: View, database: str, kind: RecordKind, keys: Collection[str]
) -> dict[str, CuratedRecord]:
    return {
        key: record for key, (_, record) in published_records(view, database, kind, keys).items()
    }


def current_record(view: View, database: str, kind: RecordKind, key: str) -> CuratedRecord | None:
    return current_records(view, database, kind, [key]).get(key)


def current_flows(view: View, database: str, record: CuratedRecord) -> dict[str, Flow]:
    """Returns those of the record's flows that the database has, as they are now."""
    stored = current_records(view, database, RecordKind.FLOW, flows_of(record))
    return {key: flow for key, flow in stored.items() if isinstance(flow, Flow)}


def why_unavailable(view: View, span: Span) -> str:
    """Says why a version cannot be read. Empty if it can."""
    if span.is_purged:
        return "An administrator has purged it."
    if not view.may_see(span.basis):
        return "It may hold numbers of a background that you may not see."
    return ""


def record_in(view: View, database: str, span: Span) -> CuratedRecord:
    if span.ended is None:
        return current_records(view, database, span.kind, [span.key])[span.key]
    if why := why_unavailable(view, span):
        raise (NotFoundError if span.is_purged else ForbiddenError)(
            f"The version of revision {span.began} cannot be read. {why} Choose another."
        )
    return log.record_version(view, database, span)
