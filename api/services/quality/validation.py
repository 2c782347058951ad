"""Runs the automatic checks on one record, stored or not, or on a whole database."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import astuple

from cradlegraph.compute.quality.grades import Quality
from cradlegraph.compute.validation.audit import Audit, RecordFinding, RuleCount, Selection
from cradlegraph.compute.validation.balances import Balance
from cradlegraph.compute.validation.database import (
    CITED_KINDS,
    Checker,
    Checks,
    DatabaseSummary,
    attach_findings,
    audit_database,
)
from cradlegraph.compute.validation.peers import PeerGroup, PeerGroupKey
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    Profile,
    RecordKind,
)
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import all_of, whole_processes
from cradlegraph.graph_model.store.read.summaries import keys_of, process_summaries
from cradlegraph.loaders.tables.csv_writer import write_csv
from ..core.cache import Cached
from ..core.lookup import choose_database, find_process
from ..core.workspace import View, Workspace
from .levels import levels_of, qualities_of

__all__ = ["Audit", "Balance", "Checks", "RecordFinding", "RuleCount", "Selection"]

_SUMMARIES = Cached[DatabaseSummary]("database summary", 6)
_PEER_GROUPS = Cached[PeerGroup]("peer group", 100)
_CSV_HEADER = "weight severity rule kind key name detail field label cause remedy"
_AUDITS = Cached[Audit]("audit", 4)


def database_summary(workspace: Workspace, view: View, database: str) -> DatabaseSummary:
    databases = view.with_backgrounds(database)

    def build() -> DatabaseSummary:
        processes = {u: p for name in databases for u, p in process_summaries(view, name).items()}
        keys = {kind: keys_of(view, database, kind) for kind in CITED_KINDS}
        flows = (keys_of(view, name, RecordKind.FLOW) for name in databases)
        keys[RecordKind.FLOW] = frozenset[str]().union(*flows)
        return DatabaseSummary(database, processes, keys, extraction.parameters(view, database))

    return workspace.cache.get(_SUMMARIES, view, databases, build)


def check_record(
    workspace: Workspace,
    view: View,
    database: str,
    record: CuratedRecord,
    related: Sequence[CuratedRecord],
    profile: Profile,
) -> Checks:
    """Checks a record that need not be stored. `related` are new records that it refers to."""
    summary = database_summary(workspace, view, database)
    read_group = partial(_peer_group, workspace, view, summary)
    return Checker(summary, read_group, profile, related).check_proposed(record)


def check_stored(
    view: View, database: str, uids: Sequence[str], workspace: Workspace, profile: Profile | None
) -> dict[str, Checks]:
    """Checks published processes, by the policy's profile unless another is given."""
    summary = database_summary(workspace, view, database)
    read_group = partial(_peer_group, workspace, view, summary)
    checker = Checker(summary, read_group, profile or view.databases[database].policy.profile)
    return {uid: checker.check_published(p) for uid, p in whole_processes(view, database, uids)}


def _peer_group(
    workspace: Workspace,
    view: View,
    summary: DatabaseSummary,
    key: PeerGroupKey,
    uids: Sequence[str],
) -> PeerGroup:
    def build() -> PeerGroup:
        return PeerGroup(key, summary.peers(whole_processes(view, summary.database, uids)).values())

    databases = view.with_backgrounds(summary.database)
    return workspace.cache.get(_PEER_GROUPS, view, databases, build, key=key)


def audit_of(view: View, database: str, workspace: Workspace, profile: Profile | None) -> Audit:
    """Checks a whole database. The audit is cached even if whoever asked has stopped waiting."""
    profile = profile or choose_database(view, database).policy.profile

    def read_records(kind: RecordKind) -> list[CuratedRecord]:
        return [node.record for node in all_of(view, database, RECORD_TYPES[kind])]

    def build() -> Audit:
        summary = database_summary(workspace, view, database)
        read_processes = partial(whole_processes, view, database)
        return audit_database(summary, profile, read_processes, read_records, workspace.progress)

    return workspace.cache.get(_AUDITS, view, view.with_backgrounds(database), build, key=profile)


def audit_process(
    view: View, database: str, workspace: Workspace, reference: str, profile: Profile | None
) -> tuple[Audit, tuple[Balance, ...], Quality | None]:
    view.require(database, Access.NUMBERS)
    node = find_process(view, database, reference, None)
    profile = profile or view.databases[database].policy.profile
    checks = check_stored(view, database, [node.uid], workspace, profile)[node.uid]
    audit = Audit(profile, {RecordKind.PROCESS: 1}, attach_findings(node.record, checks.findings))
    return audit, checks.balances, qualities_of(view, database, [node.uid])[node.uid]


def levels_by_key(view: View, database: str, workspace: Workspace) -> dict[str, int]:
    """Returns the quality level of each process. 0: none."""
    summary = database_summary(workspace, view, database)
    levels = levels_of(workspace, view, database)
    return {summary.processes[uid].key: levels.get(uid, 0) for uid in summary.uids_with_data()}


def write_findings(path: Path, findings: Sequence[RecordFinding]) -> None:
    rows = (
        (f.weight, f.severity, f.rule, *astuple(record), f.field, f.label, f.cause, f.remedy)
        for record, f in ((item.record, item.finding) for item in findings)
    )
    write_csv(path, _CSV_HEADER.split(), rows)
