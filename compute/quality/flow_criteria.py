"""Grades the criteria of the data quality matrix that are measured flow by flow."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import DataSource, Direction, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.graph_model.records.uncertainty import Distribution
from cradlegraph.graph_model.wording import counted, listed
from ..validation.balances import mass_balance, outflow
from .ageing import Age, age_of, data_span, phase_on
from .grades import BEST, Grade, QualityCriterion, level_of, percent

_JUDGED = re.compile(r"estimat|guess|expert|judge?ment|assum", re.IGNORECASE)
_UNSPECIFIED = re.compile(r"\W*(unknown( derivation)?|unspecified|n/?a)?\W*", re.IGNORECASE)
_ESTIMATE = 4  # In ecoinvent's pedigree, a reliability of 4 or 5.


def graded_flows(process: Process) -> dict[int, Exchange]:
    """Returns the exchanges by position, without the reference flow, which is a definition."""
    return {at: e for at, e in enumerate(process.exchanges) if e.role is not Role.REFERENCE}


def _share(part: float, whole: float) -> float:
    # Rounded, so that a figure which is on a threshold on paper is on it here.
    return round(part / whole, 12) if whole else 0.0


def _share_of(flows: Mapping[int, Exchange], chosen: Collection[int], unit: str) -> float | None:
    sizes = {at: abs(outflow(exchange, unit) or 0) for at, exchange in flows.items()}
    whole = sum(sizes.values())
    return _share(sum(sizes[at] for at in chosen), whole) if 0 < whole < math.inf else None


def _heaviest(flows: Mapping[int, Exchange], among: Collection[int]) -> int:
    return max(among, key=lambda at: abs(outflow(flows[at], "kg") or 0))


def _collection_date(period: Period | None, today: date) -> date | None:
    """Returns the period's last day, but never one in the future."""
    spans = map(data_span, (period.end, period.start) if period else ())
    return next((min(span[1], today) for span in spans if span and span[0] <= today), None)


def age(process: Process, technologies: Mapping[str, Technology], today: date) -> Grade:
    about = process.description
    # The end of validity is often a hope, or an extrapolation. Its start is near the collection.
    period = about.acquisition.collection_period
    if period and about.technology.contents and about.technology.contents.average:
        period = Period(period.start)  # Its newest member must not date the others.
    usual = _collection_date(period, today)
    usual = usual or _collection_date(Period(about.time.start or about.time.end), today)
    notes = [e.documentation for e in graded_flows(process).values()]
    cases = Counter(
        (_collection_date(n.collection_period, today) or usual, n.technology_names) for n in notes
    ) or Counter({(usual, ()): 1})
    ages, used = Counter[Age](), dict[str, Technology]()
    for (collected, names), count in cases.items():
        applied = [
            technologies.get(technology_key(name), Technology(name))
            for name in names or process.technology_names
        ]
        ages[age_of(collected, applied, today)] += count
        used |= {technology.name: technology for technology in applied}
    current = _share(ages[Age.CURRENT], ages.total())
    aged = _share(ages[Age.AGED] + ages[Age.UNDATED], ages.total())
    level = level_of(aged < 0.5, current > 0.5, current > 0.9)
    shares = [
        f"{percent(_share(ages[band], ages.total()))} {band.name.lower().replace('_', ' ')}"
        for band in sorted(+ages)
    ]
    years = sorted({collected.year for collected, _ in cases if collected})
    span = " to ".join(map(str, dict.fromkeys(years[:1] + years[-1:])))
    phases = {now[0].words if (now := phase_on(t, today)) else "" for t in used.values()}
    dates = f" date from {span}, and" if span else ""
    measured = f"Its flows{dates} are {listed(shares, 4)}."
    is_dated = bool(phases) and "" not in phases
    if is_dated:
        measured += f" Its technology is in {listed(sorted(phases), 4)}."
    else:
        measured += " Its technology's phase is not known, so it is taken to change fast."
    if level == BEST:
        return Grade(QualityCriterion.AGE, level, measured)
    takes = ("under 50% aged or undated", "over 50% current", "over 90% current")[level]
    remedy = "State when the data was collected" if ages[Age.UNDATED] else "Collect newer data"
    remedy += "" if is_dated else ", and date its technology's phases"
    field = "description.acquisition.collection_period"
    return Grade(QualityCriterion.AGE, level, measured, f"{takes}. {remedy}.", field)


def _is_judged(exchange: Exchange) -> bool:
    notes = exchange.documentation
    scores = notes.pedigree.scores if notes.pedigree else ()
    is_ecoinvent = notes.pedigree and "ecoinvent" in notes.pedigree.system.casefold()
    is_estimate = is_ecoinvent and scores and (scores[0] or 0) >= _ESTIMATE
    return bool(is_estimate or _JUDGED.search(notes.data_collection))


def _has_origin(exchange: Exchange) -> bool:
    notes = exchange.documentation
    return bool(
        notes.data_source is DataSource.PRIMARY
        or notes.source_ids
        or notes.calculation_model
        or not _UNSPECIFIED.fullmatch(notes.data_collection)
    )


def data_source(process: Process) -> Grade:
    flows, criterion = graded_flows(process), QualityCriterion.DATA_SOURCE
    unstated = [at for at, exchange in flows.items() if not _has_origin(exchange)]
    if (unstated or not flows) and not process.modelling.source_ids:
        measured = f"{len(unstated):,} of {counted(len(flows), 'flow')} have no source."
        takes = "a source for every flow. Cite one for each, or for the whole process."
        return Grade(criterion, 0, measured, takes, "modelling.source_ids")
    judged = {*unstated, *(at for at, exchange in flows.items() if _is_judged(exchange))}
    emissions = {
        at
        for at, exchange in flows.items()
        if exchange.role is Role.ELEMENTARY and exchange.direction is Direction.OUTPUT
    }
    by_measure = {
        "the mass": _share_of(flows, judged, "kg"),
        "the energy": _share_of(flows, judged, "MJ"),
        "the emissions": _share(len(judged & emissions), len(emissions)) if emissions else None,
    }
    shares = {name: share for name, share in by_measure.items() if share is not None}
    shares = shares or {"the flows": _share(len(judged), len(flows))}
    level = level_of(True, max(shares.values()) < 0.05, max(shares.values()) < 0.01)
    parts = listed([f"{percent(share)} of {name}" for name, share in shares.items()])
    measured = f"Sources are documented. Judgement, or no source of its own, is behind {parts}."
    if level == BEST:
        return Grade(criterion, level, measured)
    at = _heaviest(flows, unstated or sorted(judged))
    remedy = "Give each flow its source" if unstated else "Measure what is estimated"
    field = f"exchanges[{at}].documentation.{'source_ids' if unstated else 'data_collection'}"
    takes = f"under {5 if level == 1 else 1}% of each. {remedy}."
    return Grade(criterion, level, measured, takes, field)


def completeness(process: Process) -> Grade:
    balance, criterion = mass_balance(process), QualityCriterion.COMPLETENESS
    exchanges = process.exchanges
    # Land and capital goods do not pass through a process.
    unknown = [
        at
        for at in balance.unknown
        if not exchanges[at].is_infrastructure
        and (exchanges[at].role, exchanges[at].flow.reference_unit) != (Role.ELEMENTARY, "m2")
    ]
    gap = _share(abs(balance.relative_gap), 1)
    has_mass = bool(balance.inputs or balance.outputs)
    if not (has_mass or unknown):
        return Grade(criterion, BEST, "No mass enters or leaves it, so none can be missing.")
    level = level_of(has_mass and gap < 0.1, gap < 0.05 and not unknown, gap < 0.01)
    measured = f"{balance.inputs:.4g} kg enter and {balance.outputs:.4g} kg leave"
    measured += f", so {percent(gap)} is missing." if has_mass else "."
    if level == BEST:
        return Grade(criterion, level, measured)
    takes = f"under {(10, 5, 1)[level]}% missing"
    if not unknown:
        remedy = "inputs, such as air and water" if balance.gap > 0 else "emissions and wastes"
        return Grade(criterion, level, measured, f"{takes}. Add the missing {remedy}.", "exchanges")
    measured += f" That is without {counted(len(unknown), 'flow')} whose mass is not known."
    what = "amount" if exchanges[unknown[0]].amount is None else "documentation.properties"
    takes += ", and every mass known" if level else ""
    takes += ". Give each flow an amount and a mass."
    return Grade(criterion, level, measured, takes, f"exchanges[{unknown[0]}].{what}")


def _has_statistics(exchange: Exchange) -> bool:
    notes, stated = exchange.documentation, exchange.uncertainty
    if notes.statistics and notes.statistics.sd is not None:
        return True
    # A distribution that was made from a pedigree is an opinion, and no sample.
    if not stated or notes.pedigree or stated.fault():
        return False
    has_width = stated.sigma or stated.sd or stated.scale or stated.minimum != stated.maximum
    return stated.distribution is not Distribution.UNKNOWN and bool(has_width or stated.trials)


def statistics(process: Process) -> Grade:
    flows = graded_flows(process)
    having = {at for at, exchange in flows.items() if _has_statistics(exchange)}
    share, whole = _share_of(flows, having, "kg"), "the mass"
    if share is None:
        share, whole = _share(len(having), len(flows)), "the flows"
    level = level_of(True, share > 0.3, share > 0.6)
    measured = f"There are statistics for {percent(share)} of {whole}."
    if level == BEST:
        return Grade(QualityCriterion.STATISTICS, level, measured)
    lacking = [at for at in flows if at not in having]
    field = f"exchanges[{_heaviest(flows, lacking)}].documentation.statistics" if lacking else ""
    takes = f"over {30 * level}%. Give the largest flows a standard deviation."
    return Grade(QualityCriterion.STATISTICS, level, measured, takes, field or "exchanges")
