"""What holds for the exports of both versions."""

import pytest
from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    DataAcquisition,
    Modelling,
    ProcessDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Format, ProcessType, Role
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.record import Classification, Extra, LocalText, Period
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import ECOINVENT_3, Pedigree
from tests.loaders.ecospold.exports import (
    DUMP,
    DUST,
    GRIT,
    KILN,
    LIME,
    MINE,
    SHARED,
    SPREADS,
    Export,
    economic,
    emission,
    exchange,
    flow,
    process,
    without_extras,
)

BAD = "=\x00\x0b\ufffe<&\r\n é" + "long " * 7000
BAD_KEY = BAD[:400]  # Too long for the schemas, but not for an index of Neo4j.
ODD = flow(BAD, unit="bushel of " * 9 + "oats", cas="NaN", formula=BAD, synonyms=(BAD,))
BAD_NOTES = ExchangeDocumentation(
    formula=BAD,
    variable="_twice",
    pages=BAD,
    tags=(BAD,),
    properties=(Property(BAD, 1.0, BAD, variable="x"), Property("none")),
    pedigree=Pedigree((9, None), ECOINVENT_3),
)
UNRULY = [
    process("empty", location=""),
    process("sink", exchange(DUST, Role.REFERENCE, 1.0), type=ProcessType.PARTLY_AGGREGATED),
    process("smoke", exchange(DUST, Role.ELEMENTARY, 0.0, uncertainty=SPREADS[0])),
    process(
        "unruly",
        exchange(ODD, Role.REFERENCE, 1.0, id="1", comment=BAD, documentation=BAD_NOTES),
        exchange(ODD, Role.DEMAND, 0.5, id="1", location=BAD, documentation=BAD_NOTES),
        exchange(flow("", unit=""), Role.DEMAND, 1.0, uncertainty=replace(SPREADS[0], sigma=1e200)),
        exchange(emission(BAD + "1", (BAD, BAD)), Role.ELEMENTARY, 1.0),
        exchange(emission(BAD + "2", ()), Role.ELEMENTARY, 1.0),
        name=BAD,
        location=BAD_KEY,
        parameters=(Parameter("x", 1.0), Parameter("two words", 2.0), Parameter("none")),
        description=ProcessDescription(
            comment=BAD,
            synonyms=(BAD,),
            tags=(BAD,),
            local_names=(LocalText("?", BAD), LocalText("zh", BAD), LocalText("zh", "二")),
            classifications=(Classification(BAD_KEY, (BAD_KEY, BAD_KEY)),) * 2,
            time=Period("spring", "2020-13"),
            acquisition=DataAcquisition(volume_percent=250.0),
        ),
        modelling=Modelling(source_ids=("bad", "absent"), validations=(Validation(),) * 2),
        administration=Administration(version="v1234.567", documentor_ids=("bad",), created="x"),
    ),
]
BAD_SHARED = {
    "sources": {"bad": Source("bad", BAD, (BAD, BAD), -5, volume="XII", pages=BAD, place=BAD)},
    "actors": {"bad": Actor("bad", BAD, BAD, BAD, "Montenegro", BAD, BAD)},
}


@pytest.fixture(params=[(1, "db.zip"), (1, "db.xml"), (2, "db.zip")], ids=str)
def export(request, tmp_path):
    version, name = request.param
    return lambda *processes, **more: Export(tmp_path / name, version, *processes, **more)


def by_id(processes):
    return {record.id: without_extras(record) for record in processes}


def test_documents_follow_the_schema(corpus, export):
    export(KILN, MINE, DUMP, **SHARED).assert_valid(corpus)
    export(*UNRULY, **BAD_SHARED).assert_valid(corpus)


def test_everything_comes_back(export):
    result = export(KILN, MINE, DUMP, **SHARED).read()
    assert by_id(result.records) == by_id([KILN, MINE, DUMP])
    assert {code for _, code in result.codes} <= {"allocation_total"}
    for kind, records in zip((Source, Actor, Technology), SHARED.values(), strict=False):
        assert set(result.of(kind)) == set(records.values())
    assert result.of(Parameter) == SHARED["parameters"]


def test_what_no_schema_admits_comes_back_too(export):
    assert by_id(export(*UNRULY, **BAD_SHARED).read().records) == by_id(UNRULY)


def test_the_same_records_give_the_same_bytes(export):
    first = export(KILN, MINE, DUMP, **SHARED).path.read_bytes()
    assert export(KILN, MINE, DUMP, **SHARED).path.read_bytes() == first


def test_other_tools_get_one_unit_for_each_flow(export):
    kiln = next(p for p in export(KILN, MINE).read_as_others_do().records if p.name == "kiln")
    assert {e.unit for e in kiln.exchanges} == {"kg"}
    assert [e.amount for e in kiln.exchanges if e.role is Role.ELEMENTARY] == [0.72]
    assert [e.amount for e in kiln.exchanges if e.role is Role.CO_PRODUCT] == [3, 5]
    assert next(e.amount for e in kiln.exchanges if e.role is Role.DEMAND) == 500


def test_losses_are_reported(export):
    whole = process("whole", type=ProcessType.COMPOSITE)
    exported = export(replace(KILN, extras=(Extra("odd", "1"),)), whole, **SHARED)
    assert exported.read().names == ["kiln"]
    for words in ("Composite", "Distributions that"):
        assert exported.lost(words)[0].changes_results
    for words in ("no amount", "documentation.cost", "extras"):
        assert not exported.lost(words)[0].changes_results


def test_an_edited_amount_prevails_with_its_unit(export):
    exported = export(process("kiln", *KILN.exchanges[:2]))
    [dust] = (e for e in exported.find("*") if "0.72" in (e.get("amount"), e.get("meanValue")))
    dust.set("amount" if dust.get("amount") else "meanValue", "0.9")
    result = exported.read()
    edited = result.record.exchanges[0]
    assert (edited.amount, edited.unit, edited.flow.id) == (0.9, "kg", DUST.id)
    assert result.codes == [("warning", "edited_export")]


def test_a_removed_exchange_does_not_shift_the_allocation(export):
    products = KILN.exchanges[1:3]
    dusts = [exchange(DUST, Role.ELEMENTARY, amount) for amount in (11.0, 12.0)]
    shares = economic((LIME, 0.5, 2), (GRIT, 0.5, 2), (LIME, 0.25, 3), (GRIT, 0.75, 3))
    exported = export(process("kiln", *products, *dusts, allocation=shares))
    [first] = (e for e in exported.find("*") if "11.0" in (e.get("amount"), e.get("meanValue")))
    first.getparent().remove(first)
    factors = exported.read().record.allocation.factors
    shares = {f.product: f.fraction for f in factors if f.exchanges == (2,)}
    assert shares == pytest.approx({LIME.key: 0.25, GRIT.key: 0.75})


def test_a_damaged_supplement_leaves_the_standard_elements(export):
    exported = export(process("kiln", *KILN.exchanges[:2]))
    for document in exported.documents.values():
        for line in document.iter("{urn:cradlegraph:1}exchange"):
            line.text = '{"amount": '
    result = exported.read()
    assert [e.amount for e in result.record.exchanges] == [0.72, 2]
    assert result.codes == [("warning", "damaged_supplement")]


def test_a_flows_description_comes_back(export):
    described = replace(LIME, description="Burnt.", properties=(Property("CaO", 0.9),), tags=("a",))
    result = export(process("kiln", exchange(described, Role.REFERENCE, 1.0))).read()
    accounts = [*result.of(Flow), result.record.exchanges[0].flow]
    assert replace(accounts[0], extras=()) == described


@pytest.mark.parametrize(
    ("version", "path"),
    [
        (1, "metaInformation/processInformation/dataSetInformation/@energyValues"),
        (2, "activityDescription/activity/@energyValues"),
    ],
)
@pytest.mark.parametrize(("value", "survives"), [("2", True), ("gross", False)])
def test_valid_extras_go_back_to_their_format(tmp_path, version, path, value, survives):
    with_extra = replace(MINE, format=Format(f"ecospold{version}"), extras=(Extra(path, value),))
    exported = Export(tmp_path / "db.zip", version, with_extra)
    assert (Extra(path, value) in exported.read().record.extras) == survives
    assert bool(exported.lost("extras")) != survives
