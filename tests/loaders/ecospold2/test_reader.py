import pytest
from pytest import approx  # noqa: PT013

from cradlegraph.graph_model.records.record import Classification, LocalText
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from tests.loaders.ecospold.documents import dataset2, elementary2, file2, product2, tag
from tests.loaders.readings import extras, read_text

GERMAN = {"xml:lang": "de"}


@pytest.fixture
def load(tmp_path):
    return lambda *flow_data, **options: read_text(tmp_path, file2(dataset2(*flow_data, **options)))


def classified(system, value):
    return tag(
        "classification", tag("classificationSystem", system), tag("classificationValue", value)
    )


WASTE = classified("By-product classification", "Waste")


@pytest.mark.parametrize(
    ("exchange", "role", "kind"),
    [
        (product2("x", 2, "out0"), "reference", "product"),
        (product2("x", -1, "out0"), "reference", "waste"),
        (product2("x", 0, "out0"), "co_product", "product"),
        (product2("x", 2, "out2"), "co_product", "product"),
        (product2("x", 2, "out2", activityLinkId="a1"), "co_product", "product"),
        (product2("x", 2, "out2", activityLinkId="other"), "avoided", "product"),
        (product2("x", 2, "out2", WASTE, activityLinkId="other"), "waste", "waste"),
        (product2("x", 2, "out3"), "waste", "waste"),
        (product2("x", 2, "out5"), "stock", "product"),
        (product2("x", -2, "in5"), "demand", "product"),
        (elementary2("x", 2, "out4", ("air", "urban")), "elementary", "elementary"),
    ],
)
def test_roles(load, exchange, role, kind):
    (read,) = load(exchange).record.exchanges
    assert (read.role, read.flow.kind) == (role, kind)


@pytest.mark.parametrize(
    "exchange", [product2(group="in4"), product2(group="out1"), elementary2("x", 1, "in5", "ab")]
)
def test_a_group_of_the_other_kind_breaks_the_dataset(load, exchange):
    result = load(exchange)
    assert (result.records, result.codes) == ([], [("error", "bad_group")])


def test_the_key_names_the_non_zero_reference(load):
    process = load(product2("slag", 0), product2("steel", 2, unit="metric ton")).record
    assert (process.id, process.key, process.location) == ("a1", "a1_steel-id", "CH")
    assert (process.exchanges[1].amount, process.exchanges[1].conversion) == (2, 1000)
    assert load(product2(group="in5")).record.key == "a1"


def test_exchanges_keep_their_order_and_leave_the_flows_facts_to_the_flow(load):
    ore = elementary2("ore", 3, "in4", ("natural resource", "in ground"), unitId="kg-id")
    coal = product2("coal", 2, "in5", activityLinkId="mine", id="x2")
    first, second, third = load(ore, coal, ore).record.exchanges
    assert first.flow is third.flow
    assert first.flow.compartment == ("natural resource", "in ground")
    assert (first.flow.direction, first.documentation.extras) == ("input", ())
    assert extras(first.flow) == {"@unitId": "kg-id", "compartment/@subcompartmentId": "sub-id"}
    assert (second.flow.id, second.provider_id, second.id) == ("coal-id", "mine", "x2")


def test_a_second_unit_of_a_flow_stays_with_its_exchange(load):
    units = product2(unitId="kg-id"), product2(unit="g", unitId="g-id")
    in_grams = load(*units).record.exchanges[1]
    assert (in_grams.unit, in_grams.conversion) == ("g", 0.001)
    assert extras(in_grams.documentation) == {"flow/@unitId": "g-id"}


PEDIGREE = tag(
    "pedigreeMatrix",
    reliability=2,
    completeness=3,
    temporalCorrelation=4,
    geographicalCorrelation=1,
    furtherTechnologyCorrelation=5,
)


def uncertain(kind, *more, amount=1, **parameters):
    return product2("x", amount, "in5", tag("uncertainty", tag(kind, **parameters), *more))


@pytest.mark.parametrize(
    ("kind", "parameters", "expected"),
    [
        ("lognormal", {"varianceWithPedigreeUncertainty": 0}, {"sigma": 0}),
        ("lognormal", {"variance": 0.25}, {"sigma": 0.5, "basic_variance": 0.25}),
        (
            "normal",
            {"variance": 1, "varianceWithPedigreeUncertainty": 9},
            {"sd": 3, "basic_variance": 1},
        ),
        (
            "triangular",
            {"minValue": 0, "mostLikelyValue": 1, "maxValue": 3},
            {"minimum": 0, "mode": 1, "maximum": 3},
        ),
        ("uniform", {"minValue": 0, "maxValue": 3}, {"minimum": 0, "maximum": 3}),
        (
            "beta",
            {"minValue": 0, "mostFrequentValue": 1, "maxValue": 3},
            {"minimum": 0, "mode": 1, "maximum": 3},
        ),
        ("gamma", {"shape": 2, "scale": 3, "minValue": 1}, {"shape": 2, "scale": 3, "minimum": 1}),
        ("binomial", {"n": 10, "p": 0.1}, {"trials": 10, "probability": 0.1}),
    ],
)
def test_distributions(load, kind, parameters, expected):
    result = load(uncertain(kind, **parameters))
    (exchange,) = result.record.exchanges
    assert exchange.uncertainty == Uncertainty(Distribution(kind), **expected)
    assert (exchange.documentation.extras, result.problems) == ((), [])


def test_the_pedigree_is_added_only_where_the_file_has_not(load):
    stated = {"meanValue": 10, "mu": 2.3, "variance": 0.01, "varianceWithPedigreeUncertainty": 0.25}
    whole, rescaled, remarked, basic = load(
        uncertain("lognormal", PEDIGREE, amount=10, **stated),
        uncertain("lognormal", PEDIGREE, amount=5, **stated),
        uncertain("lognormal", PEDIGREE, tag("comment", "guess"), amount=10, **stated),
        uncertain("lognormal", PEDIGREE, variance=0.01),
    ).record.exchanges
    assert whole.uncertainty.sigma == rescaled.uncertainty.sigma == 0.5
    assert whole.documentation.pedigree.scores == (2, 3, 4, 1, 5)
    assert whole.documentation.extras == ()
    assert list(extras(rescaled.documentation).values()) == ["10", "2.3"]
    assert remarked.uncertainty.comment == "guess"
    assert basic.uncertainty.sigma**2 == approx(0.01 + 0.0006 + 0.0006 + 0.008 + 0 + 0.12)


@pytest.mark.parametrize("variance", ["Infinity", "-1"])
def test_impossible_uncertainty_is_counted_and_kept_as_text(load, variance):
    bad = uncertain(
        "lognormal", PEDIGREE, meanValue=1, mu=0, varianceWithPedigreeUncertainty=variance
    )
    result = load(bad, bad)
    assert result.codes == [("warning", "impossible_uncertainty")]
    assert ": 2, " in result.problems[0].cause
    for exchange in result.record.exchanges:
        assert exchange.uncertainty is None
        assert exchange.documentation.pedigree
        assert variance in extras(exchange.documentation).values()


def valued(name, amount, group, **properties):
    children = (
        tag("property", tag("name", p), propertyId=p, amount=v) for p, v in properties.items()
    )
    return product2(name, amount, group, *children)


def factors(process):
    return [(f.product[:-6], approx(f.fraction), f.exchanges) for f in process.allocation.factors]


CHEESE = valued("cheese", 1, "out0", price=6, mass=1)
WHEY = valued("whey", 4, "out2", price=0.5, mass=1)


@pytest.mark.parametrize(
    ("master", "method", "cheese"), [("price", "economic", 0.75), ("mass", "physical", 0.2)]
)
def test_allocation_by_property(load, master, method, cheese):
    process = load(CHEESE, WHEY, masterAllocationPropertyId=master).record
    assert factors(process) == [("cheese", cheese, ()), ("whey", 1 - cheese, ())]
    assert {process.allocation.default, *(f.method for f in process.allocation.factors)} == {method}


def test_an_exchange_may_have_its_own_property(load):
    milk = product2("milk", 5, "in5", specificAllocationPropertyId="mass")
    process = load(CHEESE, WHEY, milk, masterAllocationPropertyId="price").record
    assert factors(process)[2:] == [("cheese", 0.2, (2,)), ("whey", 0.8, (2,))]
    assert {f.method for f in process.allocation.factors} == {"economic"}


@pytest.mark.parametrize("whey", [valued("whey", 4, "out2"), valued("whey", 4, "out2", price=-1)])
def test_a_missing_or_contrary_property_gives_no_factors(load, whey):
    result = load(CHEESE, whey, masterAllocationPropertyId="price")
    assert (factors(result.record), result.codes) == ([], [("warning", "unusable_allocation")])


def test_texts_languages_and_classifications(load):
    comment = tag(
        "generalComment",
        tag("text", "at {{place}}, {{unset}}", index=10),
        tag("text", "Made", index=2),
        tag("text", "Gemacht", index=2, **GERMAN),
        tag("variable", "Basel", name="place"),
    )
    inside = tag("activityName", "Stahlwerk", **GERMAN) + comment
    beside = classified("ISIC", "2410:Iron/steel") + classified("EcoSpold01Categories", "a/b")
    process = load(inside=inside, beside=beside, specialActivityType=1).record
    description = process.description
    assert description.comment == "Made\nat Basel, {{unset}}"
    assert description.local_names == (LocalText("de", "Stahlwerk"),)
    assert description.activity_type == "market"
    assert description.classifications == (
        Classification("ISIC", ("2410:Iron/steel",)),
        Classification("EcoSpold01Categories", ("a", "b")),
    )
    path = "activityDescription/activity/generalComment/text[3][@xml:lang='de']"
    assert extras(process)[path] == "Gemacht"


def test_parameters(load):
    formula = {"variableName": "eta", "mathematicalRelation": "1/4", "amount": 0.25}
    (p,) = load(tag("parameter", tag("name", "efficiency"), **formula)).record.parameters
    assert (p.name, p.label, p.value, p.formula) == ("eta", "efficiency", 0.25, "1/4")


def test_stated_technologies_replace_the_derived_one(load):
    comment = tag("comment", tag("text", "Melting."))
    extension = tag(
        "technology", xmlns="urn:cradlegraph:1", name="Arc", group="Iron", matureDate=1970
    )
    result = load(beside=tag("technology", comment, extension))
    assert result.of(Technology) == [Technology("Arc", group="Iron", mature_date="1970")]
    assert result.record.technology_names == ("Arc",)
    assert load(beside=tag("technology", comment)).record.technology_names == ("Melting",)


@pytest.mark.parametrize(
    ("exchange", "depth", "is_delta"),
    [
        (product2(), -1, False),
        (product2(), 1, True),
        (product2(group="in5"), 0, True),
        (product2(mathematicalRelation="PARENTVALUE*2"), 0, True),
    ],
)
def test_a_child_that_needs_its_parent(load, exchange, depth, is_delta):
    options = {"kind": "childActivityDataset", "parentActivityId": "p", "inheritanceDepth": depth}
    assert load(exchange, **options).codes == [("warning", "needs_parent")] * is_delta


def test_used_master_data_comes_first_and_adds_no_exchange(tmp_path):
    master = tag(
        "usedUserMasterData",
        tag("intermediateExchange", tag("name", "steel"), tag("unitName", "kg"), id="steel-id"),
        tag("source", id="s1", firstAuthor="Ada", additionalAuthors="Bo"),
        tag("person", tag("companyName", "Works"), id="p1", name="Cy"),
        tag("company", tag("name", "Works"), id="c1", code="W"),
    )
    dataset = dataset2(product2(sourceId="s1", sourceFirstAuthor="Ada"))
    result = read_text(tmp_path, file2(dataset, master))
    (exchange,) = result.all[-1].record.exchanges
    assert result.of(Flow) == [exchange.flow]
    assert [source.authors for source in result.of(Source)] == [("Ada", "Bo"), ("Ada",)]
    assert result.of(Actor) == [Actor("p1", "Cy", "Works")]
    assert [(m.key, m.name) for m in result.of(MasterData)] == [("company|c1", "Works")]


def test_a_master_data_file(tmp_path):
    units = tag("validUnits", tag("unit", tag("name", "kg"), tag("comment", "mass"), id="u1"))
    (unit,) = read_text(tmp_path, units).all
    assert (unit.key, unit.name, extras(unit)["comment"]) == ("unit|u1", "kg", "mass")
