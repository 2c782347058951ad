"""Codes, formats, soundness and the profiles."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace

from cradlegraph.compute.validation.audit import Audit, CheckedRecord, Selection, locate_findings
from cradlegraph.compute.validation.checking import RULES
from cradlegraph.compute.validation.codes import is_cas, is_si
from cradlegraph.compute.validation.rules import mandatory_fields
from cradlegraph.compute.validation.substances import SUBSTANCES, composition
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.fields import is_field
from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, Profile, RecordKind
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import ExchangeDocumentation as Notes
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, DataSource
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor
from cradlegraph.graph_model.records.record import Classification, Period
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Distribution, Statistics, Uncertainty
from tests.compute.validation.records import (
    GENERATOR,
    IN,
    avoids,
    check,
    co_product,
    emits,
    makes,
    places,
    process,
    uses,
)

GENERAL, US, COMMONS, ISO, ECOINVENT = Profile
PHYSICAL = AllocationMethod.PHYSICAL
STEEL, ORE = makes("steel", 1), uses("ore", 1)


def mill(*more, **fields):
    return process(STEEL, *(more or [ORE]), **fields)


def ore(**notes):
    return mill(uses("ore", 1, documentation=Notes(**notes)))


def about(**fields):
    return mill(description=ProcessDescription(**fields))


def with_distribution(kind, **parameters):
    return mill(uses("ore", 1, uncertainty=Uncertainty(Distribution(kind), **parameters)))


def shared(*fractions, default=PHYSICAL):
    keys = ("steel|kg", "slag|kg")
    factors = (AllocationFactor(PHYSICAL, *item) for item in zip(keys, fractions, strict=False))
    return mill(co_product("slag", 1), ORE, allocation=Allocation(default, (*factors,)))


def naics(*path):
    return about(classifications=(Classification("NAICS", path),))


def flow(name="lead", unit="kg", **fields):
    return emits(name, 1, unit, fields).flow


def test_the_generators_cas_numbers():
    [malformed] = [finding for finding in check(GENERATOR) if finding.severity == "error"]
    assert (malformed.rule, malformed.field) == ("cas_number", "exchanges[6].flow.cas")
    assert malformed.label == "Exchange 7 (SOx as SO2), flow, CAS number"
    assert "7446-09-5" in malformed.remedy
    # What is printed for CO2 is well formed, and belongs to something else.
    assert places(check(GENERATOR, "cas_substance")) == [("warning", "exchanges[7].flow.cas")]


def test_check_digits_and_units():
    assert all(is_cas(item.cas) and composition(item.formula) for item in SUBSTANCES)
    assert not any(map(is_cas, ("7732-18-4", "7732185", "7-18-5", "7732-18-5 ")))
    assert all(map(is_si, ("kg", "g", "t", "kWh", "l", "ha", "d", "t*km", "m2*a", "Bq")))
    assert not any(map(is_si, ("lb", "MMBtu", "gal", "t*mi", "kcal", "bushel")))


def test_a_sound_process_has_no_finding():
    assert check(mill(location="CH")) == []


# The record, the profile, the rule, and what it gives: "error field", "warning field" or nothing.
CASES = [
    (process(ORE), GENERAL, "reference_flow", "error exchanges"),
    (process(makes("steel", 0), ORE), GENERAL, "reference_flow", "error exchanges[0].amount"),
    (process(co_product("slag", 1), ORE), GENERAL, "reference_flow", "warning exchanges"),
    (process(STEEL), GENERAL, "empty_inventory", "warning exchanges"),
    (mill(uses("ore", None)), GENERAL, "mandatory", "error exchanges[1].amount"),
    (mill(uses("ore", 0)), GENERAL, "mandatory", ""),
    (
        mill(uses("steel", 1, provider_id="plant")),
        GENERAL,
        "own_use",
        "warning exchanges[1].amount",
    ),
    (mill(emits("lead", -1)), GENERAL, "sign", "warning exchanges[1].amount"),
    (
        mill(replace(emits("lead", 1), direction=IN)),
        GENERAL,
        "sign",
        "warning exchanges[1].direction",
    ),
    (mill(ORE, ORE), GENERAL, "repeated_exchange", "warning exchanges[2]"),
    (with_distribution("normal", sd=-1), GENERAL, "distribution", "error exchanges[1].uncertainty"),
    (
        with_distribution("uniform", minimum=2, maximum=3),
        GENERAL,
        "distribution",
        "error exchanges[1].uncertainty",
    ),
    (with_distribution("uniform", minimum=1, maximum=3), GENERAL, "distribution", ""),
    (
        with_distribution("lognormal", sigma=5),
        GENERAL,
        "distribution",
        "warning exchanges[1].uncertainty",
    ),
    (
        ore(statistics=Statistics(3, 1, 2, 5)),
        GENERAL,
        "statistics",
        "error exchanges[1].documentation.statistics",
    ),
    (shared(0.7, 0.2), GENERAL, "allocation_sum", "error allocation.factors"),
    (shared(0.7), GENERAL, "allocation_sum", "warning allocation.factors"),
    (shared(0.667, 0.334), GENERAL, "allocation_sum", ""),
    (shared(0, 0, default=AllocationMethod.NONE), GENERAL, "allocation_sum", ""),
    (shared(0.7, 0.3), GENERAL, "allocation_product", ""),
    (
        mill(allocation=shared(0.7, 0.3).allocation),
        GENERAL,
        "allocation_product",
        "error allocation.factors[1].product",
    ),
    (shared(), GENERAL, "allocation_missing", "warning allocation.factors"),
    (
        mill(parameters=(Parameter("a", 1), Parameter("A", 2))),
        GENERAL,
        "parameter_name",
        "error parameters[1].name",
    ),
    (ore(formula="2 * 3"), GENERAL, "formula", "warning exchanges[1].documentation.formula"),
    (ore(formula="3 / 3"), GENERAL, "formula", ""),
    (
        mill(parameters=(Parameter("a", 1, "b"),)),
        GENERAL,
        "formula",
        "warning parameters[0].formula",
    ),
    (about(time=Period("03/01/2019")), GENERAL, "date_format", "error description.time.start"),
    (about(time=Period("2019-02-30")), GENERAL, "date_format", "error description.time.start"),
    (about(time=Period("2020", "2019-12")), GENERAL, "date_order", "error description.time.end"),
    (about(time=Period("2019-06", "2019")), GENERAL, "date_order", ""),
    (
        Technology("x", development_date="2000", mature_date="1990"),
        GENERAL,
        "date_order",
        "error mature_date",
    ),
    (
        mill(modelling=Modelling(validations=(Validation(recalculated=120),))),
        GENERAL,
        "range",
        "error modelling.validations[0].recalculated",
    ),
    (Actor("a", "A", email="a.example.org"), GENERAL, "field_format", "warning email"),
    (Source("s", "T", year=9999), GENERAL, "field_format", "warning year"),
    (flow(cas="7439-92-2"), GENERAL, "cas_number", "error cas"),
    (flow("Methane, bromo-", cas="74-83-9"), GENERAL, "cas_substance", ""),
    (flow(unspsc="1510"), GENERAL, "unspsc", "error unspsc"),
    (flow(land_cover="210"), GENERAL, "land_cover", "error land_cover"),
    (flow(land_cover="21"), GENERAL, "land_cover", ""),
    (flow(compartment=()), GENERAL, "compartment", "warning compartment"),
    (flow(compartment=()), US, "compartment", "error compartment"),
    (flow(unit="bushel"), GENERAL, "known_unit", "warning unit"),
    (mill(location="RER"), GENERAL, "place_code", ""),
    (mill(location="Atlantis"), GENERAL, "place_code", "warning location"),
    (mill(location="RER"), US, "place_code", "error location"),
    (mill(location="US-CO"), US, "place_code", ""),
    (mill(location="US-XX"), COMMONS, "place_code", "warning location"),
    (naics("31-33: Manufacturing", "3253: Pesticide"), COMMONS, "naics", ""),
    (
        naics("22: Utilities", "3253: Pesticide"),
        COMMONS,
        "naics",
        "error description.classifications[0]",
    ),
    (naics("9999"), GENERAL, "naics", "warning description.classifications[0]"),
    (mill(uses("ore", 2, "lb")), GENERAL, "si_unit", ""),
    (mill(uses("ore", 2, "lb")), US, "si_unit", "warning exchanges[1].unit"),
    (mill(uses("ore", 2, "bushel")), ISO, "si_unit", "error exchanges[1].unit"),
    (process(makes("steel", 1000), ORE), US, "reference_unit_amount", "error exchanges[0].amount"),
    (
        ore(data_source=DataSource.SECONDARY),
        US,
        "exchange_documentation",
        "error exchanges[1].documentation.source_ids",
    ),
    (ore(data_source=DataSource.PRIMARY), US, "exchange_documentation", ""),
    (
        process(STEEL, technology_names=("a", "b")),
        US,
        "flow_technology",
        "error exchanges[0].documentation.technology_names",
    ),
    (ORE.flow, US, "flow_code", "error unspsc"),
    (flow("Methane"), US, "flow_code", "error cas"),
    (flow("PM"), US, "flow_code", "warning cas"),
    (Technology("x"), US, "technology_phase", "error mature_date"),
    (about(technical_scope="Unit operation"), US, "term", "error description.technical_scope"),
    (about(technical_scope="Unit operation"), ISO, "term", ""),
    (
        replace(ore(data_treatment="Weighed"), description=ProcessDescription()),
        ISO,
        "choices_explained",
        "error description.time",
    ),
    (mill(name="Steel, at plant"), ECOINVENT, "process_name", ""),
    (mill(name="Steel; blast furnace"), ECOINVENT, "process_name", "warning name"),
    (mill(name="steel"), COMMONS, "process_name", "error name"),
    (
        mill(administration=Administration(is_copyrighted=True)),
        COMMONS,
        "commons_metadata",
        "error administration.is_copyrighted",
    ),
    (mill(), ECOINVENT, "uncertainty_stated", "error exchanges[1].uncertainty"),
    (mill(avoids("slag", 1)), ECOINVENT, "avoided_burden", "warning exchanges[1].role"),
    (flow("Carbon dioxide"), ECOINVENT, "carbon_origin", "error name"),
    (flow("Carbon dioxide, fossil"), ECOINVENT, "carbon_origin", ""),
]


@pytest.mark.parametrize(("record", "profile", "rule", "expected"), CASES)
def test_rule(record, profile, rule, expected):
    assert rule in {item.name for item in RULES}
    assert ", ".join(map(" ".join, places(check(record, rule, profile)))) == expected
    assert all(is_field(type(record), item.field) for item in check(record, profile=profile))


def test_references_exist():
    cites = mill(modelling=Modelling(source_ids=("book",)))
    assert not check(cites, existing_keys={RecordKind.SOURCE: {"book"}})
    assert places(check(cites, existing_keys={RecordKind.SOURCE: ()})) == [
        ("error", "modelling.source_ids")
    ]


@pytest.mark.parametrize("profile", Profile)
def test_mandatory_fields_are_fields(profile):
    for kind, record_type in RECORD_TYPES.items():
        paths = mandatory_fields(profile, kind)
        assert all(is_field(record_type, path.replace("[]", "[0]")) for path in paths)


def test_rules_have_names_of_their_own_which_the_manual_uses():
    names = [rule.name for rule in RULES]
    manual = (Path(__file__).parents[3] / "docs" / "validation.md").read_text("utf-8")
    assert len(names) == len({*names})
    assert {*re.findall(r"^\| `(\w+)`", manual, re.MULTILINE)} <= {*names, *Profile}


def test_many_exchanges_with_one_fault_give_one_finding():
    [finding] = check(mill(*(uses(f"part {at}", None) for at in range(4))), "mandatory")
    assert finding.cause.endswith("So too exchanges 3, 4 and 5.")


def test_what_most_records_have_is_summed_up_until_it_is_asked_for():
    records = [mill(name=f"mill {at}", location="Atlantis") for at in range(30)]
    records.append(process(ORE, name="broken"))
    each = [
        item
        for record in records
        for item in locate_findings(
            CheckedRecord(RecordKind.PROCESS, record.key, record.name), check(record)
        )
    ]
    audit = Audit(GENERAL, {RecordKind.PROCESS: 31}, each)
    listed = [(item.finding.rule, item.records) for item in audit.select(Selection())]
    assert listed == [("reference_flow", 1), ("place_code", 30)]
    assert len(audit.select(Selection("place_code"))) == 30
    assert [(c.errors, c.warnings) for c in audit.counts] == [(1, 0), (0, 30)]
    with pytest.raises(InvalidRequestError, match="no rule"):
        audit.select(Selection("place"))
