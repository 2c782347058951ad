import json
import math
import shutil

import pytest

from cradlegraph.graph_model.records.exchange import Cost
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.process import AllocationFactor, Process
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod, Weight
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.contents import IntermediateFlow, ProcessContents
from cradlegraph.graph_model.records.uncertainty import Pedigree
from tests.loaders.jsonld.packages import Read, entity, exchange, flow, folder, group, process, ref

IN, OUT = Direction.INPUT, Direction.OUTPUT
CAUSAL, PHYSICAL = AllocationMethod.CAUSAL, AllocationMethod.PHYSICAL


def read(path, *entities, **how):
    return Read(folder(path, *entities, **how))


def second(path, node, *entities):
    result = read(path, process("mill", "steel", node), *entities)
    return result.one(Process).exchanges[1], result.codes


@pytest.mark.parametrize("keys", [("isInput", "isAvoidedProduct"), ("input", "avoidedProduct")])
@pytest.mark.parametrize(
    ("name", "flags", "direction", "role"),
    [
        ("slag", (False, False), OUT, Role.CO_PRODUCT),
        ("slag", (True, False), IN, Role.DEMAND),
        ("slag", (True, True), OUT, Role.AVOIDED),
        ("ash", (True, False), IN, Role.CO_PRODUCT),
        ("ash", (False, False), OUT, Role.WASTE),
        ("ash", (False, True), IN, Role.AVOIDED),
        ("ore", ("True", None), IN, Role.ELEMENTARY),
    ],
)
def test_roles(tmp_path, keys, name, flags, direction, role):
    result, _ = second(tmp_path, exchange(name, 2.0, **dict(zip(keys, flags, strict=True))))
    assert (result.direction, result.role, result.amount) == (direction, role, 2.0)


@pytest.mark.parametrize(
    ("unit", "quantity", "kilograms"),
    [("t", "mass", 1000), ("sack", "mass", 50), ("kWh", "energy", 3.6 / 24)],
)
def test_units_and_flow_properties_convert(tmp_path, unit, quantity, kilograms):
    result, codes = second(tmp_path, exchange("coal", 2.0, unit, quantity))
    assert (result.unit, result.flow.reference_unit, codes) == (unit, "kg", [])
    assert result.conversion == pytest.approx(kilograms)


def test_a_unit_group_counted_in_tonnes_comes_to_kilograms(tmp_path):
    result, _ = second(
        tmp_path, exchange("coal", 1.0, "MJ", "energy"), *group("mass", t=1, kg=0.001)
    )
    assert result.conversion == pytest.approx(1000 / 24)


def test_the_datas_own_definition_of_a_unit_is_used_and_questioned(tmp_path):
    result, codes = second(tmp_path, exchange("coal", 1.0, "lb"), *group("mass", kg=1, lb=0.45))
    assert (result.conversion, codes) == (0.45, ["unusual_unit"])


def test_a_unit_that_nothing_converts_makes_another_flow(tmp_path):
    result, codes = second(tmp_path, exchange("slag", 1.0, "MJ", "energy"))
    assert (result.flow.key, codes) == ("slag|MJ", ["unconvertible_unit"])


@pytest.mark.parametrize(
    ("node", "code"),
    [
        (exchange("slag", math.nan), "bad_amount"),
        (exchange("slag", "1,234"), "bad_amount"),
        (exchange("slag", 1.0, isInput="perhaps"), "bad_flag"),
        (exchange("absent", 1.0), "missing_flow"),
        (exchange("peat", 1.0, "MJ", "energy"), "bad_conversion"),
    ],
)
def test_a_process_that_could_give_a_wrong_number_is_skipped(tmp_path, node, code):
    result = read(tmp_path, process("mill", "steel", node), flow("peat", energy=0.0))
    problem = result.one(Problem)
    assert (problem.severity, problem.code, result.every(Process)) == (Severity.ERROR, code, [])
    assert "mill" in problem.dataset


def test_a_missing_amount_is_not_made_up(tmp_path):
    result, codes = second(tmp_path, exchange("slag", None))
    assert (result.amount, codes) == (None, ["missing_amount"])


@pytest.mark.parametrize("text", ["", '{"@type": "Process", "@id": "a", "na', "[" * 100_000])
def test_a_ruined_file_is_reported(tmp_path, text):
    (folder(tmp_path, process("mill", "steel")) / "processes" / "a.json").write_text(text)
    result = Read(tmp_path)
    assert (result.codes, len(result.every(Process))) == (["malformed_json"], 1)


def test_uncertainty(tmp_path):
    lognormal = {"distributionType": "LOG_NORMAL_DISTRIBUTION", "geomMean": 2, "geomSd": math.e}
    result, _ = second(tmp_path, exchange("co2", 2.0, uncertainty=lognormal))
    assert (result.uncertainty.sigma, result.documentation.extras) == (1.0, ())
    result, codes = second(tmp_path, exchange("co2", 2.0, uncertainty={**lognormal, "geomSd": 0.5}))
    assert (result.uncertainty, codes) == (None, ["impossible_uncertainty"])
    assert Extra("uncertainty/geomSd", "0.5") in result.documentation.extras


def factor(kind, product, value, number=None):
    covered = number and {"internalId": number}
    kind = f"{kind}_ALLOCATION"
    return {"allocationType": kind, "product": ref(product), "value": value, "exchange": covered}


def test_allocation(tmp_path):
    factors = [
        *(factor("PHYSICAL", "steel", 0.75),) * 2,
        factor("CAUSAL", "steel", 0.5, 12),
        factor("CAUSAL", "steel", 0.5, 13),
        factor("CAUSAL", "slag", 0.5, 12),
        factor("CAUSAL", "slag", 0.1, 13),
        factor("CAUSAL", "slag", 0.2, 13),
        factor("CAUSAL", "slag", 0.9, 99),
    ]
    exchanges = exchange("slag", 1.0), exchange("co2", 1.0), exchange("co2", 2.0)
    keys = {"allocationFactors": factors, "defaultAllocationMethod": "CAUSAL_ALLOCATION"}
    result = read(tmp_path, process("mill", "steel", *exchanges, **keys))
    mill = result.one(Process)
    assert (mill.allocation.default, result.codes) == (CAUSAL, ["conflicting_allocation"])
    assert mill.allocation.factors == (
        AllocationFactor(PHYSICAL, "steel|kg", 0.75),
        AllocationFactor(CAUSAL, "steel|kg", 0.5, (2, 3)),
        AllocationFactor(CAUSAL, "slag|kg", 0.5, (2,)),
    )
    assert [entry["value"] for entry in json.loads(mill.extras[0].value)] == [0.9, 0.1, 0.2]


def test_documentation_and_shared_records(tmp_path):
    coal = exchange(
        *("coal", 6.0),
        isInput=True,
        amountFormula="2*rate",
        dqEntry="(1;n.a.)",
        costValue=9,
        currency=ref("euro"),
        defaultProvider=ref("mine"),
    )
    notes = {
        "validFrom": "2013-01-01-05:00",
        "technologyDescription": "Blast furnace. With coke.",
        "dataGenerator": ref("absent", name="Steelworks"),
        "reviews": [{"reviewType": "External", "details": "Sound."}],
    }
    indicators = [{"name": "Age", "position": 2}, {"name": "Origin", "position": 1}]
    result = read(
        tmp_path,
        process(
            *("mill", "steel", coal),
            category=ref("iron"),
            location=ref("sweden"),
            exchangeDqSystem=ref("matrix"),
            processDocumentation=notes,
            socialAspects=[{"riskLevel": "LOW_RISK"}],
        ),
        entity("Category", "iron", category=ref("metals")),
        entity("Category", "metals", category=ref("iron")),
        entity("Location", "sweden", code="SE"),
        entity("Currency", "euro", code="EUR"),
        entity("Parameter", "rate", value=3, isInputParameter=True, formula="obsolete"),
        entity("DQSystem", "matrix", indicators=indicators),
        entity("Epd", "declaration"),
    )
    mill = result.one(Process)
    used = mill.exchanges[1]
    assert (used.provider_id, used.documentation.formula) == ("mine", "2*rate")
    assert used.documentation.pedigree == Pedigree((1, None), "matrix")
    assert used.documentation.cost == Cost(9.0, "EUR")
    assert (mill.location, mill.description.time.start) == ("SE", "2013-01-01")
    assert mill.description.classifications[0].path == ("metals", "iron")
    assert mill.technology_names == ("Blast furnace",)
    assert mill.modelling.validations[0].result == "Sound."
    assert mill.extras == (Extra("socialAspects", '[{"riskLevel":"LOW_RISK"}]'),)
    assert result.one(Actor) == Actor("absent", "Steelworks")
    assert (result.one(Parameter).value, result.one(Parameter).formula) == (3, "")
    assert [i.name for i in result.one(QualitySystem).indicators] == ["Origin", "Age"]
    assert result.one(MasterData, "declaration").kind == "Epd"


def test_methods(tmp_path):
    factors = [
        {"flow": ref("coal"), "unit": ref("u-MJ"), "flowProperty": ref("energy"), "value": 2},
        {"flow": ref("other"), "unit": {"name": "g"}, "location": {"name": "SE"}, "value": 3},
    ]
    weights = [{"impactCategory": ref("fuel"), "normalisationFactor": 8, "weightingFactor": 0.5}]
    result = read(
        tmp_path,
        entity("ImpactCategory", "fuel", direction="INPUT", impactFactors=factors),
        entity("ImpactCategory", "alone", referenceUnitName="points"),
        entity("ImpactMethod", "new", impactCategories=[ref("fuel"), ref("absent")]),
        entity("ImpactMethod", "old", impactCategories=[ref("fuel")], nwSets=[ref("world")]),
        entity("NwSet", "world", factors=weights),
    )
    alone, new, old = result.every(ImpactCategory)
    assert [c.key for c in (alone, new, old)] == ["alone|alone", "new|fuel", "old|fuel"]
    coal, other = new.factors
    assert (coal.value / coal.conversion, coal.direction) == (pytest.approx(48), IN)
    assert (other.flow_id, other.name, other.conversion, other.location) == (
        "other",
        "",
        1e-3,
        "SE",
    )
    assert result.one(ImpactMethod, "old").weighting_sets[0].weights == (Weight("fuel", 8, 0.5),)
    assert (alone.unit, result.codes) == ("points", ["missing_category"])


def test_product_system(tmp_path):
    def link(provider, number):
        return {
            "provider": ref(provider),
            "process": ref("mill"),
            "exchange": {"internalId": number},
        }

    baseline = {"isBaseline": True, "parameters": [{"name": "rate", "value": 4}]}
    result = read(
        tmp_path,
        process("mill", "steel", exchange("coal", 1.0, isInput=True), exchange("ash", 1.0)),
        process("mine", "coal"),
        process("kiln", "slag", exchange("ash", 1.0, isInput=True)),
        entity(
            *("ProductSystem", "chain"),
            referenceProcess=ref("mill"),
            referenceExchange={"internalId": 10},
            targetAmount=2,
            targetUnit=ref("u-sack"),
            processes=[ref("mill"), ref("mine"), ref("kiln")],
            processLinks=[link("mine", 11), link("kiln", 12), link("absent", 11)],
            parameterSets=[{"name": "other"}, baseline],
        ),
    )
    system = result.one(Process, "chain")
    links = (IntermediateFlow("mine", 0, "mill", 1), IntermediateFlow("kiln", 1, "mill", 2))
    members = ("mill", "mine", "kiln")
    assert system.description.technology.contents == ProcessContents(members, links, "mill", 0)
    target = system.description.quantitative_reference
    assert (target.name, target.amount, target.unit) == ("Steel", 100, "kg")
    assert (system.type, system.parameters) == (ProcessType.COMPOSITE, (Parameter("rate", 4.0),))
    assert result.codes == ["unplaced_link"]


def test_a_lone_process_whose_references_say_enough(tmp_path):
    steel = ref("steel", name="Steel", flowType="PRODUCT_FLOW", refUnit="kg")
    output = {"flow": steel, "unit": {"name": "t"}, "amount": 2, "quantitativeReference": True}
    (tmp_path / "mill.txt").write_text(json.dumps(entity("Process", "mill", exchanges=[output])))
    [result] = Read(tmp_path / "mill.txt").one(Process).exchanges
    assert (result.flow.key, result.role, result.conversion) == ("steel|kg", Role.REFERENCE, 1000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_untidy_exports_give_the_same(tmp_path, encoding):
    mill = process("mill", "steel", exchange("coal", 1.5, "kWh", "energy"), description="Smältverk")
    clean = read(tmp_path / "clean", mill).one(Process)
    top = folder(tmp_path / "untidy" / "a" / "b", mill, spell=lambda text: text.encode(encoding))
    (top / "flows" / "coal.json").rename(top / "flows" / "Hard coal.JSON")
    (top / "unit_groups").rename(top / "UNIT_GROUPS")
    archive = shutil.make_archive(str(tmp_path / "untidy"), "zip", tmp_path / "untidy")
    assert Read(tmp_path / archive).one(Process) == clean


def test_json_in_a_code_page_is_refused(tmp_path):
    mill, mine = process("mill", "steel", description="Smältverk"), process("mine", "coal")
    result = Read(folder(tmp_path, mill, mine, spell=lambda text: text.encode("cp1252")))
    assert (result.one(Process).id, result.codes) == ("mine", ["bad_encoding"])


@pytest.mark.parametrize(
    ("name", "processes", "exchanges"),
    [("uslci-2020q3-jsonld", 633, 37_513), ("uslci-2017q4-jsonld", 766, 32_526)],
)
def test_us_lci_has_its_published_counts(corpus, name, processes, exchanges):
    result = Read(corpus / name)
    all_exchanges = [e for p in result.every(Process) for e in p.exchanges]
    assert (len(result.every(Process)), len(all_exchanges)) == (processes, exchanges)
    assert all(problem.severity is Severity.WARNING for problem in result.every(Problem))
    if "2020" in name:
        assert len(result.every(Flow)) == 3_852
        assert sum(e.role is Role.AVOIDED for e in all_exchanges) == 11
    else:
        assert sum(bool(e.documentation.formula) for e in all_exchanges) == 259


def test_the_small_archives_read_cleanly(corpus):
    samples, method = Read(corpus / "jsonld-samples"), Read(corpus / "lcia-ipcc-fedefl-jsonld")
    assert (len(samples.every(Process)), samples.codes) == (5, [])
    assert (len(method.every(ImpactCategory)), method.codes) == (8, [])
