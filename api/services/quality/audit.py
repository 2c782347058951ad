"""Checking every record of a database."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec.structs import astuple

from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.quality.levels import levels_of, qualities_of
from cradlegraph.api.services.quality.validation import (
    DatabaseSummary,
    check_stored,
    database_summary,
)
from cradlegraph.compute.quality.grades import Quality
from cradlegraph.compute.validation.audit import Audit, CheckedRecord, RecordFinding, placed
from cradlegraph.compute.validation.balances import Balance
from cradlegraph.compute.validation.checking import findings_of
from cradlegraph.compute.validation.peers import (
    Peer,
    PeerComparison,
    PeerGroup,
    PeerGroupKey,
    peer_of,
)
from cradlegraph.compute.validation.rules import RuleContext
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    Profile,
    RecordKind,
    kind_of,
    name_of,
)
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.read.records import all_of, whole_processes
from cradlegraph.loaders.tables.csv_writer import write_csv

_CSV_HEADER = (
    *("weight", "severity", "rule", "kind", "key", "name", "detail"),
    *("field", "label", "cause", "remedy"),
)
_AUDITS = Cached[Audit]("audit", 4)


def audit_of(view: View, database: str, workspace: Workspace, profile: Profile | None) -> Audit:
    """It is kept until the database changes, even if whoever asked has stopped waiting."""
    chosen = profile or choose_database(view, database).policy.profile
    databases = view.with_backgrounds(database)
    return workspace.cache.get(
        _AUDITS, view, databases, lambda: _audit(workspace, view, database, chosen), key=chosen
    )


def _about(record: CuratedRecord) -> CheckedRecord:
    detail = record.location if isinstance(record, Process) else ""
    if isinstance(record, Flow):
        detail = "/".join(record.compartment)
    return CheckedRecord(kind_of(record), record.key, name_of(record), detail)


def _with_data(catalogue: DatabaseSummary) -> list[str]:
    """The database's own processes, without its product systems."""
    own = (pair for pair in catalogue.kin.items() if pair[1].database == catalogue.database)
    return [uid for uid, kin in own if kin.type is not ProcessType.COMPOSITE]


def _audit(workspace: Workspace, view: View, database: str, profile: Profile) -> Audit:
    catalogue = database_summary(workspace, view, database)
    setting, uids = catalogue.setting(profile), _with_data(catalogue)
    found: list[RecordFinding] = []
    specimens = {}
    with workspace.progress.stage("Checking", len(uids)) as advance:
        for uid, process in whole_processes(view, database, uids):
            found += placed(_about(process), findings_of(process, setting))
            specimens[uid] = peer_of(process, database)
            advance(1)
    found += _comparisons(view, catalogue, specimens, setting)
    checked = {RecordKind.PROCESS: len(uids)}
    for kind in (kind for kind in RecordKind if kind is not RecordKind.PROCESS):
        records = [node.record for node in all_of(view, database, RECORD_TYPES[kind])]
        checked[kind] = len(records)
        for record in records:
            found += placed(_about(record), findings_of(record, setting))
    return Audit(profile, checked, found)


def _comparisons(
    view: View, catalogue: DatabaseSummary, specimens: dict[str, Peer], setting: RuleContext
) -> Iterator[RecordFinding]:
    families = catalogue.families
    compared: dict[PeerGroupKey, list[Peer]] = defaultdict(list)
    members: dict[PeerGroupKey, Sequence[str]] = {}
    for specimen in specimens.values():
        likeness, members[likeness] = families.closest(specimen.kin) or ((), ())
        compared[likeness].append(specimen)
    of_backgrounds = [*{uid for uids in members.values() for uid in uids} - specimens.keys()]
    known = specimens | {
        uid: peer_of(process, catalogue.kin[uid].database)
        for uid, process in whole_processes(view, catalogue.database, of_backgrounds)
    }
    for likeness, alike in compared.items():
        family = (
            PeerGroup(likeness, map(known.__getitem__, members[likeness])) if likeness else None
        )
        for specimen in alike:
            kin = specimen.kin
            comparison = PeerComparison.of(specimen, family, families.namesakes(kin))
            about = CheckedRecord(RecordKind.PROCESS, kin.key, kin.name, kin.location)
            yield from placed(about, findings_of(comparison, setting))


def audit_process(
    view: View, database: str, workspace: Workspace, reference: str, profile: Profile | None
) -> tuple[Audit, tuple[Balance, ...], Quality | None]:
    view.require(database, Access.NUMBERS)
    node = find_process(view, database, reference, None)
    chosen = profile or view.databases[database].policy.profile
    checks = check_stored(view, database, [node.uid], workspace, chosen)[node.uid]
    audit = Audit(chosen, {RecordKind.PROCESS: 1}, placed(_about(node.record), checks.findings))
    return audit, checks.balances, qualities_of(view, database, [node.uid])[node.uid]


def levels_by_key(view: View, database: str, workspace: Workspace) -> dict[str, int]:
    """The quality level of each process. 0: none."""
    catalogue, levels = (
        database_summary(workspace, view, database),
        levels_of(workspace, view, database),
    )
    return {catalogue.kin[uid].key: levels.get(uid, 0) for uid in _with_data(catalogue)}


def write_findings(path: Path, found: Sequence[RecordFinding]) -> None:
    rows = (
        (f.weight, f.severity, f.rule, *astuple(r), f.field, f.label, f.cause, f.remedy)
        for r, f in ((own.record, own.finding) for own in found)
    )
    write_csv(path, _CSV_HEADER, rows)
