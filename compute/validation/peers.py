"""Comparing a process's flows with those of similar processes, on a logarithmic scale."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cradlegraph.compute.validation.plausibility import base_name, graded, output_of, reference_of
from cradlegraph.compute.validation.rules import Breach, RuleContext, RuleSet, figure
from cradlegraph.compute.validation.substances import substance_of
from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, Direction, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.summaries import ProcessSummary
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.sectors import sectors
from cradlegraph.graph_model.wording import counted

RULES = RuleSet()
FEWEST_PEERS = 4
MOST_PEERS = 200
# Copies of one dataset do not vary, and would make any difference look significant.
_LEAST_SD = 0.05
_FEWEST_FLOWS = 4
_LEAST_SHARE = 0.1
_TRUST = {"product": 1.0, "name": 0.9, "sector": 0.6}

PeerGroupKey = tuple[str, ...]  # what they are grouped by, then what they share
Trait = tuple[str, ...]  # a flow, whatever its id and subcompartment


@dataclass(frozen=True, slots=True)
class Peer:
    """A process's flows for one reference unit of its products."""

    kin: ProcessSummary
    reference: int
    # The logarithm of the amount, the position of its largest part, and the flow.
    flows: dict[Trait, tuple[float, int, Flow]]


def peer_of(process: Process, database: str) -> Peer:
    at, product = reference_of(process) or (0, None)
    classes = (sectors(own)[0].key for own in process.description.classifications if own.path)
    kin = ProcessSummary(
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
    made = output_of(process, product) if product else 0.0
    if product and abs((product.amount or 0) * product.conversion) < _LEAST_SHARE * made:
        made = 0.0  # Its by-products outweigh it, and would dilute every flow.
    parts: dict[Trait, list[tuple[float, int]]] = defaultdict(list)
    for position, e in enumerate(process.exchanges if made else ()):
        if e.amount and e.role not in SUPPLYING_ROLES and (flow := e.flow).reference_unit:
            medium = canonical(flow.compartment, flow.direction)[:1]
            trait = (flow.name.casefold(), flow.reference_unit, e.direction, *medium)
            parts[trait].append((e.amount * e.conversion / made, position))
    flows = {}
    for trait, amounts in parts.items():
        if 0 < (total := abs(sum(amount for amount, _ in amounts))) < math.inf:
            largest = max(amounts)[1]
            flows[trait] = (math.log(total), largest, process.exchanges[largest].flow)
    return Peer(kin, at, flows)


def _likenesses(kin: ProcessSummary) -> Iterator[PeerGroupKey]:
    """The closest first."""
    if kin.unit and kin.type is not ProcessType.COMPOSITE:
        shared = (kin.unit, str(kin.type is ProcessType.UNIT))
        yield "product", kin.product.casefold(), *shared
        yield "name", base_name(kin.product), kin.sector, *shared
        if kin.sector:
            yield "sector", kin.sector, *shared


def _identity(kin: ProcessSummary) -> tuple[object, ...]:
    product = (kin.product, kin.unit)
    return kin.database, kin.name.casefold(), kin.location, kin.is_infrastructure, product


class PeerGroups:
    """Which processes are alike. The first of `kin` are preferred where there are too many."""

    def __init__(self, kin: Mapping[str, ProcessSummary]) -> None:
        self._kin = kin
        self._members: dict[PeerGroupKey, list[str]] = defaultdict(list)
        self._namesakes: dict[object, list[str]] = defaultdict(list)
        for uid, own in kin.items():
            self._namesakes[_identity(own)].append(own.key)
            for likeness in _likenesses(own):
                if len(self._members[likeness]) < MOST_PEERS:
                    self._members[likeness].append(uid)

    def closest(self, kin: ProcessSummary) -> tuple[PeerGroupKey, Sequence[str]] | None:
        """The narrowest family that has enough other members, with their uids."""
        for likeness in _likenesses(kin):
            members = self._members.get(likeness, [])
            few = (self._kin[uid] for uid in members[: FEWEST_PEERS + 1])
            if sum((k.database, k.key) != (kin.database, kin.key) for k in few) >= FEWEST_PEERS:
                return likeness, members
        return None

    def namesakes(self, kin: ProcessSummary) -> int:
        keys = self._namesakes.get(_identity(kin), [])
        return len(keys) - (kin.key in keys)


class PeerGroup:
    def __init__(self, likeness: PeerGroupKey, members: Iterable[Peer]) -> None:
        self.told_by = likeness[0]
        self._members = {(own.kin.database, own.kin.key): own for own in members}
        logs: dict[Trait, list[float]] = defaultdict(list)
        for member in self._members.values():
            for trait, (log, _, _) in member.flows.items():
                logs[trait].append(log)
        self._sums = {
            trait: (len(own), sum(own), sum(log * log for log in own), statistics.median(own))
            for trait, own in logs.items()
            if len(own) >= FEWEST_PEERS
        }

    def deviations(self, specimen: Peer) -> Iterator["Deviation"]:
        """From the others: its own stored version is taken out of the mean and the spread."""
        stored = self._members.get((specimen.kin.database, specimen.kin.key))
        for trait, (log, position, flow) in specimen.flows.items():
            if trait not in self._sums:
                continue
            count, total, squares, median = self._sums[trait]
            if stored and trait in stored.flows:
                own = stored.flows[trait][0]
                count, total, squares = count - 1, total - own, squares - own * own
            if count >= FEWEST_PEERS:
                mean = total / count
                sd = math.sqrt(max(squares - count * mean * mean, 0) / (count - 1))
                yield Deviation(position, flow, log, count, mean, max(sd, _LEAST_SD), median)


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
        """Such emissions differ by orders of magnitude between sound datasets."""
        known = substance_of(self.flow)
        is_emission = self.flow.direction is Direction.OUTPUT
        return is_emission and not (known and known.formula in ("CO2", "H2O"))


@dataclass(frozen=True)
class PeerComparison:
    specimen: Peer
    told_by: str = ""
    deviations: Sequence[Deviation] = ()
    namesakes: int = 0

    @classmethod
    def of(cls, specimen: Peer, family: PeerGroup | None, namesakes: int) -> "PeerComparison":
        if not family:
            return cls(specimen, namesakes=namesakes)
        return cls(specimen, family.told_by, list(family.deviations(specimen)), namesakes)

    @property
    def alike(self) -> str:
        product = self.specimen.kin.product
        return {
            "product": "of the same product",
            "name": f"of {base_name(product)}",
            "sector": "of its sector",
        }[self.told_by]

    @property
    def common_factor(self) -> float | None:
        """By which nearly all its flows are off, if that is far."""
        offsets = [own.log - own.median for own in self.deviations if not own.is_trace]
        # A sector's m3 may be of gas or of oil.
        if self.told_by == "sector" and self.specimen.kin.unit not in ("kg", "MJ"):
            return None
        if len(offsets) < _FEWEST_FLOWS:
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
        own, count = compared.specimen, sum(not d.is_trace for d in compared.deviations)
        cause = (
            f"For each {own.kin.unit}, the {count} main flows that it shares with other processes "
            f"{compared.alike} are typically {_times(factor)} theirs."
        )
        remedy = "Check what amount of product the flows are for, here and in those processes."
        weight = graded(factor, 0.4, 0.9, 3) * _TRUST[compared.told_by] * (1 if factor > 1 else 0.8)
        label = f"Exchange {own.reference + 1} ({own.kin.product}), amount"
        yield Breach(f"exchanges[{own.reference}].amount", cause, remedy, weight, label=label)


@RULES.rule("outlier", PeerComparison)
def outlier(compared: PeerComparison, _: RuleContext) -> Iterator[Breach]:
    """A flow is within two standard deviations of similar processes'."""
    if compared.common_factor:
        return
    for own in compared.deviations:
        if (off := abs(own.log - own.mean) / own.sd) <= 2:
            continue
        factor, unit = _exp(own.log - own.mean), own.flow.reference_unit
        if compared.told_by == "sector" and 0.1 < factor < 10:
            continue
        cause = (
            f"{figure(_exp(own.log))} {unit} for each {compared.specimen.kin.unit} is "
            f"{_times(factor)} the geometric mean of {counted(own.peers, 'process', 'processes')} "
            f"{compared.alike}, {figure(_exp(own.mean))}: {off:.1f} standard deviations away."
        )
        remedy = "Check the decimal point and the unit, or explain the difference in a comment."
        sure = min((off - 2) / 6, 1) * min(own.peers / 10, 1) * _TRUST[compared.told_by]
        is_weighty = factor > 1 and not (own.is_trace and compared.told_by == "sector")
        weight = 0.1 + sure * graded(factor, 0, 0.55 if is_weighty else 0.19, 3)
        label = f"Exchange {own.position + 1} ({own.flow.name}), amount"
        yield Breach(f"exchanges[{own.position}].amount", cause, remedy, weight, label=label)


@RULES.rule("namesake", PeerComparison, error_in=(Profile.ECOINVENT,))
def namesake(compared: PeerComparison, _: RuleContext) -> Iterator[Breach]:
    """No two processes have the same name, product, unit and location."""
    if count := compared.namesakes:
        others = counted(count, "other process has", "other processes have")
        cause = f"{others} the same name, product, unit and location."
        remedy = "Say in the name what sets it apart, or retire one."
        yield Breach("name", cause, remedy, 0.2, label="Name")
