"""Writes drafts into their database, all in one revision."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.curation.draft_links import LINKED_KINDS
from cradlegraph.api.services.curation.preconditions import check_apart, check_publishable
from cradlegraph.api.services.importing.exchange_references import check_positions
from cradlegraph.api.services.linking.relink import LinkChange, link, link_report, relink_dependants
from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.records.curation.drafts import Approval, Draft, Proposal
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, RecordKind
from cradlegraph.graph_model.records.documentation import Validation, following_version
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.graph_model.store.properties import digest
from cradlegraph.graph_model.store.read import browsing, records
from cradlegraph.graph_model.store.read.browsing import Related
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.unversioned import drafts
from cradlegraph.graph_model.store.write.datasets import DatasetWriter
from cradlegraph.graph_model.store.write.shared_records import SharedRecord, SharedWriter
from cradlegraph.graph_model.wording import listed
from cradlegraph.loaders.common.shared_records import SharedRecords

_LINKS_NAMED = 10


def write_drafts(
    workspace: Workspace,
    database: str,
    closing: Sequence[tuple[Draft, Proposal]],
    confirm: Callable[[], object] = lambda: None,
) -> list[Draft]:
    """The caller has made sure that they may be published, and `confirm` that this still holds."""
    reason = listed(list(dict.fromkeys(own.reason for own, _ in closing if own.reason)), 5)
    # Merging technologies gives their processes new nodes, which need their links.
    relinks = any(own.kind in LINKED_KINDS or own.merges for own, _ in closing)
    relinking = () if relinks else None
    with workspace.writing(database, relinking=relinking, reason=reason, reviewed=True) as revision:
        view = workspace.view()
        revision.author = listed(list(dict.fromkeys(n for d, _ in closing for n in d.editors)), 5)
        revision.drafts = {(own.kind, own.key): own.id for own, _ in closing}
        check_apart([proposal for _, proposal in closing])
        for _, proposal in closing:
            check_publishable(view, database, proposal)
        _write(revision, view, closing)
        changes: Sequence[LinkChange] = ()
        if relinks:
            changes = link_report(revision, link(revision, workspace.progress)).changes
            relink_dependants(revision, workspace.progress)
        said = _in_words(changes, {own.key for own, _ in closing})
        closed = [(replace(d, revision=revision.number, relinked=said), p) for d, p in closing]
        drafts.close_with(revision, view.databases[database], closed)
        confirm()
        revision.publish()
    return [own for own, _ in closed]


def _in_words(changes: Sequence[LinkChange], published: set[str]) -> tuple[str, ...]:
    def said(change: LinkChange) -> str:
        now = f"gets it from {change.after.label}" if change.after else "has it cut off"
        before = f"from {change.before.label}" if change.before else "cut off"
        return f'{change.process.label} had "{change.flow}" {before}, and now {now}.'

    others = [change for change in changes if change.process.key not in published]
    more = len(others) - _LINKS_NAMED
    return (*map(said, others[:_LINKS_NAMED]), *[f"{more:,} more links changed."] * (more > 0))


def _as_published(draft: Draft, proposal: Proposal) -> CuratedRecord:
    process, base = proposal.record, proposal.base
    if not isinstance(process, Process) or proposal.retires:
        return process
    own, at = process.administration, now()
    before = base.administration.version if isinstance(base, Process) else ""
    # A version that was reviewed is never given again, or its review would vouch for other data.
    taken = {"", before, *(review.version for review in process.modelling.validations)}
    version = own.version if own.version not in taken else following_version(before, taken)
    created = own.created or ("" if base else at)
    own = replace(own, version=version, created=created, last_change=at)
    modelling = process.modelling
    if draft.approval:
        verifier = _verifier(draft.approval)
        validations = (*modelling.validations, _validation(draft.approval, verifier, version))
        modelling = replace(modelling, validations=validations)
    return replace(process, administration=own, modelling=modelling)


def _verifier(approval: Approval) -> Actor:
    """Other details make another actor, so that an older review keeps the credentials it had."""
    stated = approval.verification.verifier("")
    stated = replace(stated, name=stated.name or approval.author)
    return replace(stated, id=derived_id("verifier", approval.author, digest(stated)))


def _validation(approval: Approval, verifier: Actor, version: str) -> Validation:
    checked = approval.verification
    return Validation(
        "Independent review",
        checked.procedure,
        checked.result or "Approved",
        validator_ids=(verifier.id,),
        date=approval.at[:10],
        version=version,
        references_checked=checked.references_checked,
        recalculated=checked.recalculated,
        compared_with_published=checked.compared_with_published,
    )


def _write(revision: Revision, view: View, closing: Sequence[tuple[Draft, Proposal]]) -> None:
    shared, catalogue, changed = SharedWriter(revision), SharedRecords(), list[SharedRecord]()
    processes: list[Process] = []
    with DatasetWriter(revision, shared) as writer:
        for draft, proposal in closing:
            record = _as_published(draft, proposal)
            if draft.approval and isinstance(record, Process) and not proposal.retires:
                changed.append(_verifier(draft.approval))  # Whatever an entry said under that id.
            for related in proposal.related:
                if not isinstance(related, Process):
                    catalogue.add(related)
            if isinstance(record, Process):
                (writer.remove if proposal.retires else processes.append)(record)
            elif proposal.retires:
                shared.retire(type(record), [record.key])
            else:
                changed.append(record)
            if isinstance(record, Technology) and proposal.merges:
                processes += _with_technology(view, revision.database, record, proposal.merges)
                shared.retire(Technology, proposal.merges)
        for process in processes:
            catalogue.add_references(process)
        shared.put(changed)
        shared.add_missing(catalogue.records())
        for process in processes:
            writer.put(process, digest(process))
        writer.flush()
        writer.finish([])
    check_positions(revision, view, {process.key for process in processes}, "published")


def _with_technology(
    view: View, database: str, technology: Technology, merged: tuple[str, ...]
) -> list[Process]:
    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        keys = (*merged, technology.key)
        return tuple(
            dict.fromkeys(technology.name if technology_key(n) in keys else n for n in names)
        )

    uids = [
        uid
        for uid, _ in records.published_records(
            view, database, RecordKind.TECHNOLOGY, merged
        ).values()
    ]
    pages = browsing.related(view, database, uids, Related.REFERRERS, Process, browsing.ALL, None)
    users = list({node.uid for page in pages.values() for node in page.nodes})
    return [
        replace(
            process,
            technology_names=renamed(process.technology_names),
            exchanges=tuple(
                replace(e, documentation=replace(notes, technology_names=renamed(names)))
                if (names := (notes := e.documentation).technology_names)
                else e
                for e in process.exchanges
            ),
        )
        for _, process in whole_processes(view, database, users)
    ]
