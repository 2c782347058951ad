"""A record's versions, and a database's log."""

from msgspec.structs import replace

from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import check_page_size, find_one
from cradlegraph.api.services.core.records import record_in, why_unavailable
from cradlegraph.api.services.core.workspace import View
from cradlegraph.api.services.curation.curators import is_curator
from cradlegraph.graph_model.errors import AmbiguousError, NotFoundError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.differences import FieldChange, differences
from cradlegraph.graph_model.records.curation.drafts import DraftState
from cradlegraph.graph_model.records.curation.history import (
    ChangedRecord,
    LoggedRevision,
    RecordChange,
    RecordVersion,
    flows_of,
    with_flows,
)
from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, RecordKind
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.store.history import log as history
from cradlegraph.graph_model.store.history.log import Span
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.unversioned import drafts
from cradlegraph.graph_model.wording import listed


def readable_database(view: View, database: str | None) -> str:
    name = choose_database(view, database).name
    view.require(name, Access.NUMBERS)
    return name


def find_spans(view: View, database: str, kind: RecordKind, reference: str) -> list[Span]:
    """The spans of a current or retired record, by its key, id or name."""
    text = reference.strip()
    if spans := history.spans_of(view, database, kind, text):
        return spans
    keys: list[str] = []
    if not browsing.find(view, database, RECORD_TYPES[kind], text):
        gone = (span for span in history.retired(view, database, kind) if view.may_see(span.basis))
        keys = [
            s.key for s in gone if text and text.casefold() in map(str.casefold, (s.id, s.name))
        ]
    if len(keys) > 1:
        raise AmbiguousError(
            f'"{text}" fits {len(keys):,} retired records. Name one of {listed(keys, 20)}.'
        )
    key = keys[0] if keys else find_one(view, database, RECORD_TYPES[kind], text).key
    return history.spans_of(view, database, kind, key)


def versions_of(
    view: View, database: str | None, kind: RecordKind, reference: str
) -> list[RecordVersion]:
    """The last first."""
    name = readable_database(view, database)
    spans = find_spans(view, name, kind, reference)
    replaced = {span.ended for span in spans}
    steps = [
        (span.began, RecordChange.CHANGED if span.began in replaced else RecordChange.ADDED, span)
        for span in spans
    ]
    steps += [
        (span.ended, RecordChange.RETIRED, span) for span in spans if span.ended and span.is_retired
    ]
    log = history.logged(view, name, {number for number, _, _ in steps})
    if any(len(own.drafts) > 1 for own in log.values()):
        log |= _log_of_drafts(view, name, spans[0], log)
    found = []
    for number, change, span in sorted(steps, key=lambda step: -step[0]):
        own = _redact(view, name, log[number])
        why = (
            "It was retired then."
            if change is RecordChange.RETIRED
            else why_unavailable(view, span)
        )
        draft = own.drafts[0] if len(own.drafts) == 1 else ""
        about = (_visible_name(view, span), own.at, own.author, own.reason, draft)
        found.append(RecordVersion(number, change, *about, span.ended is None, why))
    return found


def _log_of_drafts(
    view: View, database: str, span: Span, log: dict[int, LoggedRevision]
) -> dict[int, LoggedRevision]:
    """Where several drafts were published together, each has its own editors and reason."""
    return {
        draft.revision: replace(
            log[draft.revision],
            author=listed([*draft.editors], 5),
            reason=draft.reason,
            drafts=(draft.id,),
        )
        for draft in drafts.drafts(view, database, [DraftState.PUBLISHED], span.key)[0]
        if draft.kind is span.kind and draft.revision and draft.revision in log
    }


def _redact(view: View, database: str, own: LoggedRevision) -> LoggedRevision:
    belongs = view.viewer.is_administrator or view.viewer.name in view.databases[database].members
    return replace(
        own,
        author=own.author if belongs else "",
        drafts=own.drafts if is_curator(view, database) else (),
    )


def _visible_name(view: View, span: Span) -> str:
    """A roll-up is named after a process, which may be a background's."""
    return (span.name or "(purged)") if view.may_see(span.basis) else "(withheld)"


def span_at(view: View, database: str, spans: list[Span], number: int) -> Span | None:
    """None if the database did not have the record then."""
    if not 0 <= number <= (last := view.databases[database].revision):
        raise NotFoundError(f'"{database}" has no revision {number}. Its last is {last}.')
    return next((s for s in spans if s.began <= number < (s.ended or last + 1)), None)


def version_changes(
    view: View,
    database: str | None,
    kind: RecordKind,
    reference: str,
    before: int | None = None,
    after: int | None = None,
) -> list[FieldChange]:
    """Between two revisions. By default, what the last change up to `after` did."""
    name = readable_database(view, database)
    spans = find_spans(view, name, kind, reference)
    after = view.databases[name].revision if after is None else after
    if before is None:
        steps = [n for span in spans for n in (span.began, span.ended) if n and n <= after]
        before = max(steps, default=1) - 1
    chosen = [span_at(view, name, spans, number) for number in (before, after)]
    old, new = (record_in(view, name, span) if span else None for span in chosen)
    # Flows have versions of their own.
    return differences(with_flows(old, flows_of(new)) if isinstance(old, Process) else old, new)


def database_log(
    view: View, database: str | None, first: int, offset: int = 0
) -> tuple[list[LoggedRevision], int]:
    """A page of it, the last revision first, and how many there are."""
    check_page_size(first)
    name = readable_database(view, database)
    last = view.databases[name].revision
    log = history.logged(view, name, range(last, 0, -1)[offset : offset + first])
    return [_redact(view, name, own) for own in log.values()], last


def changed_records(view: View, database: str | None, number: int) -> list[ChangedRecord]:
    """Processes first, and what was changed or retired before what was added."""
    name = readable_database(view, database)
    span_at(view, name, [], number)
    spans = history.spans_around(view, name, number)
    found = {
        (span.kind, span.key): (span, RecordChange.RETIRED)
        for span in spans
        if span.ended == number
    }
    for span in (span for span in spans if span.began == number):
        known = (span.kind, span.key) in found
        found[span.kind, span.key] = (span, RecordChange.CHANGED if known else RecordChange.ADDED)
    kinds = list(RecordKind)
    return sorted(
        (
            ChangedRecord(s.kind, s.key, _visible_name(view, s), did, number)
            for s, did in found.values()
        ),
        key=lambda r: (
            kinds.index(r.kind),
            r.change is RecordChange.ADDED,
            r.name.casefold(),
            r.key,
        ),
    )


def retired_records(
    view: View, database: str | None, only: RecordKind | None, containing: str = ""
) -> list[ChangedRecord]:
    """The last retired first."""
    name, text = readable_database(view, database), containing.strip().casefold()
    found = [
        ChangedRecord(
            kind, span.key, _visible_name(view, span), RecordChange.RETIRED, span.ended or 0
        )
        for kind in ([only] if only else RecordKind)
        for span in sorted(history.retired(view, name, kind), key=lambda s: (s.name, s.key))
        if text in _visible_name(view, span).casefold() and view.may_see(span.basis)
    ]
    return sorted(found, key=lambda record: -record.revision)
