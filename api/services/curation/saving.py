"""Saving an entry: as a draft or, for someone who works alone, straight into the database."""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from cradlegraph.compute.curation.workflow import apply_edit, require_edition, transition
from cradlegraph.compute.entry.json_fields import fields_of
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.drafts import Draft, DraftState, Entry, Proposal
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, Profile, RecordKind
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.problem import Finding
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.read import records
from cradlegraph.graph_model.store.unversioned import drafts
from cradlegraph.loaders.definitions import read_definition
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace
from ..quality.validation import Checks
from .curators import is_alone
from .drafts import find_draft, lock_drafts, new_draft, proposal_of
from .entries import find_record
from .preconditions import check_publishable
from .proposals import Prepared, checks_of, prepare_proposal
from .publishing import write_drafts


class EntryPreview(Record, frozen=True):
    """An entry as it would be saved."""

    record: dict[str, Any]
    """Its fields, with its flows found, its units converted and its formulas' values."""
    faults: tuple[Finding, ...]
    """What could not be worked out. With an error here it can be kept, but not published."""
    checks: Checks
    """What the automatic checks say of it, its faults included."""
    new_flows: tuple[int, ...] = ()
    """The positions of the exchanges whose flows are not yet in the database or its backgrounds."""


def read_entry(path: Path) -> Entry:
    return read_definition(path, Entry, "docs/curation.md", kind=RecordKind.PROCESS)


def preview_entry(
    workspace: Workspace, view: View, database: str, entry: Entry, profile: Profile | None = None
) -> EntryPreview:
    view.require(database, Access.NUMBERS)
    last = (
        _last_proposal(view, find_draft(view, database, entry.draft), entry)
        if entry.draft
        else None
    )
    prepared = prepare_proposal(view, database, entry, last)
    checks = checks_of(workspace, view, database, prepared, profile)
    record = prepared.proposal.record
    return EntryPreview(
        fields_of(record), prepared.faults, checks, _new_flow_positions(view, database, record)
    )


def _new_flow_positions(view: View, database: str, record: CuratedRecord) -> tuple[int, ...]:
    flows = [e.flow for e in record.exchanges] if isinstance(record, Process) else []
    stored = {f.key for f in records.flows_named(view, database, {f.id for f in flows}, ())}
    return tuple(at for at, flow in enumerate(flows) if flow.key not in stored)


def save_entry(workspace: Workspace, database: str | None, entry: Entry) -> Draft:
    name = choose_database(workspace.view(), database).name
    view = workspace.require_writer(name)
    if not entry.draft:
        return propose(workspace, name, prepare_proposal(view, name, entry), entry.reason)
    with lock_drafts(workspace, name, [entry.draft]) as (view, [draft], confirm):
        require_edition(draft, entry.edition)
        last = _last_proposal(view, draft, entry)
        prepared = prepare_proposal(view, name, entry, last)
        if (prepared.proposal, entry.reason.strip()) != (last, draft.reason):
            draft = apply_edit(draft, last, prepared.proposal, entry.reason, workspace.author)
        return _save_or_publish(workspace, view, draft, prepared, confirm)


def retire_record(
    workspace: Workspace, database: str | None, kind: RecordKind, reference: str, reason: str
) -> Draft:
    name = choose_database(workspace.view(), database).name
    record = find_record(workspace.require_writer(name), name, kind, reference)
    return propose(workspace, name, Prepared(Proposal(record, record, retires=True)), reason)


def propose(workspace: Workspace, database: str, prepared: Prepared, reason: str) -> Draft:
    """Begins a draft or, for someone who works alone, publishes."""
    view = workspace.require_writer(database)
    if not prepared.errors:
        check_publishable(view, database, prepared.proposal)
    draft = new_draft(database, prepared.proposal, reason, workspace.author)
    return _save_or_publish(workspace, view, draft, prepared)


def _save_or_publish(
    workspace: Workspace,
    view: View,
    draft: Draft,
    prepared: Prepared,
    confirm: Callable[[], object] = lambda: None,
) -> Draft:
    """Publishes for someone alone. With errors it stays a draft, so that nothing typed is lost."""
    draft = replace(draft, faults=prepared.faults)
    if not is_alone(view) or prepared.errors:
        state = view.databases[draft.database]
        confirm()
        drafts.put_drafts(workspace.graph, state, [(draft, prepared.proposal)])
        return draft
    draft = transition(draft, workspace.author, "Published it", DraftState.PUBLISHED)
    return write_drafts(workspace, draft.database, [(draft, prepared.proposal)], confirm)[0]


def _last_proposal(view: View, draft: Draft, entry: Entry) -> Proposal:
    if draft.retires or draft.kind is not entry.kind:
        what = "retires a record" if draft.retires else f"is of a {draft.kind}"
        raise InvalidRequestError(f"Draft {draft.id} {what}. Begin another for this entry.")
    last = proposal_of(view, draft)
    is_imported = isinstance(last.record, Process) and last.record.format is not Format.NATIVE
    is_sound = not Prepared(last, draft.faults).errors
    if is_imported and is_sound and not last.original:
        # It may have come from a feed or a version, and its source's conversions and values stand.
        return dataclasses.replace(last, original=last.record)
    return last
