import math

import pytest

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import DeclaredResult, Process
from cradlegraph.graph_model.records.record import Extra, LocalText
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from tests.loaders.ilcd import datasets as d
from tests.loaders.ilcd.datasets import exchange, flow, process, shares, tags, uid

STEEL = exchange("steel", "Output", 1)
FLOWS = (flow("steel"), flow("gas"), flow("slag", "Waste"), flow("CO2", "Elementary"))
ENERGY = (d.unit_group("energies", kWh=1, MWh=1000), d.flow_property("energy", "energies"))


@pytest.fixture
def read(tmp_path):
    return lambda *texts: d.read(d.save(tmp_path / "data", *texts, *FLOWS))


@pytest.fixture
def one(read):
    """The process with these exchanges after its reference, and the codes of its problems."""

    def run(*exchanges, others=(), **parts):
        result = read(process("mill", STEEL, *exchanges, **parts), *others)
        return next(iter(result.of(Process)), None), result.codes

    return run


@pytest.mark.parametrize("named_singly", [False, True])
def test_a_unit_is_found_through_three_files_in_any_order(tmp_path, named_singly):
    power = flow("power", properties={uid("energy"): 1})
    folder = d.save(tmp_path / "x", process("p", exchange("power", "Output", 2)), power, *ENERGY)
    result = d.read(*sorted(folder.iterdir())) if named_singly else d.read(folder)
    (output,) = result.of(Process)[0].exchanges
    assert (output.amount, output.unit, output.conversion) == (2, "kWh", 3.6)
    assert (output.flow.reference_unit, result.codes) == ("MJ", [])


@pytest.mark.parametrize(
    ("name", "direction", "attributes", "role", "side"),
    [
        ("gas", "Output", "", "co_product", "output"),
        ("gas", "Input", "", "demand", "input"),
        ("slag", "Output", "", "waste", "output"),
        ("slag", "Input", "", "demand", "input"),
        ("slag", "Input", 'olca:amount="2"', "co_product", "input"),
        ("gas", "Input", 'olca:avoidedProduct="true"', "avoided", "output"),
        ("slag", "Output", 'olca:avoidedProduct="true"', "avoided", "input"),
        ("CO2", None, "", "elementary", "output"),
        ("unknown", "Output", "", "waste", "output"),
        ("unknown", "Input", "", "demand", "input"),
    ],
)
def test_roles(one, name, direction, attributes, role, side):
    result = one(exchange(name, direction, 2, attributes=attributes))[0].exchanges[1]
    assert (result.role, result.direction, result.amount) == (role, side, 2)


@pytest.mark.parametrize(
    ("references", "positions", "codes"),
    [((), [], []), ((1, "02"), [1, 2], []), ((7,), [], ["unusable_reference"])],
)
def test_any_number_of_references(one, references, positions, codes):
    others = exchange("slag", "Input", 1), exchange("CO2", "Output", 1)
    mill, problems = one(*others, references=references)
    assert [k for k, e in enumerate(mill.exchanges) if e.role == "reference"] == positions
    assert problems == codes


def test_what_is_absent_is_flagged_and_never_in_kg(one):
    odd = flow("odd", properties={uid("nowhere"): 1})
    mill, codes = one(exchange("ore", "Input", 3), exchange("odd", "Input", None), others=[odd])
    assert [(e.flow.id, e.amount, e.unit, e.flow.tags) for e in mill.exchanges[1:]] == [
        (uid("ore"), 3, "", ("placeholder=flow",)),
        (uid("odd"), None, "", ("placeholder=unit",)),
    ]
    assert codes == ["absent_flow", "absent_unit", "missing_amount"]


@pytest.mark.parametrize(
    ("faulty", "code"),
    [
        (exchange("gas", "Input", "1,234"), "bad_amount"),
        (exchange("gas", None, 1), "missing_direction"),
    ],
)
def test_a_process_that_would_have_to_be_guessed_is_refused(one, faulty, code):
    assert one(faulty) == (None, [code])


def test_a_reminder_flow_is_kept_and_not_counted(one):
    mill, codes = one(exchange("slag", "Output", 5, tags(functionType="General reminder flow")))
    assert (mill.exchanges[1].role, mill.exchanges[1].amount) == ("stock", 5)
    assert codes == ["reminder_flow"]


def test_the_latest_version_is_used(read):
    old, new = process("p", STEEL, version="01.09"), process("p", STEEL, STEEL, version="01.10")
    result = read(old, new)
    assert [len(p.exchanges) for p in result.of(Process)] == [2]
    assert result.codes == ["superseded_dataset"]


def test_a_reference_property_other_than_one_scales_the_unit(one):
    brick = flow("brick", properties={d.MASS: 1000})
    mill, codes = one(exchange("brick", "Input", 2), others=[brick])
    assert (mill.exchanges[1].unit, mill.exchanges[1].conversion) == ("1000 kg", 1000)
    assert codes == ["scaled_unit"]


def test_allocation_is_in_percent(one):
    approach = tags(LCIMethodAndAllocation=tags(LCIMethodApproaches="Allocation - market value"))
    burden = exchange("CO2", "Output", 1, shares(to0=75, to1=25))
    mill, codes = one(exchange("slag", "Input", 1), burden, burden, modelling=approach)
    assert (mill.allocation.default, mill.exchanges[1].role, codes) == (
        "economic",
        "co_product",
        [],
    )
    assert [(f.product, f.fraction, f.exchanges) for f in mill.allocation.factors] == [
        (f"{uid('steel')}|kg", 0.75, ()),
        (f"{uid('slag')}|kg", 0.25, ()),
    ]


def test_each_exchange_may_have_its_own_allocation(one):
    burdens = [exchange("CO2", "Output", 1, shares(to0=n, to1=100 - n)) for n in (10, 60)]
    mill, _ = one(exchange("gas", "Output", 1), *burdens)
    result = {(f.fraction, f.exchanges) for f in mill.allocation.factors}
    assert result == {(0.1, (2,)), (0.9, (2,)), (0.6, (3,)), (0.4, (3,))}


@pytest.mark.parametrize(
    ("stated", "count", "code"),
    [
        (shares(to0=0.7, to1=0.3), 2, "allocation_total"),
        (shares(to9=100), 0, "unusable_allocation"),
    ],
)
def test_faulty_allocation_is_reported(one, stated, count, code):
    mill, codes = one(exchange("gas", "Output", 1), exchange("CO2", "Output", 1, stated))
    assert (len(mill.allocation.factors), codes) == (count, [code])


def test_a_variable_multiplies_the_mean_amount(read):
    variables = (
        f'<variableParameter name="load">{tags(formula="rate * 2", meanValue=4)}'
        "</variableParameter>"
        f'<variableParameter name="rate" olca:scope="global">{tags(meanValue=2)}'
        "</variableParameter>"
    )
    gas = exchange("gas", "Input", 3, tags(referenceToVariable="load"))
    result = read(process("p", gas, info=tags(mathematicalRelations=variables)))
    (mill,) = result.of(Process)
    assert (mill.exchanges[0].amount, mill.exchanges[0].documentation.formula) == (12, "3.0 * load")
    assert mill.parameters == (Parameter("load", 4, "rate * 2"),)
    assert result.of(Parameter) == [Parameter("rate", 2)]


@pytest.mark.parametrize(
    ("in_kg", "expected", "codes"),
    [(200, (2, "MWh", 100), []), (300, (300, "kg", 1), ["unusable_extension"])],
)
def test_openlca_units_count_while_the_amounts_agree(one, in_kg, expected, codes):
    # At 10 kWh a kg, 2 MWh are 200 kg.
    coal = flow("coal", properties={d.MASS: 1, uid("energy"): 10})
    attributes = f'olca:amount="2" olca:unitId="MWh" olca:propertyId="{uid("energy")}" '
    attributes += f'olca:defaultProvider="{uid("mine").upper()}"'
    distribution = tags(uncertaintyDistributionType="normal", relativeStandardDeviation95In=0.5)
    mill, problems = one(
        exchange("coal", "Input", in_kg, distribution, attributes), others=[coal, *ENERGY]
    )
    result = mill.exchanges[1]
    assert ((result.amount, result.unit, result.conversion), problems) == (expected, codes)
    assert (result.provider_id, result.uncertainty.sd * result.conversion) == (uid("mine"), 50)


@pytest.mark.parametrize(
    ("kind", "deviation", "expected", "codes"),
    [
        ("log-normal", 4, {"sigma": math.log(2)}, ["uncertainty_reading"]),
        ("normal", 20, {"sd": 0.5}, ["uncertainty_reading"]),
        ("triangular", 1, {"minimum": 4, "mode": 5, "maximum": 9}, []),
        ("uniform", 1, {"minimum": 4, "maximum": 9}, []),
        ("log-normal", 0.5, None, ["impossible_uncertainty"]),
    ],
)
def test_uncertainty(one, kind, deviation, expected, codes):
    stated = tags(minimumAmount=4, maximumAmount=9, uncertaintyDistributionType=kind)
    stated += tags(relativeStandardDeviation95In=deviation)
    mill, problems = one(exchange("gas", "Input", 5, stated))
    distribution = expected and Uncertainty(Distribution(kind.replace("-", "")), **expected)
    assert (mill.exchanges[1].uncertainty, problems) == (distribution, codes)
    raw = Extra("relativeStandardDeviation95In", str(deviation))
    assert raw in mill.exchanges[1].documentation.extras


def test_english_is_shown_and_other_languages_are_kept(read):
    names = '<baseName xml:lang="zh">钢</baseName><baseName xml:lang="en">Steel</baseName>'
    names += '<mixAndLocationTypes xml:lang="en">at plant</mixAndLocationTypes>'
    identity = tags(name=names) + '<c:generalComment xml:lang="de">Grün</c:generalComment>'
    cited = tags(dataSourcesTreatmentAndRepresentativeness=d.refer("referenceToDataSource", "Book"))
    technology = tags(
        technology=tags(technologyDescriptionAndIncludedProcesses="Arc furnace. Big.")
    )
    result = read(process("p", STEEL, identity=identity, modelling=cited, info=technology))
    (mill,) = result.of(Process)
    assert (mill.name, mill.description.local_names) == (
        "Steel; at plant",
        (LocalText("zh", "钢"),),
    )
    assert (mill.description.comment, mill.technology_names) == ("Grün", ("Arc furnace",))
    path = "processInformation/dataSetInformation/generalComment[@xml:lang='de']"
    assert Extra(path, "Grün") in mill.extras
    assert result.of(Source) == [Source(uid("Book"), "Book")]


def test_an_epd_declares_results_and_its_fillers_are_no_zeros(one):
    modules = '<epd:amount epd:module="A1-A3">7.5</epd:amount><epd:amount epd:module="B1"/>'
    modules += '<epd:amount epd:module="D" epd:scenario="Reuse">-2</epd:amount>'
    other = f"<c:other>{modules}{d.refer('epd:referenceToUnitGroupDataSet', 'u', 'kg')}</c:other>"
    result = d.refer("referenceToLCIAMethodDataSet", "GWP") + tags(meanAmount=0) + other
    results = tags(LCIAResults=tags(LCIAResult=result))
    mill, codes = one(exchange("slag", "Output", 0, other), after=results)
    assert (mill.exchanges[1].role, mill.exchanges[1].amount) == ("stock", None)
    assert mill.declared_results == tuple(
        DeclaredResult(name, "kg", module, scenario, amount, uid(name))
        for name in ("slag", "GWP")
        for module, scenario, amount in (("A1-A3", "", 7.5), ("B1", "", None), ("D", "Reuse", -2))
    )
    assert codes == ["declared_results"]


def test_factors_take_their_flows_from_datasets_or_descriptions(read):
    result = read(
        d.method(
            "Warming",
            d.factor("CO2", 1, location="PL"),
            d.factor("a", 2, "tin (iv) (Mass, kg, Emissions to air, unspecified (long-term))"),
            d.factor("b", 3, "river(Volume,m3,Renewable material resources from water)", "Input"),
            d.factor("c", 4, "acid (1,2,3)"),
        )
    )
    (category,) = result.of(ImpactCategory)
    assert (category.method, category.name, category.unit) == ("Paper", "Warming", "kg CO2 eq")
    assert [
        (f.name, f.unit, f.compartment[:2], f.direction, f.location) for f in category.factors
    ] == [
        ("CO2", "kg", d.AIR[:2], "output", "PL"),
        ("tin (iv)", "kg", d.AIR[:2], "output", ""),
        ("river", "m3", ("Resources", "Resources from water"), "input", ""),
        ("acid (1,2,3)", "", (), "output", ""),
    ]
    assert (result.codes, result.of(Flow)) == (["absent_flow"], [])
