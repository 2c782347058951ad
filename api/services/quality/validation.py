"""Checking one record against a profile, be it stored or not."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.compute.validation.balances import Balance, energy_balance, mass_balance
from cradlegraph.compute.validation.checking import findings_of, findings_of_flows, merged, ranked
from cradlegraph.compute.validation.peers import (
    PeerComparison,
    PeerGroup,
    PeerGroupKey,
    PeerGroups,
    peer_of,
)
from cradlegraph.compute.validation.rules import RuleContext
from cradlegraph.graph_model.records.curation.kinds import (
    CuratedRecord,
    Profile,
    RecordKind,
    kind_of,
    name_of,
)
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Finding, Severity
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.summaries import ProcessSummary
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.read.summaries import keys_of, process_summaries

_CITED = (RecordKind.SOURCE, RecordKind.ACTOR)


class Checks(Record, frozen=True):
    """What the automatic checks say of one record."""

    findings: tuple[Finding, ...] = ()
    """The fields that break a rule, the gravest first."""
    balances: tuple[Balance, ...] = ()
    """For a process, its mass and then its energy balance."""


@dataclass(frozen=True)
class DatabaseSummary:
    """What checks need to know of a database and its backgrounds."""

    database: str
    kin: Mapping[str, ProcessSummary]
    families: PeerGroups
    keys: Mapping[RecordKind, frozenset[str]]
    parameters: Mapping[str, Sequence[Parameter]]

    def setting(self, profile: Profile, related: Sequence[CuratedRecord] = ()) -> RuleContext:
        known = {
            kind: self.keys[kind] | new if new else self.keys[kind]
            for kind in _CITED
            for new in [{own.key for own in related if kind_of(own) is kind}]
        }
        return RuleContext(profile, known, Globals(self.parameters), self.database)


_SUMMARIES = Cached[DatabaseSummary]("database summary", 6)
_PEER_GROUPS = Cached[PeerGroup]("peer group", 100)


def database_summary(workspace: Workspace, view: View, database: str) -> DatabaseSummary:
    databases = view.with_backgrounds(database)

    def build() -> DatabaseSummary:
        kin = {uid: own for name in databases for uid, own in process_summaries(view, name).items()}
        keys = {kind: keys_of(view, database, kind) for kind in _CITED}
        flows = (keys_of(view, name, RecordKind.FLOW) for name in databases)
        keys[RecordKind.FLOW] = frozenset[str]().union(*flows)
        return DatabaseSummary(
            database, kin, PeerGroups(kin), keys, extraction.parameters(view, database)
        )

    return workspace.cache.get(_SUMMARIES, view, databases, build)


def check_record(
    workspace: Workspace,
    view: View,
    database: str,
    record: CuratedRecord,
    related: Sequence[CuratedRecord],
    profile: Profile,
) -> Checks:
    """The record need not be stored. `related` are new records that it refers to."""
    catalogue = database_summary(workspace, view, database)
    setting = catalogue.setting(profile, related)
    found = [*findings_of(record, setting), *_of_related(related, setting)]
    if not isinstance(record, Process):
        return Checks(ranked(found))
    shared = catalogue.keys[RecordKind.FLOW]
    of_flows = findings_of_flows(record, setting)
    found += merged(_excused(own) if key in shared else own for key, own in of_flows)
    return _with_peers(workspace, view, catalogue, record, setting, found)


def check_stored(
    view: View, database: str, uids: Sequence[str], workspace: Workspace, profile: Profile | None
) -> dict[str, Checks]:
    """Of processes as they are published, by weight, and with their flows' faults in full."""
    catalogue = database_summary(workspace, view, database)
    setting = catalogue.setting(profile or view.databases[database].policy.profile)
    checks = {}
    for uid, process in whole_processes(view, database, uids):
        of_flows = merged(own for _, own in findings_of_flows(process, setting))
        found = [*findings_of(process, setting), *of_flows]
        own = _with_peers(workspace, view, catalogue, process, setting, found)
        checks[uid] = replace(own, findings=(*sorted(own.findings, key=lambda f: -f.weight),))
    return checks


def _of_related(related: Sequence[CuratedRecord], setting: RuleContext) -> Iterator[Finding]:
    for record in related:
        for own in findings_of(record, setting):
            label = f'New {kind_of(record)} "{name_of(record)}", {own.label.lower()}'
            yield replace(own, field="", label=label)


def _excused(finding: Finding) -> Finding:
    """Whoever uses a published flow cannot correct it in passing."""
    remedy = f"{finding.remedy} The flow is shared, so change the flow itself."
    return replace(finding, severity=Severity.WARNING, remedy=remedy)


def _with_peers(
    workspace: Workspace,
    view: View,
    catalogue: DatabaseSummary,
    process: Process,
    setting: RuleContext,
    found: Sequence[Finding],
) -> Checks:
    if process.type is ProcessType.COMPOSITE:  # Its members have the data.
        return Checks()
    specimen = peer_of(process, catalogue.database)
    closest = catalogue.families.closest(specimen.kin)
    family = _family(workspace, view, catalogue, *closest) if closest else None
    compared = PeerComparison.of(specimen, family, catalogue.families.namesakes(specimen.kin))
    findings = ranked([*found, *findings_of(compared, setting)])
    return Checks(findings, (mass_balance(process), energy_balance(process)))


def _family(
    workspace: Workspace,
    view: View,
    catalogue: DatabaseSummary,
    likeness: PeerGroupKey,
    uids: Sequence[str],
) -> PeerGroup:
    database = catalogue.database

    def build() -> PeerGroup:
        members = whole_processes(view, database, uids)
        return PeerGroup(likeness, (peer_of(p, catalogue.kin[uid].database) for uid, p in members))

    databases = view.with_backgrounds(database)
    return workspace.cache.get(_PEER_GROUPS, view, databases, build, key=likeness)
