"""The exchanges of an average, with the statistics of R-0300."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    DataSource,
    Direction,
    FlowKind,
    Format,
    Role,
    TechnicalCoverage,
)
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.average import Unreported
from cradlegraph.graph_model.records.uncertainty import (
    Distribution,
    Pedigree,
    Statistics,
    Uncertainty,
)
from ..columns import Column
from ..matrices.build import LARGEST
from ..matrices.solved import SolvedModel
from .members import Member, Report

AVERAGE_FORMAT = Format.NATIVE
# A normal distribution that is narrower than this all but never changes its sign.
_NARROW = 0.25
# The exchanges that make up a flow, each with the first of the members' that it stands for.
Parts = list[tuple[Exchange, Report]]


class AveragedFlow(Record, frozen=True):
    """One flow of an average, from whichever providers."""

    name: str
    """The flow's name."""
    compartment: str
    """For an elementary flow, its compartment, with the levels joined by slashes."""
    role: Role
    """DEMAND, WASTE or ELEMENTARY. An avoided product is a negative demand."""
    direction: Direction
    """The direction in which its amounts are positive."""
    unit: str
    """The flow's reference unit."""
    amount: float
    """What the average has. It is the mean, unless unreported flows count as zero."""
    values: tuple[float | None, ...]
    """What each member has for the average's reference amount. Null: it is not reported."""
    statistics: Statistics
    """Of the values that are reported, zeros included, with their members' weights."""
    providers: tuple[str, ...]
    """The processes that supply or treat it."""


class Averager:
    """Averages the members' exchanges for `size` reference units of the product."""

    def __init__(
        self,
        solved: SolvedModel,
        members: Sequence[Member],
        shares: Sequence[float],
        size: float,
        unreported: Unreported,
    ) -> None:
        self._members, self._shares, self._size = members, shares, size
        self._unreported = unreported
        self._by_place = {f.key for f, at in zip(solved.flows, solved.places, strict=True) if at}
        self._reports: dict[tuple[str, ...], dict[int, list[Report]]] = defaultdict(dict)
        for k, member in enumerate(members):
            for report in member.reports(solved):
                if not abs(report.amount * size) < LARGEST:
                    raise InvalidRequestError(
                        f'"{report.flow.name}" of {member.column.label} is too large to calculate '
                        "with. Give a smaller amount."
                    )
                self._reports[report.identity].setdefault(k, []).append(report)

    def providers(self) -> list[Column]:
        groups = (group for by_member in self._reports.values() for group in by_member.values())
        every = (report for group in groups for report in group)
        return list({r.provider.key: r.provider for r in every if r.provider}.values())

    def flows(self) -> list[tuple[AveragedFlow, Parts]]:
        flows = map(self._flow, self._reports.values())
        return sorted(flows, key=lambda pair: _order(pair[0]))

    def _flow(self, reports: dict[int, list[Report]]) -> tuple[AveragedFlow, Parts]:
        first = next(iter(reports.values()))[0]
        side = _side(first)
        is_resource = first.role is Role.ELEMENTARY and side is Direction.INPUT
        size = -self._size if is_resource else self._size
        values = {
            k: size * math.fsum(r.amount for r in group) + 0.0 for k, group in reports.items()
        }
        included = range(len(self._members)) if self._unreported is Unreported.ZERO else values
        whole = math.fsum(self._shares[k] for k in included)
        weights = {k: self._shares[k] / whole for k in included}
        used = statistics_of([values.get(k, 0.0) for k in weights], list(weights.values()))
        within = sum(weights[k] * (size * r.sd) ** 2 for k, group in reports.items() for r in group)
        providers = (r.provider.process for group in reports.values() for r in group if r.provider)
        flow = AveragedFlow(
            first.flow.name,
            "/".join(first.flow.compartment) if first.role is Role.ELEMENTARY else "",
            first.role,
            side,
            first.flow.reference_unit,
            used.mean or 0.0,
            tuple(map(values.get, range(len(self._members)))),
            statistics_of(list(values.values()), [self._shares[k] for k in values]),
            tuple(dict.fromkeys(provider.label for provider in providers)),
        )
        parts: dict[object, list[tuple[Report, float]]] = defaultdict(list)
        for k, group in reports.items():
            for r in group:
                place = r.place if r.flow.key in self._by_place else ""
                amount = size * weights[k] * r.amount
                parts[r.provider and r.provider.key, place, bool(r.guess)].append((r, amount))
        sd = math.sqrt((used.sd or 0.0) ** 2 + within)
        return flow, list(self._exchanges(flow, list(parts.values()), sd, self._notes(reports)))

    def _exchanges(
        self,
        flow: AveragedFlow,
        parts: list[list[tuple[Report, float]]],
        sd: float,
        notes: ExchangeDocumentation,
    ) -> Iterator[tuple[Exchange, Report]]:
        """Yields one for each provider, and for each place where the place decides a factor.

        What a provider supplies by a guess is kept apart, so that the guess can be measured.
        """
        amounts = [math.fsum(amount for _, amount in part) for part in parts]
        amounts = amounts if len(parts) > 1 else [flow.amount]
        # The parts are sampled apart, so it is their variances that must add up to the flow's.
        length = math.hypot(*amounts)
        is_positive = all(value >= 0 for value in flow.values if value is not None)
        for part, amount in zip(parts, amounts, strict=True):
            report, places = part[0][0], {r.place for r, _ in part}
            part_sd = sd * (abs(amount) / length if length else len(parts) ** -0.5)
            share = 1.0 if len(parts) == 1 else amount / flow.amount if flow.amount else None
            statistics = None if share is None else flow.statistics.scaled(share)
            exchange = Exchange(
                report.flow,
                flow.direction,
                flow.role,
                amount,
                flow.unit,
                conversion=1.0,
                location=places.pop() if len(places) == 1 else "",
                uncertainty=fit_distribution(amount, part_sd, is_never_negative=is_positive),
                comment=self._comment(flow, len(parts)),
                documentation=replace(notes, statistics=statistics),
            )
            yield _link_to(report.provider, exchange), report

    def _comment(self, flow: AveragedFlow, parts: int) -> str:
        reported, zeros = sum(v is not None for v in flow.values), flow.values.count(0.0)
        text = f"Reported by {reported} of {len(flow.values)} members"
        text += f", by {zeros} as zero." if zeros else "."
        if reported < len(flow.values):
            how = "count as zero" if self._unreported is Unreported.ZERO else "are left out"
            text += f" Those that do not report it {how} in the amount."
        if parts > 1:
            by = "place" if flow.role is Role.ELEMENTARY else "provider"
            text += (
                f" It is one of {parts} parts, by {by}, of {flow.amount:.6g} {flow.unit}, and has "
                "its share of the whole flow's statistics."
            )
        return text

    def _notes(self, reports: dict[int, list[Report]]) -> ExchangeDocumentation:
        """Returns what holds for all who report it, so that averaging never improves a source."""
        stated = [
            (self._members[k].record, report.stated.documentation)
            for k, group in reports.items()
            for report in group
            if report.stated
        ]
        notes = [documentation for _, documentation in stated]
        is_primary = bool(notes) and all(n.data_source is DataSource.PRIMARY for n in notes)
        is_cited = all(n.source_ids or n.data_source is DataSource.PRIMARY for n in notes)
        methods = dict.fromkeys(n.data_collection for n in notes)
        coverages = {n.technical_coverage for n in notes}
        is_extreme = coverages in ({TechnicalCoverage.BEST_CASE}, {TechnicalCoverage.WORST_CASE})
        names = (name for p, n in stated for name in n.technology_names or p.technology_names)
        is_explained = is_cited or "" not in methods
        return ExchangeDocumentation(
            pedigree=_worst([n.pedigree for n in notes]),
            data_collection="; ".join(filter(None, methods)) if is_explained else "",
            technical_coverage=coverages.pop() if is_extreme else TechnicalCoverage.AVERAGE,
            data_source=DataSource.PRIMARY if is_primary else None,
            source_ids=tuple(dict.fromkeys(s for n in notes for s in n.source_ids if is_cited)),
            technology_names=tuple({name.casefold(): name for name in names}.values()),
        )


def _order(flow: AveragedFlow) -> tuple[object, ...]:
    is_output, is_elementary = flow.direction is not Direction.INPUT, flow.role is Role.ELEMENTARY
    return is_output, is_elementary, flow.name.casefold(), flow.compartment


def _side(report: Report) -> Direction:
    if report.role is not Role.ELEMENTARY:
        return Direction.OUTPUT if report.role is Role.WASTE else Direction.INPUT
    return report.flow.direction or (report.stated.direction if report.stated else Direction.OUTPUT)


def _link_to(provider: Column | None, exchange: Exchange) -> Exchange:
    """Names the provider and its product, in the form that links with no change of sign."""
    if not provider:
        return exchange
    flow, product = provider.flow, provider.product
    exchange = replace(
        exchange, flow=flow, unit=flow.reference_unit, provider_id=provider.process.key
    )
    if exchange.role is Role.WASTE and (product.is_treatment or flow.kind is FlowKind.WASTE):
        return exchange
    exchange = replace(exchange, role=Role.DEMAND, direction=Direction.INPUT)
    if provider.process.format is not AVERAGE_FORMAT or (product.first.amount or 0) > 0:
        return exchange
    # Within one format, a negative reference is bought with a negative input.
    return replace(exchange, role=Role.AVOIDED, direction=Direction.OUTPUT)


def _worst(pedigrees: list[Pedigree | None]) -> Pedigree | None:
    stated = [pedigree for pedigree in pedigrees if pedigree]
    if len(stated) < len(pedigrees) or len({(p.system, len(p.scores)) for p in stated}) != 1:
        return None
    rows = zip(*(pedigree.scores for pedigree in stated), strict=True)
    worst = tuple(max(score or 0 for score in row) if all(row) else None for row in rows)
    return Pedigree(worst, stated[0].system)


def statistics_of(values: Sequence[float], weights: Sequence[float]) -> Statistics:
    """Returns weighted statistics. The deviation is a sample's, so one value has none."""
    whole = math.fsum(weights)
    pairs = sorted((value, weight / whole) for value, weight in zip(values, weights, strict=True))
    low, high = pairs[0][0], pairs[-1][0]
    mean = min(max(math.fsum(value * share for value, share in pairs), low), high)
    freedom = math.fsum(share * (1 - share) for _, share in pairs)
    squares = math.fsum(share * (value - mean) ** 2 for value, share in pairs)
    sd = math.sqrt(squares / freedom) if len(pairs) > 1 and freedom > 0 else None
    return Statistics(len(pairs), low, high, mean, _median(pairs), sd)


def _median(pairs: list[tuple[float, float]]) -> float:
    cumulative = list(accumulate(share for _, share in pairs))
    at = next(k for k, share in enumerate(cumulative) if share > 0.5 - 1e-12)
    is_between = cumulative[at] < 0.5 + 1e-12
    return (pairs[at][0] + pairs[at + 1][0]) / 2 if is_between else pairs[at][0]


def fit_distribution(mean: float, sd: float, *, is_never_negative: bool) -> Uncertainty | None:
    """Returns a gamma or a normal distribution. A lognormal about the mean would sample high."""
    if not sd > 1e-12 * abs(mean):
        return None
    if is_never_negative and sd > _NARROW * mean > 0:
        return Uncertainty(Distribution.GAMMA, shape=(mean / sd) ** 2, scale=sd * (sd / mean))
    return Uncertainty(Distribution.NORMAL, sd=sd)
