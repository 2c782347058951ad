"""Each row of the data quality matrix, on either side of its thresholds."""

from datetime import date

import pytest
from msgspec.structs import replace

from cradlegraph.compute.quality.ageing import Age, age_of
from cradlegraph.compute.quality.levels import assess
from cradlegraph.graph_model.records.curation.fields import is_field
from cradlegraph.graph_model.records.documentation import (
    Administration,
    DataAcquisition,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
    Validation,
)
from cradlegraph.graph_model.records.nomenclatures import TechnicalCoverage
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.study.average import Average, AverageRecipe
from cradlegraph.graph_model.records.study.contents import ProcessContents
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from tests.compute.quality.datasets import (
    KILN,
    MEASURED,
    REVIEW,
    VALIDATOR,
    emits,
    flow,
    kiln,
    makes,
    process,
    takes,
)

TODAY = date(2026, 6, 1)


def assessed(record, actors=(VALIDATOR,)):
    quality = assess(record, {KILN.key: KILN}, {actor.key: actor for actor in actors}, TODAY)
    for each in quality.grades:
        assert is_field(Process, each.field)
        assert each.shortfall.startswith(f"Level {each.level + 1} takes") == (each.level < 3)
    return quality


def grade(record, criterion, **options):
    return next(g for g in assessed(record, **options).grades if g.criterion == criterion)


def test_the_lowest_criterion_decides():
    assert (assessed(kiln()).level, len(assessed(kiln()).grades)) == (3, 8)
    assert assessed(kiln(location="RNA")).level == 2
    unreviewed = assessed(kiln(review=None))
    assert (unreviewed.level, unreviewed.once_reviewed) == (0, 3)
    assert assessed(process("empty", location="")).level == 0


@pytest.mark.parametrize(
    ("dates", "collected", "expected"),
    [
        # The plan's own example, of a technology that lasts a decade.
        ({"mature_date": "2018", "phase_out_date": "2028"}, date(2024, 6, 1), Age.CURRENT),
        ({"mature_date": "2018", "phase_out_date": "2028"}, date(2024, 5, 31), Age.SLIGHTLY_AGED),
        ({"mature_date": "2018", "phase_out_date": "2028"}, date(2021, 5, 31), Age.AGED),
        ({"mature_date": "1950"}, date(2016, 6, 1), Age.CURRENT),
        ({"mature_date": "1950"}, date(2016, 5, 31), Age.SLIGHTLY_AGED),
        ({"mature_date": "1950"}, date(2001, 5, 31), Age.AGED),
        ({"early_adoption_date": "1950"}, date(2020, 1, 1), Age.AGED),
        ({}, date(2023, 1, 1), Age.SLIGHTLY_AGED),
        ({"mature_date": "1950", "phase_out_date": "2026"}, date(2025, 6, 1), Age.SLIGHTLY_AGED),
        ({"mature_date": "1950", "phase_out_date": "2020"}, date(2025, 6, 1), Age.CURRENT),
        ({"mature_date": "nonsense"}, date(2026, 1, 1), Age.CURRENT),
    ],
)
def test_age_is_judged_against_the_phase(dates, collected, expected):
    assert age_of(collected, [Technology("any", **dates)], TODAY) is expected


@pytest.mark.parametrize(
    ("current", "slightly", "aged", "level"),
    [(10, 0, 0, 3), (9, 1, 0, 2), (6, 0, 4, 2), (5, 1, 4, 1), (5, 0, 5, 0)],
)
def test_age_counts_flows(current, slightly, aged, level):
    years = ["2020"] * current + ["2010"] * slightly + ["1990"] * aged
    flows = [emits(1, collection_period=Period(end=year)) for year in years]
    assert grade(kiln(*flows), "age").level == level


@pytest.mark.parametrize("year", ["", "9999-12-31", "1899-12-31", "1969-12-31", "2040", "2020-13"])
def test_a_placeholder_or_a_future_date_is_no_date(year):
    graded = grade(kiln(year=year), "age")
    assert (graded.level, "100% undated" in graded.measured) == (0, True)


@pytest.mark.parametrize(("guessed", "level"), [(0.9, 3), (1, 2), (4.9, 2), (5, 1)])
@pytest.mark.parametrize(
    "notes",
    [
        {"data_collection": "Unspecified, guesstimate"},
        {"pedigree": Pedigree((4, 1, 1, 1, 1), "ecoinvent 3")},
    ],
)
def test_judgement_by_mass(guessed, level, notes):
    flows = takes("stone", 100 - guessed, **MEASURED), takes("clay", guessed, **MEASURED, **notes)
    assert grade(kiln(*flows), "data_source").level == level


def test_judgement_by_energy_and_by_emissions_counts_too():
    stone, guess = takes("stone", 100, **MEASURED), {"data_collection": "Estimated"}
    for small in (takes(flow("heat", unit="MJ"), 1e-3, **guess), emits(1e-9, "dioxin", **guess)):
        assert grade(kiln(stone, small), "data_source").level == 1


def test_a_source_for_the_whole_process_gives_level_one():
    bare = kiln(takes("stone", 100), emits(44))
    assert grade(bare, "data_source").level == 0
    graded = grade(replace(bare, modelling=Modelling(source_ids=("book",))), "data_source")
    assert (graded.level, graded.label) == (1, "Exchange 2 (stone), sources")


@pytest.mark.parametrize(
    ("place", "level"),
    [("", 0), ("GLO", 1), ("RER", 1), ("Mars", 1), ("RNA", 2), ("RAF", 2), ("CN", 3), ("US-TX", 3)],
)
def test_geography(place, level):
    assert grade(kiln(location=place), "geography").level == level


def test_technology():
    described = ProcessDescription(technology=TechnologyDescription("Calcining"))
    best = emits(44, technical_coverage=TechnicalCoverage.BEST_CASE)
    cases = (
        kiln(technology_names=()),
        kiln(technology_names=(), description=described),
        kiln(technology_names=("Typical technology",)),
        kiln(best),
        kiln(),
    )
    assert [grade(record, "technology").level for record in cases] == [0, 1, 1, 2, 3]


@pytest.mark.parametrize(
    ("emitted", "level"), [(43.1, 3), (43, 2), (39.1, 2), (39, 1), (34.1, 1), (34, 0), (60, 0)]
)
def test_completeness(emitted, level):
    assert grade(kiln(takes("stone", 100), emits(emitted)), "completeness").level == level


def test_a_balance_with_an_unknown_mass_gives_level_one_at_most():
    graded = grade(
        kiln(takes("stone", 100), emits(44), takes(flow("oil", unit="m3"), 1)), "completeness"
    )
    assert (graded.level, graded.field) == (1, "exchanges[3].documentation.properties")
    power = flow("electricity", unit="MJ")
    assert grade(process("grid", makes(power), takes(power, 1.1)), "completeness").level == 3


@pytest.mark.parametrize(("sampled", "level"), [(0, 1), (30, 1), (31, 2), (60, 2), (61, 3)])
def test_statistics_by_mass(sampled, level):
    flows = takes("stone", sampled, **MEASURED), takes("clay", 100 - sampled)
    assert grade(kiln(*flows), "statistics").level == level


def test_a_distribution_from_a_pedigree_is_no_statistic():
    uncertainty = Uncertainty(Distribution.LOGNORMAL, 0.1)
    stated, derived = takes("stone", 1), takes("stone", 1, pedigree=Pedigree((1,)))
    levels = [
        grade(kiln(replace(e, uncertainty=uncertainty)), "statistics").level
        for e in (stated, derived)
    ]
    assert levels == [3, 1]


@pytest.mark.parametrize(
    ("checked", "level"), [(None, 0), (25, 0), (26, 1), (50, 1), (51, 2), (90, 2), (91, 3)]
)
def test_validation(checked, level):
    review = replace(REVIEW, recalculated=checked, references_checked=checked)
    assert grade(kiln(review=review), "validation").level == level


def test_a_review_of_an_earlier_version_counts_half():
    later = kiln(
        review=replace(REVIEW, recalculated=100), administration=Administration(version="1.1")
    )
    graded = grade(later, "validation")
    assert (graded.level, "version 1.0, and counts as 50%" in graded.measured) == (1, True)


@pytest.mark.parametrize(
    ("credential", "level"),
    [
        ("PhD", 1),
        ("not LCACP", 1),
        ("LCACP candidate", 1),
        ("lcacp", 3),
        ("Certified validator", 3),
    ],
)
def test_the_validator(credential, level):
    actor = replace(VALIDATOR, credentials=(credential,))
    assert grade(kiln(), "validator", actors=[actor]).level == level


def test_credentials_vouch_only_for_their_own_review():
    thorough = Validation(validator_ids=("other",), version="1.0", recalculated=100)
    record = kiln(modelling=Modelling(validations=(replace(REVIEW, recalculated=10), thorough)))
    assert assessed(record, actors=[VALIDATOR, Actor("other")]).level == 1


def test_an_average_is_as_old_as_its_oldest_member():
    sampled = ProcessDescription(
        acquisition=DataAcquisition(collection_period=Period("1990", "2025"))
    )
    averaged = TechnologyDescription(contents=ProcessContents(average=Average(AverageRecipe(()))))
    assert grade(kiln(description=sampled), "age").level == 3
    assert grade(kiln(description=replace(sampled, technology=averaged)), "age").level == 0
