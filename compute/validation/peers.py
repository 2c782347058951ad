"""Compares a process's flows with those of similar processes, on a logarithmic scale."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, Direction, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessSummary
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.sectors import sectors
from cradlegraph.graph_model.wording import counted
from .plausibility import base_name, output_of, reference_of, scaled_weight
from .rules import Breach, RuleContext, RuleSet, figure
from .substances import formula_of

RULES = RuleSet()
_MIN_PEERS = 4
_MAX_PEERS = 200
# Copies of one dataset do not vary, and would make any difference look significant.
_MIN_SD = 0.05
_MIN_FLOWS = 4
_MIN_SHARE = 0.1
_TRUST = {"product": 1.0, "name": 0.9, "sector": 0.6}

PeerGroupKey = tuple[str, ...]  # what they are grouped by, then what they share
FlowKey = tuple[str, ...]  # a flow, whatever its id and subcompartment


@dataclass(frozen=True, slots=True)
class Peer:
    """A process's flows for one reference unit of its products."""

    summary: ProcessSummary
    reference: int
    # The logarithm of the amount, the position of its largest part, and the flow.
    flows: dict[FlowKey, tuple[float, int, Flow]]


def peer_of(process: Process, database: str) -> Peer:
    at, product = reference_of(process) or (0, None)
    classes = (sectors(c)[0].key for c in process.description.classifications if c.path)
    summary = ProcessSummary(
        database,
        process.key,
        process.name,
        process.location,
        process.is_infrastructure,
        process.type,
        product.flow.name if product else "",
        product.flow.reference_unit if product else "",
        min(classes, default=""),
    )
    output = output_of(process, product) if product else 0.0
    if product and abs((product.amount or 0) * product.conversion) < _MIN_SHARE * output:
        output = 0.0  # Its by-products outweigh it, and would dilute every flow.
    parts: dict[FlowKey, list[tuple[float, int]]] = defaultdict(list)
    for position, e in enumerate(process.exchanges if output else ()):
        if e.amount and e.role not in SUPPLYING_ROLES and (flow := e.flow).reference_unit:
            medium = canonical(flow.compartment, flow.direction)[:1]
            key = (flow.name.casefold(), flow.reference_unit, e.direction, *medium)
            parts[key].append((e.amount * e.conversion / output, position))
    flows = {}
    for key, amounts in parts.items():
        if 0 < (total := abs(sum(amount for amount, _ in amounts))) < math.inf:
            largest = max(amounts)[1]
            flows[key] = (math.log(total), largest, process.exchanges[largest].flow)
    return Peer(summary, at, flows)


def _group_keys(summary: ProcessSummary) -> Iterator[PeerGroupKey]:
    """Yields the keys of the groups that a process belongs to, the closest first."""
    if summary.unit and summary.type is not ProcessType.COMPOSITE:
        shared = (summary.unit, str(summary.type is ProcessType.UNIT))
        yield "product", summary.product.casefold(), *shared
        yield "name", base_name(summary.product), summary.sector, *shared
        if summary.sector:
            yield "sector", summary.sector, *shared


def _identity(summary: ProcessSummary) -> tuple[object, ...]:
    process = (summary.name.casefold(), summary.location, summary.is_infrastructure)
    return summary.database, process, summary.product, summary.unit


class PeerGroups:
    """Groups similar processes. Where there are too many, the first are preferred."""

    def __init__(self, summaries: Mapping[str, ProcessSummary]) -> None:
        self._summaries = summaries
        self._members: dict[PeerGroupKey, list[str]] = defaultdict(list)
        self._namesakes: dict[object, list[str]] = defaultdict(list)
        for uid, summary in summaries.items():
            self._namesakes[_identity(summary)].append(summary.key)
            for key in _group_keys(summary):
                if len(self._members[key]) < _MAX_PEERS:
                    self._members[key].append(uid)

    def closest(self, summary: ProcessSummary) -> tuple[PeerGroupKey, Sequence[str]] | None:
        """Returns the narrowest group that has enough other members, with their uids."""
        for key in _group_keys(summary):
            members = self._members.get(key, [])
            few = (self._summaries[uid] for uid in members[: _MIN_PEERS + 1])
            if (
                sum((k.database, k.key) != (summary.database, summary.key) for k in few)
                >= _MIN_PEERS
            ):
                return key, members
        return None

    def namesakes(self, summary: ProcessSummary) -> int:
        keys = self._namesakes.get(_identity(summary), [])
        return len(keys) - (summary.key in keys)


class PeerGroup:
    def __init__(self, key: PeerGroupKey, members: Iterable[Peer]) -> None:
        self.grouped_by = key[0]
        self._members = {(peer.summary.database, peer.summary.key): peer for peer in members}
        logs: dict[FlowKey, list[float]] = defaultdict(list)
        for member in self._members.values():
            for flow, (log, _, _) in member.flows.items():
                logs[flow].append(log)
        self._sums = {
            flow: (len(xs), sum(xs), sum(x * x for x in xs), statistics.median(xs))
            for flow, xs in logs.items()
            if len(xs) >= _MIN_PEERS
        }

    def deviations(self, subject: Peer) -> Iterator["Deviation"]:
        """Compares each flow with the others'. Its own stored version is left out of them."""
        stored = self._members.get((subject.summary.database, subject.summary.key))
        for key, (log, position, flow) in subject.flows.items():
            if key not in self._sums:
                continue
            count, total, squares, median = self._sums[key]
            if stored and key in stored.flows:
                old = stored.flows[key][0]
                count, total, squares = count - 1, total - old, squares - old * old
            if count >= _MIN_PEERS:
                mean = total / count
                sd = math.sqrt(max(squares - count * mean * mean, 0) / (count - 1))
                yield Deviation(position, flow, log, count, mean, max(sd, _MIN_SD), median)


@dataclass(frozen=True, slots=True)
class Deviation:
    position: int
    flow: Flow
    log: float
    peers: int
    mean: float
    sd: float
    median: float

    @property
    def is_trace(self) -> bool:
        """Whether it is an emission of which sound datasets differ by orders of magnitude."""
        is_emission = self.flow.direction is Direction.OUTPUT
        return is_emission and formula_of(self.flow) not in ("CO2", "H2O")


@dataclass(frozen=True)
class PeerComparison:
    subject: Peer
    grouped_by: str = ""
    deviations: Sequence[Deviation] = ()
    namesakes: int = 0

    @classmethod
    def of(cls, subject: Peer, group: PeerGroup | None, namesakes: int) -> "PeerComparison":
        if not group:
            return cls(subject, namesakes=namesakes)
        return cls(subject, group.grouped_by, list(group.deviations(subject)), namesakes)

    @property
    def alike(self) -> str:
        product = self.subject.summary.product
        return {
            "product": "of the same product",
            "name": f"of {base_name(product)}",
            "sector": "of its sector",
        }[self.grouped_by]

    @property
    def common_factor(self) -> float | None:
        """The factor by which nearly all its flows are off, if that is large."""
        offsets = [d.log - d.median for d in self.deviations if not d.is_trace]
        # A sector's m3 may be of gas or of oil.
        if self.grouped_by == "sector" and self.subject.summary.unit not in ("kg", "MJ"):
            return None
        if len(offsets) < _MIN_FLOWS:
            return None
        middle, least = statistics.median(offsets), math.log(100)
        far = sum(abs(offset) > least / 2 and offset * middle > 0 for offset in offsets)
        return _exp(middle) if abs(middle) > least and far >= 0.8 * len(offsets) else None


def _exp(log: float) -> float:
    return math.exp(max(-700, min(log, 700)))


def _times(factor: float) -> str:
    return f"{figure(factor)} times" if factor > 1 else f"1/{figure(1 / factor)} of"


@RULES.rule("scale", PeerComparison)
def scale(compared: PeerComparison, _: RuleContext) -> Iterator[Breach]:
    """The flows are not all a hundred times those of similar processes."""
    if factor := compared.common_factor:
        subject, count = compared.subject, sum(not d.is_trace for d in compared.deviations)
        cause = (
            f"For each {subject.summary.unit}, the {count} main flows that it shares with other "
            f"processes {compared.alike} are typically {_times(factor)} theirs."
        )
        remedy = "Check what amount of product the flows are for, here and in those processes."
        trust = _TRUST[compared.grouped_by]
        weight = scaled_weight(factor, 0.4, 0.9, 3) * trust * (1 if factor > 1 else 0.8)
        label = f"Exchange {subject.reference + 1} ({subject.summary.product}), amount"
        yield Breach(f"exchanges[{subject.reference}].amount", cause, remedy, weight, label=label)


@RULES.rule("outlier", PeerComparison)
def outlier(compared: PeerComparison, _: RuleContext) -> Iterator[Breach]:
    """A flow is within two standard deviations of similar processes'."""
    if compared.common_factor:
        return
    for d in compared.deviations:
        if (off := abs(d.log - d.mean) / d.sd) <= 2:
            continue
        factor, unit = _exp(d.log - d.mean), d.flow.reference_unit
        if compared.grouped_by == "sector" and 0.1 < factor < 10:
            continue
        cause = (
            f"{figure(_exp(d.log))} {unit} for each {compared.subject.summary.unit} is "
            f"{_times(factor)} the geometric mean of {counted(d.peers, 'process', 'processes')} "
            f"{compared.alike}, {figure(_exp(d.mean))}: {off:.1f} standard deviations away."
        )
        remedy = "Check the decimal point and the unit, or explain the difference in a comment."
        sure = min((off - 2) / 6, 1) * min(d.peers / 10, 1) * _TRUST[compared.grouped_by]
        is_weighty = factor > 1 and not (d.is_trace and compared.grouped_by == "sector")
        weight = 0.1 + sure * scaled_weight(factor, 0, 0.55 if is_weighty else 0.19, 3)
        label = f"Exchange {d.position + 1} ({d.flow.name}), amount"
        yield Breach(f"exchanges[{d.position}].amount", cause, remedy, weight, label=label)


@RULES.rule("namesake", PeerComparison, error_in=(Profile.ECOINVENT,))
def namesake(compared: PeerComparison, _: RuleContext) -> Iterator[Breach]:
    """No two processes have the same name, product, unit and location."""
    if count := compared.namesakes:
        others = counted(count, "other process has", "other processes have")
        cause = f"{others} the same name, product, unit and location."
        remedy = "Say in the name what sets it apart, or retire one."
        yield Breach("name", cause, remedy, 0.2, label="Name")
