"""Levels 1 to 3 by the matrix in section 3 of the US LCI data quality plan."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cache

from msgspec.structs import replace

from cradlegraph.graph_model.records.curation.fields import field_label
from cradlegraph.graph_model.records.documentation import Validation
from cradlegraph.graph_model.records.nomenclatures import Aggregation, TechnicalCoverage
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.places import (
    REST_OF_WORLD,
    WORLD,
    countries_in,
    locate,
)
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.graph_model.wording import counted, listed
from . import flow_criteria
from .flow_criteria import graded_flows
from .grades import BEST, Grade, Quality, QualityCriterion, level_of

_OECD = (
    "AT AU BE CA CH CL CO CR CZ DE DK EE ES FI FR GB GR HU IE IL IS IT JP KR LT LU LV MX NL NO NZ "
    "PL PT SE SI SK TR US "
    "BM GL PM"  # Members' territories, without which North America would be mixed.
)
_CERTIFIED = re.compile(
    r"\s*((\w+ )?LCACP\b|life.cycle assessment certified professional"
    r"|certified (LCA )?(validator|verifier|reviewer))",
    re.IGNORECASE,
)
_DENIED = re.compile(r"\b(no|not|former|expired|lapsed|candidate)\b", re.IGNORECASE)
# So that even a full review of another version gives level 1 at most.
_OF_ANOTHER_VERSION = 0.5


def assess(
    process: Process,
    technologies: Mapping[str, Technology],
    actors: Mapping[str, Actor],
    today: date,
) -> Quality:
    """Grades a process on every criterion. The technologies and the actors are by key."""
    data_grades = (
        flow_criteria.age(process, technologies, today),
        flow_criteria.data_source(process),
        _geography(process),
        _technology(process, technologies),
        flow_criteria.completeness(process),
        flow_criteria.statistics(process),
    )
    review_grades = _review(process, actors)
    grades = tuple(_complete_wording(process, grade) for grade in (*data_grades, *review_grades))
    lowest = min(grade.level for grade in grades)
    return Quality(lowest, min(grade.level for grade in data_grades), today.isoformat(), grades)


def _complete_wording(process: Process, grade: Grade) -> Grade:
    if not grade.shortfall:
        return grade
    label = field_label(process, grade.field) if grade.field else ""
    return replace(grade, shortfall=f"Level {grade.level + 1} takes {grade.shortfall}", label=label)


@cache
def _oecd() -> frozenset[str]:
    return frozenset(number for code in _OECD.split() for number in countries_in(code))


def _geography(process: Process) -> Grade:
    criterion = QualityCriterion.GEOGRAPHY
    if not process.location:
        return Grade(criterion, 0, "No place is stated.", "a known place. State it.", "location")
    place = locate(process.location)
    countries = countries_in(place.code)
    sides = {country in _oecd() for country in countries}
    level = level_of(True, len(sides) == 1, len(countries) == 1)
    if level == BEST:
        return Grade(criterion, level, f"{place.name} is one country, or lies in one.")
    if level == 2:
        measured = f"{place.name} is several countries {'in' if True in sides else 'outside'}"
        takes = "one country, or a part of one. Narrow the data to that."
        return Grade(criterion, level, f"{measured} the OECD.", takes, "location")
    is_region = countries or place.code in (WORLD, REST_OF_WORLD)
    what = "has countries in and outside the OECD" if is_region else "is no known code"
    takes = "a place wholly in or outside the OECD. Name a country or such a region."
    return Grade(criterion, level, f"{place.name} {what}.", takes, "location")


def _technology(process: Process, technologies: Mapping[str, Technology]) -> Grade:
    criterion = QualityCriterion.TECHNOLOGY
    about, names = process.description.technology, process.technology_names
    if not (names or about.summary.strip() or about.content.strip()):
        takes = "a clear description. Say how the process works."
        field = "description.technology.content"
        return Grade(criterion, 0, "Its technology is not described.", takes, field)
    vague = [
        f'"{name}"'
        for name in names
        if not technologies.get(technology_key(name), Technology(name)).description.strip()
    ]
    if vague or not names:
        measured = f"There is no description of {listed(vague)}." if vague else ""
        measured = measured or "Its technology is described, but not named."
        takes = "a particular technology. Name one that has a description."
        return Grade(criterion, 1, measured, takes, "technology_names")
    notes = {at: exchange.documentation for at, exchange in graded_flows(process).items()}
    of_all = f"of {counted(len(notes), 'flow')}"
    if len(names) > 1 and (loose := [at for at, n in notes.items() if not n.technology_names]):
        measured = f"It uses {len(names)} technologies, and {len(loose):,} {of_all} name none."
        takes = "each flow's own technology. Assign them."
        field = f"exchanges[{loose[0]}].documentation.technology_names"
        return Grade(criterion, 1, measured, takes, field)
    is_average = process.description.aggregation in (Aggregation.HORIZONTAL, Aggregation.BOTH)
    fitting = (TechnicalCoverage.AVERAGE, None) if is_average else (TechnicalCoverage.AVERAGE,)
    others = [at for at, n in notes.items() if n.technical_coverage not in fitting]
    uses = listed([f'"{name}"' for name in names])
    measured = f"It uses {uses}, and is its average in {len(notes) - len(others):,} {of_all}."
    if not others:
        return Grade(criterion, BEST, measured)
    takes = "average data throughout. State each flow's coverage, or average several plants."
    field = f"exchanges[{others[0]}].documentation.technical_coverage"
    return Grade(criterion, 2, measured, takes, field)


def _review(process: Process, actors: Mapping[str, Actor]) -> tuple[Grade, Grade]:
    """Grades the best single review, so that nobody's credentials count for another's work."""
    version = process.administration.version
    if graded := [
        (_extent(review, version), _validator(review, actors))
        for review in reversed(process.modelling.validations)
    ]:
        return max(graded, key=lambda pair: (min(g.level for g in pair), pair[0].level))
    takes = "over 25% of the flows validated. Submit it for review."
    return (
        Grade(QualityCriterion.VALIDATION, 0, "It has not been reviewed.", takes),
        Grade(QualityCriterion.VALIDATOR, 0, "It has no validator.", "a named validator."),
    )


def _extent(review: Validation, version: str) -> Grade:
    stated = (review.references_checked, review.recalculated, review.compared_with_published)
    # The three checks may have been made on the same flows, so they are not added.
    share = max((min(value, 100) for value in stated if value is not None), default=None)
    which = f"The review of {review.date[:10]}" if review.date else "Its review"
    if share is None:
        share, measured = 0, f"{which} does not say how much it checked."
    else:
        measured = f"{which} checked {share:g}% of the flows."
        if review.version != version:
            share *= _OF_ANOTHER_VERSION
            of = f"version {review.version}" if review.version else "no stated version"
            measured += f" It was of {of}, and counts as {share:g}% for this one."
    level = level_of(share > 25, share > 50, share > 90)
    if level == BEST:
        return Grade(QualityCriterion.VALIDATION, level, measured)
    takes = f"over {(25, 50, 90)[level]}% of the flows validated. Submit it for a new review."
    return Grade(QualityCriterion.VALIDATION, level, measured, takes)


def _validator(review: Validation, actors: Mapping[str, Actor]) -> Grade:
    criterion = QualityCriterion.VALIDATOR
    if not review.validator_ids:
        return Grade(criterion, 0, "The review names no validator.", "a named validator.")
    named = [actors.get(key, Actor(key)) for key in review.validator_ids]
    for actor in named:
        for credential in actor.credentials:
            if _CERTIFIED.match(credential) and not _DENIED.search(credential):
                measured = f"{actor.name or actor.id} is certified: {credential}."
                return Grade(criterion, BEST, measured)
    names = listed([actor.name or actor.organisation or actor.id for actor in named])
    takes = "an LCACP or a certified validator. Have one review it, and state their credentials."
    return Grade(criterion, 1, f"No certification is stated for {names}.", takes)
