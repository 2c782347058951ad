"""Checks records against the rest of their database: one at a time, or all in an audit."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from cradlegraph.graph_model.progress import Progress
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
from cradlegraph.graph_model.records.projections.references import ProcessSummary
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from ..planning.formulas import Globals
from .audit import Audit, CheckedRecord, RecordFinding, locate_findings
from .balances import Balance, energy_balance, mass_balance
from .checking import findings_of, findings_of_flows, merge_findings, rank_findings
from .peers import Peer, PeerComparison, PeerGroup, PeerGroupKey, PeerGroups, peer_of
from .rules import RuleContext

CITED_KINDS = (RecordKind.SOURCE, RecordKind.ACTOR)
# Both take uids.
ReadProcesses = Callable[[Sequence[str]], Iterable[tuple[str, Process]]]
ReadPeerGroup = Callable[[PeerGroupKey, Sequence[str]], PeerGroup]


class Checks(Record, frozen=True):
    """What the automatic checks say of one record."""

    findings: tuple[Finding, ...] = ()
    """The fields that break a rule, the gravest first."""
    balances: tuple[Balance, ...] = ()
    """For a process, its mass and then its energy balance."""


class DatabaseSummary:
    """What checks need to know of a database and its backgrounds. `processes` are by uid."""

    def __init__(
        self,
        database: str,
        processes: Mapping[str, ProcessSummary],
        keys: Mapping[RecordKind, frozenset[str]],
        parameters: Mapping[str, Sequence[Parameter]],
    ) -> None:
        self.database, self.processes, self.keys = database, processes, keys
        self.peer_groups, self._parameters = PeerGroups(processes), parameters

    def rule_context(self, profile: Profile, related: Sequence[CuratedRecord] = ()) -> RuleContext:
        citable = {kind: self.keys[kind] for kind in CITED_KINDS}
        for kind in CITED_KINDS:
            if new_keys := {record.key for record in related if kind_of(record) is kind}:
                citable[kind] |= new_keys
        return RuleContext(profile, citable, Globals(self._parameters), self.database)

    def uids_with_data(self) -> list[str]:
        """Lists the database's own processes, without its product systems."""
        return [
            uid
            for uid, process in self.processes.items()
            if process.database == self.database and process.type is not ProcessType.COMPOSITE
        ]

    def peers(self, processes: Iterable[tuple[str, Process]]) -> dict[str, Peer]:
        return {uid: peer_of(process, self.processes[uid].database) for uid, process in processes}

    def compare(self, peer: Peer, group: PeerGroup | None, context: RuleContext) -> list[Finding]:
        namesakes = self.peer_groups.namesakes(peer.summary)
        return findings_of(PeerComparison.of(peer, group, namesakes), context)


class Checker:
    """Checks single records by one profile. `related` are new records that they may refer to."""

    def __init__(
        self,
        summary: DatabaseSummary,
        read_peer_group: ReadPeerGroup,
        profile: Profile,
        related: Sequence[CuratedRecord] = (),
    ) -> None:
        self._summary, self._read_peer_group, self._related = summary, read_peer_group, related
        self._context = summary.rule_context(profile, related)

    def check_proposed(self, record: CuratedRecord) -> Checks:
        """Checks a record that need not be stored, and the related ones."""
        findings = findings_of(record, self._context)
        for other in self._related:
            for finding in findings_of(other, self._context):
                label = f'New {kind_of(other)} "{name_of(other)}", {finding.label.lower()}'
                findings.append(replace(finding, field="", label=label))
        if not isinstance(record, Process):
            return Checks(rank_findings(findings))
        published = self._summary.keys[RecordKind.FLOW]
        of_flows = findings_of_flows(record, self._context)
        findings += merge_findings(_as_warning(f) if key in published else f for key, f in of_flows)
        return self._add_peers_and_balances(record, findings)

    def check_published(self, process: Process) -> Checks:
        """Checks a stored process. Findings come by weight, and its flows' count in full."""
        of_flows = merge_findings(
            finding for _, finding in findings_of_flows(process, self._context)
        )
        findings = [*findings_of(process, self._context), *of_flows]
        checks = self._add_peers_and_balances(process, findings)
        return replace(checks, findings=tuple(sorted(checks.findings, key=lambda f: -f.weight)))

    def _add_peers_and_balances(self, process: Process, findings: list[Finding]) -> Checks:
        if process.type is ProcessType.COMPOSITE:  # Its members have the data.
            return Checks()
        peer = peer_of(process, self._summary.database)
        closest = self._summary.peer_groups.closest(peer.summary)
        group = self._read_peer_group(*closest) if closest else None
        findings += self._summary.compare(peer, group, self._context)
        return Checks(rank_findings(findings), (mass_balance(process), energy_balance(process)))


def _as_warning(finding: Finding) -> Finding:
    """Softens a finding on a published flow, which its user cannot correct in passing."""
    remedy = f"{finding.remedy} The flow is shared, so change the flow itself."
    return replace(finding, severity=Severity.WARNING, remedy=remedy)


def attach_findings(record: CuratedRecord, findings: Iterable[Finding]) -> list[RecordFinding]:
    detail = record.location if isinstance(record, Process) else ""
    if isinstance(record, Flow):
        detail = "/".join(record.compartment)
    return locate_findings(
        CheckedRecord(kind_of(record), record.key, name_of(record), detail), findings
    )


def audit_database(
    summary: DatabaseSummary,
    profile: Profile,
    read_processes: ReadProcesses,
    read_records: Callable[[RecordKind], Sequence[CuratedRecord]],
    progress: Progress,
) -> Audit:
    """Checks every record of a database, without holding all its processes in memory."""
    context, uids = summary.rule_context(profile), summary.uids_with_data()
    findings: list[RecordFinding] = []
    peers = {}
    with progress.stage("Checking", len(uids)) as advance:
        for uid, process in read_processes(uids):
            findings += attach_findings(process, findings_of(process, context))
            peers[uid] = peer_of(process, summary.database)
            advance(1)
    findings += _compare_all(summary, peers, context, read_processes)
    checked = {RecordKind.PROCESS: len(uids)}
    for kind in (RecordKind.FLOW, RecordKind.TECHNOLOGY, RecordKind.SOURCE, RecordKind.ACTOR):
        records = read_records(kind)
        checked[kind] = len(records)
        for record in records:
            findings += attach_findings(record, findings_of(record, context))
    return Audit(profile, checked, findings)


def _compare_all(
    summary: DatabaseSummary, peers: dict[str, Peer], context: RuleContext, read: ReadProcesses
) -> Iterator[RecordFinding]:
    by_group: dict[PeerGroupKey, list[Peer]] = defaultdict(list)
    members: dict[PeerGroupKey, Sequence[str]] = {}
    for peer in peers.values():
        key, members[key] = summary.peer_groups.closest(peer.summary) or ((), ())
        by_group[key].append(peer)
    of_backgrounds = {uid for uids in members.values() for uid in uids} - peers.keys()
    all_peers = peers | summary.peers(read(list(of_backgrounds)))
    for key, compared in by_group.items():
        group = PeerGroup(key, (all_peers[uid] for uid in members[key])) if key else None
        for peer in compared:
            process = peer.summary
            record = CheckedRecord(RecordKind.PROCESS, process.key, process.name, process.location)
            yield from locate_findings(record, summary.compare(peer, group, context))
