import math

import pytest
from pytest import approx  # noqa: PT013

from cradlegraph.graph_model.records.record import LocalText, Period
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.uncertainty import Distribution, Statistics, Uncertainty
from tests.loaders.ecospold.documents import dataset1, exchange1, file1, tag
from tests.loaders.readings import extras, read_text


@pytest.fixture
def load(tmp_path):
    return lambda *flow_data, **options: read_text(tmp_path, file1(dataset1(*flow_data, **options)))


@pytest.mark.parametrize(
    ("group", "direction", "role", "kind"),
    [
        ("out0", "output", "reference", "product"),
        ("out1", "output", "avoided", "product"),
        ("out2", "output", "co_product", "product"),
        ("out3", "output", "waste", "waste"),
        ("out4", "output", "elementary", "elementary"),
        ("in4", "input", "elementary", "elementary"),
        *[(f"in{code}", "input", "demand", "product") for code in (1, 2, 3, 5, " 5 ")],
    ],
)
def test_roles(load, group, direction, role, kind):
    (exchange,) = load(exchange1(amount=-2, group=group)).record.exchanges
    assert (exchange.direction, exchange.role, exchange.flow.kind) == (direction, role, kind)
    assert exchange.amount == -2


def test_a_product_is_its_name_and_quantity(load):
    first, second, third, disposal = load(
        exchange1("Steel", 2, unit="t", category="metals"),
        exchange1("steel", 3, "in1", location="DE", infrastructureProcess="True", category="iron"),
        exchange1("steel", 3, "in5", unit="m3"),
        exchange1("disposal", 3, "in5", category="waste management"),
    ).record.exchanges
    assert first.flow.key == second.flow.key != third.flow.key
    assert (first.amount, first.unit, first.conversion) == (2, "t", 1000)
    assert (second.location, second.is_infrastructure, second.provider_id) == ("DE", True, "")
    assert second.documentation.group == "Materials, fuels"
    assert extras(second.documentation)["flow/classification[@system='']"] == "iron"
    assert disposal.flow.kind == "waste"


def test_invisible_differences_make_no_second_flow(load):
    names = ("café noir", "cafe\u0301\u00a0noir", "café  noir")
    assert len({e.flow.key for e in load(*map(exchange1, names)).record.exchanges}) == 1


def test_equal_exchanges_stay_apart_and_share_their_flow(load):
    first, second = load(*[exchange1(group="in5")] * 2).record.exchanges
    assert first.flow is second.flow


def test_elementary_names_keep_their_case(load):
    exchanges = load(*(exchange1(n, 1, "out4", category="air") for n in ("CO", "Co"))).record
    assert len({exchange.flow.id for exchange in exchanges.exchanges}) == 2


@pytest.mark.parametrize(
    ("generator", "directions"), [("openLCA", ["input", "output"]), ("EcoAdmin", ["output"] * 2)]
)
def test_a_truncated_compartment_takes_the_exchanges_direction(load, generator, directions):
    place = {"category": "water", "subCategory": "subterranean"}
    both = [exchange1("Water", 1, group, **place) for group in ("in4", "out4")]
    flows = [exchange.flow for exchange in load(*both, generator=generator).record.exchanges]
    assert [flow.direction for flow in flows] == directions
    assert len({flow.id for flow in flows}) == len(set(directions))


def test_datasets_that_share_a_number_have_their_own_keys(load):
    a, again, b = (load(name=name).record for name in "aab")
    assert a.id == b.id == "1"
    assert a.key == again.key != b.key


@pytest.mark.parametrize(
    ("broken", "code", "words"),
    [
        (exchange1("coal", "1,234", "in5"), "bad_amount", "1234 or 1.234"),
        (exchange1("coal", "NaN", "in5"), "bad_amount", "not a finite number"),
        (exchange1("coal", 1, None), "bad_group", "no group"),
        (exchange1("coal", 1, "out7"), "bad_group", 'outputGroup "7"'),
        (
            tag("exchange", tag("inputGroup", 5), tag("outputGroup", 0), name="coal"),
            "bad_group",
            "and",
        ),
    ],
)
def test_a_broken_dataset_is_named_and_skipped(tmp_path, broken, code, words):
    result = read_text(tmp_path, file1(dataset1(exchange1(), broken), dataset1(name="next")))
    assert (result.names, result.codes) == (["next"], [("error", code)])
    (problem,) = result.problems
    assert (problem.file, problem.dataset) == ("data.xml", '"steel" (CH, 1)')
    assert 'Exchange 2 ("coal")' in problem.cause
    assert words in problem.cause


def test_a_missing_amount_is_not_zero(load):
    result = load(exchange1(amount=None))
    assert result.record.exchanges[0].amount is None
    assert result.codes == [("warning", "missing_amount")]


@pytest.mark.parametrize(
    ("code", "parameters", "expected"),
    [
        (1, {"standardDeviation95": 4}, Uncertainty(Distribution.LOGNORMAL, sigma=math.log(2))),
        (1, {"standardDeviation95": 1}, Uncertainty(Distribution.LOGNORMAL, sigma=0)),
        (2, {"standardDeviation95": 3}, Uncertainty(Distribution.NORMAL, sd=1.5)),
        (
            3,
            {"minValue": 1, "maxValue": 6},
            Uncertainty(Distribution.TRIANGULAR, minimum=1, mode=2, maximum=6),
        ),
        (
            3,
            {"minValue": 1, "maxValue": 6, "mostLikelyValue": 5},
            Uncertainty(Distribution.TRIANGULAR, minimum=1, mode=5, maximum=6),
        ),
        (
            4,
            {"minValue": 1, "maxValue": 6},
            Uncertainty(Distribution.UNIFORM, minimum=1, maximum=6),
        ),
        (0, {}, None),
        (1, {}, None),
    ],
)
def test_uncertainty(load, code, parameters, expected):
    result = load(exchange1(amount=3, uncertaintyType=code, **parameters))
    assert (result.record.exchanges[0].uncertainty, result.problems) == (expected, [])


def test_impossible_and_huge_uncertainty(load):
    result = load(*(exchange1(uncertaintyType=1, standardDeviation95=s) for s in (0, 0.5, 1e6)))
    zero, half, huge = result.record.exchanges
    assert zero.uncertainty is half.uncertainty is None
    assert extras(zero.documentation) == {"@uncertaintyType": "1", "@standardDeviation95": "0"}
    assert huge.uncertainty.sigma == approx(math.log(1000))
    assert [code for _, code in result.codes] == ["impossible_uncertainty", "huge_uncertainty"]
    assert ": 2, " in result.problems[0].cause


@pytest.mark.parametrize(
    ("comment", "scores"),
    [
        ("(2,3,1,1,1,5); measured", (2, 3, 1, 1, 1, 5)),
        ("see (4, na, n.a., 1, 1, 5, 12)", (4, None, None, 1, 1, 5)),
        ("references (1,2,3)", None),
    ],
)
def test_pedigree(load, comment, scores):
    (exchange,) = load(exchange1(generalComment=comment)).record.exchanges
    pedigree = exchange.documentation.pedigree
    assert (pedigree and pedigree.scores, exchange.comment) == (scores, comment)


def test_the_bounds_of_a_cumulative_dataset_are_percentiles(load):
    process = load(exchange1(minValue=0.5, maxValue=2), type=2).record
    assert process.type == "aggregated"
    assert process.exchanges[0].documentation.statistics == Statistics(p2_5=0.5, p97_5=2)


def share(product, percent, *numbers, method=-1):
    listed = (tag("referenceToInputOutput", number) for number in numbers)
    attributes = {"referenceToCoProduct": product, "allocationMethod": method}
    return tag("allocation", *listed, fraction=percent, **attributes)


MINE = (
    exchange1("copper", 1, "out2", number=1),
    exchange1("zinc", 1, "out2", number=2),
    exchange1("diesel", 1, "in5", number=3),
    exchange1("diesel", 2, "in5", number=3),
    exchange1("dust", 1, "out4", number=4),
)


def factors(process):
    names = {exchange.flow.key: exchange.flow.name for exchange in process.exchanges}
    return [
        (f.method, names[f.product], f.fraction, f.exchanges) for f in process.allocation.factors
    ]


@pytest.mark.parametrize(
    ("code", "method"), [(-1, "causal"), (0, "physical"), (1, "economic"), (2, "causal")]
)
def test_allocation_is_in_percent_and_covers_no_product(load, code, method):
    shares = share(1, 75, 1, 3, 4, method=code), share(2, 25, 3, 4, method=code), share(2, 100, 2)
    result = load(*MINE, *shares)
    assert factors(result.record) == [
        (method, "copper", 0.75, (2, 3, 4)),
        (method, "zinc", 0.25, (2, 3, 4)),
    ]
    assert (result.record.allocation.default, result.problems) == (method, [])


def test_methods_over_different_exchanges_are_one_causal_set(load):
    by_mass = share(1, 50, 3, method=0), share(2, 50, 3, method=0)
    by_price = share(1, 90, 4, method=1), share(2, 10, 4, method=1)
    allocation = load(*MINE, *by_mass, *by_price).record.allocation
    assert {allocation.default, *(f.method for f in allocation.factors)} == {"causal"}
    assert [f.explanation[:8] for f in allocation.factors] == ["Physical"] * 2 + ["Economic"] * 2


def test_alternative_sets_stay_apart(load):
    by_price = share(1, 90, 3, 4, method=1), share(2, 10, 3, 4, method=1)
    by_mass = share(1, 50, 3, 4, method=0), share(2, 50, 3, 4, method=0)
    allocation = load(*MINE, *by_price, *by_mass).record.allocation
    assert [f.method for f in allocation.factors] == ["economic"] * 2 + ["physical"] * 2
    assert allocation.default == "economic"


@pytest.mark.parametrize("bad", [share(9, 5, 3), share(2, "x", 3), share(2, 5), share(1, 5, 3)])
def test_one_bad_factor_discards_all(load, bad):
    result = load(*MINE, share(1, 75, 3, 4), bad)
    assert (factors(result.record), result.codes) == ([], [("warning", "unusable_allocation")])
    assert extras(result.record)["flowData/allocation[1]/@fraction"] == "75"


def test_fractions_written_as_parts_of_one_are_reported(load):
    result = load(*MINE, share(1, 0.75, 3, 4), share(2, 0.25, 3, 4))
    assert result.codes == [("warning", "allocation_total")]


def test_documentation_and_provenance(load):
    def meta(number):
        source = tag("source", number=number, firstAuthor="Ada", year=2003, sourceType=1)
        return tag("modellingAndValidation", source) + tag(
            "administrativeInformation",
            tag("dataEntryBy", person=number),
            tag("dataGeneratorAndPublication", referenceToPublishedSource=number, copyright="True"),
            tag("person", number=number, name="Bo", countryCode="CH"),
        )

    period = tag("timePeriod", tag("startYear", 1999), tag("endDate", "2009-12-31-07:00"))
    more = period + tag("technology", text="Blast furnace.")
    result = load(exchange1(referenceToSource=7), meta=meta(7), more=more, localName="Stahl")
    process, (source,), (actor,) = result.record, result.of(Source), result.of(Actor)
    assert result.all[-1].record is process
    assert (source.authors, source.year, source.type) == (("Ada",), 2003, "Article")
    assert process.cited_sources() == [source.id] == [process.administration.publication_id]
    assert process.exchanges[0].documentation.source_ids == (source.id,)
    assert list(process.credited_actors()) == [("documentor", actor.id)]
    assert process.administration.is_copyrighted is True
    assert process.description.time == Period("1999", "2009-12-31")
    assert process.description.local_names == (LocalText("de", "Stahl"),)
    assert process.technology_names == ("Blast furnace",)
    renumbered = load(meta=meta(8))
    assert (renumbered.of(Source)[0].id, renumbered.of(Actor)[0].id) == (source.id, actor.id)


def test_a_flow_dataset_is_the_flow_that_exchanges_use(load):
    place = {"category": "air", "subCategory": "unspecified"}
    (flow,) = load(name="Methane", type=3, CASNumber="000074-82-8", **place).of(Flow)
    used = load(exchange1("Methane", 1, "out4", **place)).record.exchanges[0].flow
    assert (flow.key, flow.cas) == (used.key, "74-82-8")


def test_an_impact_category(load):
    factor = exchange1("Methane", 0.028, None, unit="g", category="air", CASNumber="74-82-8")
    result = load(factor, name="GWP 100a", type=4, category="IPCC", subCategory="climate change")
    assert result.of(ImpactMethod) == [ImpactMethod("IPCC")]
    assert result.record.key == "IPCC|climate change: GWP 100a"
    (f,) = result.record.factors
    assert (f.value, f.name, f.cas, f.compartment) == (0.028, "Methane", "74-82-8", ("air",))
    assert (f.unit, f.reference_unit, f.conversion) == ("g", "kg", 0.001)


@pytest.mark.parametrize(
    ("category", "group", "generator", "direction"),
    [
        ("resource", None, None, "input"),
        ("water", None, None, "output"),
        ("water", None, "openLCA", None),
        ("water", "in4", "openLCA", "input"),
        ("resource", "out4", None, "input"),
    ],
)
def test_a_factors_direction_and_location(load, category, group, generator, direction):
    factor = exchange1("Water", 43, group, unit="m3", category=category, location="ES")
    (f,) = load(factor, type=4, generator=generator).record.factors
    assert (f.direction, f.location) == (direction, "ES")
