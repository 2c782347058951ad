"""What other tools see is read with olca-schema, and what we see with our own reader."""

import json
import math
import zipfile

import olca_schema as olca
import pytest
from msgspec.structs import replace
from olca_schema.zipio import ZipReader

from cradlegraph.graph_model.records.documentation import (
    Administration,
    ProcessDescription,
    QuantitativeReference,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.exchange import Cost, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.record import Extra, Period, derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    Weight,
    WeightingSet,
)
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import IntermediateFlow, ProcessContents
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_3,
    Distribution,
    Pedigree,
    Uncertainty,
)
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.jsonld.write.writer import write
from tests.loaders.jsonld.packages import Read

IN, OUT = Direction.INPUT, Direction.OUTPUT
PHYSICAL = AllocationMethod.PHYSICAL


def flow(name, kind=FlowKind.PRODUCT, unit="kg", **more):
    return Flow(derived_id(name), name, kind, parse_unit(unit).reference, unit, **more)


STEEL, SLAG, ASH = flow("steel"), flow("slag"), flow("ash", FlowKind.WASTE)
COAL = flow("coal", unit="t", properties=(Property("Heating value", 24.0, "GJ"),))
CO2 = flow("CO2", FlowKind.ELEMENTARY, compartment=("air", "low/rural"), direction=OUT)
ORE = flow("ore", FlowKind.ELEMENTARY, compartment=("ground",), direction=IN)


def exchange(flow, direction, role, amount, unit="kg", **more):
    return Exchange(flow, direction, role, amount, unit, parse_unit(unit).conversion, **more)


def process(name, *exchanges, product=STEEL, format=Format.ECOSPOLD2, **more):
    listed = (exchange(product, OUT, Role.REFERENCE, 1.0), *exchanges)
    return Process(derived_id(name), derived_id(name), name, format, exchanges=listed, **more)


class Export:
    def __init__(self, folder, *processes, **more):
        self.path, losses = folder / "out.zip", Losses()
        flows = list({e.flow.id: e.flow for p in processes for e in p.exchanges}.values())
        write(Collection("db", lambda: iter(processes), flows=flows, **more), self.path, losses)
        self.changes_results = any(loss.changes_results for loss in losses.all())
        self.back = Read(self.path)

    def seen(self, kind, id=None):
        with ZipReader(self.path) as reader:
            return reader.read(kind, id) if id else next(reader.read_each(kind))

    def check_restored(self, original):
        assert self.back.one(Process, original.name) == replace(original, format=Format.JSONLD)


def test_roles_have_openlcas_flags(tmp_path):
    mill = process(
        "mill",
        exchange(COAL, IN, Role.DEMAND, 2.0, provider_id=derived_id("mine")),
        exchange(SLAG, OUT, Role.AVOIDED, 3.0),
        exchange(ASH, OUT, Role.WASTE, 4.0),
        exchange(ASH, IN, Role.AVOIDED, 5.0),
        exchange(ASH, IN, Role.CO_PRODUCT, 6.0),
        location="US",
    )
    export = Export(tmp_path, mill)
    seen = export.seen(olca.Process)
    assert [(e.is_input, e.is_avoided_product, e.amount) for e in seen.exchanges] == [
        *((False, False, 1), (True, False, 2), (True, True, 3)),
        *((False, False, 4), (False, True, 5), (True, False, 6)),
    ]
    assert seen.exchanges[1].default_provider.id == derived_id("mine")
    # The ids of the United States, of mass and of the kilogram in openLCA's reference data.
    assert seen.location.id == "0b3b97fa-6688-3c56-88ee-4ae80ec0c3c2"
    assert seen.exchanges[0].flow_property.id == "93a60a56-a3c8-11da-a746-0800200b9a66"
    assert seen.exchanges[0].unit.id == "20aadc24-a391-41cf-b340-3e4529f44bde"
    assert [p.conversion_factor for p in export.seen(olca.Flow, COAL.id).flow_properties] == [1, 24]
    export.check_restored(mill)
    assert not export.changes_results


@pytest.mark.parametrize(
    ("unit", "name", "amount", "factor"),
    [
        ("tonne", "t", 2, 1000),
        ("lb", "kg", 0.90718474, 1),
        ("kWh", "kWh", 2, 3.6),
        ("min", "h", 1 / 30, 1 / 24),
        ("Nm3", "Nm3", 2, 1),
        ("bushel", "bushel", 2, 1),
        ("", "unspecified", 2, 1),
    ],
)
def test_units(tmp_path, unit, name, amount, factor):
    uniform = Uncertainty(Distribution.UNIFORM, minimum=1.0, maximum=4.0)
    used = exchange(flow("thing", unit=unit), IN, Role.DEMAND, 2.0, unit, uncertainty=uniform)
    export = Export(tmp_path, mill := process("mill", used))
    seen = export.seen(olca.Process).exchanges[1]
    quantity = export.seen(olca.FlowProperty, seen.flow_property.id)
    units = export.seen(olca.UnitGroup, quantity.unit_group.id).units
    [defined] = [unit for unit in units if unit.id == seen.unit.id]
    assert (defined.name, defined.conversion_factor) == (name, pytest.approx(factor))
    assert (seen.amount, seen.uncertainty.maximum) == pytest.approx((amount, 2 * amount))
    export.check_restored(mill)


def test_allocation_is_spelled_out(tmp_path):
    factors = (
        AllocationFactor(PHYSICAL, STEEL.key, 0.5),
        AllocationFactor(PHYSICAL, STEEL.key, 0.25),
        AllocationFactor(PHYSICAL, STEEL.key, 0.1, (3,)),
    )
    emission = exchange(CO2, OUT, Role.ELEMENTARY, 1.0)
    others = (exchange(SLAG, OUT, Role.CO_PRODUCT, 1.0), emission, emission)
    export = Export(
        tmp_path, mill := process("mill", *others, allocation=Allocation(PHYSICAL, factors))
    )
    seen = export.seen(olca.Process)
    assert seen.default_allocation_method is olca.AllocationType.CAUSAL_ALLOCATION
    assert {
        (f.product.name, f.exchange and f.exchange.internal_id): f.value
        for f in seen.allocation_factors
    } == {
        ("steel", None): 0.75,
        ("steel", 3): 0.75,
        ("steel", 4): 0.1,
        ("slag", None): 0.25,
        ("slag", 3): 0.25,
        ("slag", 4): 0.9,
    }
    export.check_restored(mill)


def test_what_the_schema_lacks_comes_back(tmp_path):
    notes = ExchangeDocumentation(
        pedigree=Pedigree((1, None, 3, 4, 5), ECOINVENT_3), cost=Cost(2.0, "EUR"), pages="7"
    )
    lognormal = Uncertainty(Distribution.LOGNORMAL, sigma=1.0, basic_variance=0.1)
    beta = Uncertainty(Distribution.BETA, minimum=0.0, mode=1.0, maximum=3.0)
    mill = process(
        "mill",
        exchange(CO2, OUT, Role.ELEMENTARY, 1.0, uncertainty=lognormal, documentation=notes),
        exchange(ORE, IN, Role.ELEMENTARY, 1.0, uncertainty=beta),
        exchange(SLAG, OUT, Role.STOCK, None),
        technology_names=("Furnace",),
        description=ProcessDescription(synonyms=("works",), time=Period("2019")),
        administration=Administration(owner_ids=("../1", "2")),
        extras=(Extra("a/@b", "\x01"),),
    )
    furnace, owner = Technology("Furnace", mature_date="1900"), Actor("../1", "Mill", "Group")
    export = Export(tmp_path, mill, technologies={"furnace": furnace}, actors={owner.id: owner})
    seen = export.seen(olca.Process)
    assert seen.exchanges[1].uncertainty.geom_sd == pytest.approx(math.e)
    assert seen.exchanges[1].dq_entry == "(1;n.a.;3;4;5)"
    assert len(export.seen(olca.DQSystem, seen.exchange_dq_system.id).indicators) == 5
    assert seen.process_documentation.valid_from == "2019-01-01"
    export.check_restored(mill)
    assert (export.back.one(Technology), export.back.one(Actor, "Mill")) == (furnace, owner)
    assert export.changes_results


def test_an_edit_beats_our_additions(tmp_path):
    export = Export(tmp_path, process("mill", exchange(COAL, IN, Role.DEMAND, 2.0, "lb")))
    with zipfile.ZipFile(export.path) as archive:
        archive.extractall(tmp_path / "edited")
    [file] = (tmp_path / "edited" / "processes").iterdir()
    content = json.loads(file.read_text())
    content["exchanges"][1]["amount"] = 7.0
    file.write_text(json.dumps(content))
    result = Read(tmp_path / "edited")
    used = result.one(Process).exchanges[1]
    assert (used.amount, used.unit, used.conversion, result.codes) == (
        7,
        "kg",
        1,
        ["edited_export"],
    )


@pytest.mark.parametrize(
    ("format", "formula", "is_written"),
    [
        (Format.JSONLD, "if(Rate > 1e-3; 2; 0)", True),
        (Format.JSONLD, "2 * unknown", False),
        (Format.JSONLD, "Ref('a')", False),
        (Format.ILCD, "2 * rate", False),
    ],
)
def test_openlca_gets_only_formulas_that_it_can_evaluate(tmp_path, format, formula, is_written):
    notes = ExchangeDocumentation(formula=formula)
    mill = process("mill", exchange(COAL, IN, Role.DEMAND, 2.0, documentation=notes), format=format)
    export = Export(tmp_path, mill, parameters=[Parameter("rate", 1.0)])
    assert bool(export.seen(olca.Process).exchanges[1].amount_formula) == is_written
    export.check_restored(mill)
    assert export.back.one(Parameter) == Parameter("rate", 1.0)


def test_a_formula_that_did_not_hold_does_not_come_to_hold(tmp_path):
    notes = ExchangeDocumentation(formula="3 * 4")
    coal = exchange(COAL, IN, Role.DEMAND, 2.0, documentation=notes)
    export = Export(tmp_path, process("mill", coal, format=Format.ECOSPOLD2))
    back = export.back.one(Process).exchanges[1].documentation
    assert (back.formula, [extra.value for extra in back.extras]) == ("", ["3 * 4"])


def test_methods(tmp_path):
    factors = (
        Factor(2.0, CO2.id, unit="lb", reference_unit="kg", conversion=0.5, direction=OUT),
        Factor(3.0, ORE.id, direction=OUT, location="SE"),
        Factor(4.0, derived_id("absent")),
        Factor(5.0, name="Methane", compartment=("air",)),
    )
    category = ImpactCategory("Method", "Harm", "points", factors)
    weights = WeightingSet("World", "Pt", (Weight("Harm", 8.0, 0.5),))
    method = ImpactMethod("Method", weighting_sets=(weights,))
    nature = exchange(CO2, OUT, Role.ELEMENTARY, 1.0), exchange(ORE, IN, Role.ELEMENTARY, 1.0)
    export = Export(tmp_path, process("mill", *nature), methods=[method], categories=[category])
    assert [factor.value for factor in export.seen(olca.ImpactCategory).impact_factors] == [
        4,
        -3,
        4,
    ]
    assert export.seen(olca.ImpactMethod).nw_sets[0].factors[0].normalisation_factor == 8
    assert (export.back.one(ImpactCategory), export.back.one(ImpactMethod)) == (category, method)
    assert export.changes_results


def test_a_composite_is_a_product_system(tmp_path):
    mill = process("mill", exchange(COAL, IN, Role.DEMAND, 2.0))
    mine = process("mine", product=COAL)
    link = IntermediateFlow(mine.id, 0, mill.id, 1)
    contents = ProcessContents((mill.id, mine.id), (link,), mill.id, 0)
    about = ProcessDescription(
        quantitative_reference=QuantitativeReference("Functional unit", "steel", 2.0, "t"),
        technology=TechnologyDescription(contents=contents),
    )
    rate = Parameter(
        "rate", 4.0, extras=(Extra("context/@type", "Process"), Extra("context/@id", mill.id))
    )
    system = process("chain", type=ProcessType.COMPOSITE, description=about, parameters=(rate,))
    export = Export(tmp_path, system := replace(system, exchanges=()), mill, mine)
    seen = export.seen(olca.ProductSystem)
    [process_link] = seen.process_links
    assert (process_link.provider.id, process_link.flow.id, process_link.exchange.internal_id) == (
        mine.id,
        COAL.id,
        2,
    )
    assert (seen.ref_exchange.internal_id, seen.target_amount, seen.target_unit.name) == (1, 2, "t")
    assert seen.parameter_sets[0].parameters[0].context.id == mill.id
    export.check_restored(system)


def test_real_processes_come_back_whole_and_the_file_is_the_same_each_time(tmp_path, corpus):
    processes = Read(corpus / "jsonld-samples" / "CDDMRF.zip").every(Process)
    first = Export(tmp_path, *processes).path.read_bytes()
    export = Export(tmp_path, *processes)
    assert export.path.read_bytes() == first
    export.check_restored(*processes)
