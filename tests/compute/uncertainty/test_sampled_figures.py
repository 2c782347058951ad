"""Parameters, factors, products and pedigrees, each in a system whose law is known on paper."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.study.choices import (
    AmountChange,
    Choices,
    ParameterChange,
    Swap,
)
from cradlegraph.graph_model.records.study.contents import (
    FunctionalUnit,
    Quantity,
    ReferenceFlow,
    SystemDefinition,
    SystemParameter,
)
from tests import ecospold
from tests.compute.databases import read
from tests.compute.uncertainty.openlca import (
    buys,
    emits,
    factor,
    lognormal,
    normal,
    parameter,
    process,
    uniform,
    write,
)
from tests.compute.uncertainty.studies import (
    SURE,
    assert_follows,
    demand,
    sample,
    sample_together,
    sensitivity,
    vary,
    warming,
)
from tests.loaders.jsonld.packages import entity, flow, ref


def graded(name, system, entry, *more):
    return process(name, emits(2, *more, dqEntry=entry), exchangeDqSystem=ref(system, name=system))


def quality_system(name, *factors):
    scores = [{"position": k, "uncertainty": f} for k, f in enumerate(factors, 1)]
    return entity("DQSystem", name, indicators=[{"position": 1, "name": "age", "scores": scores}])


SYSTEM = (
    parameter("base", 3.0, lognormal(0.2)),
    parameter("rate", 18.0, formula="2 * base^2"),
    process("global", emits(18, formula="rate")),
    process("global twin", emits(9, formula="base * base")),
    process("both", buys("global", 1), buys("global twin", -2)),
    process("local", emits(8, formula="2 * base"), parameters=[parameter("base", 4, normal(0.5))]),
    process("stated", emits(18, normal(1), "rate")),
    process("stated as zero", emits(18, lognormal(0), "rate")),
    process("from nothing", emits(0, formula="x"), parameters=[parameter("x", 0, normal(2))]),
    process("rounded", emits(0, formula="x"), parameters=[parameter("x", 1e-17, normal(2))]),
    process("sometimes", buys("plain", 0, uniform(0, 2))),
    process(
        "dairy",
        emits(1, name="slag"),
        emits(10),
        parameters=[parameter("cream", 0.6, uniform(0.4, 0.8))],
        defaultAllocationMethod="PHYSICAL_ALLOCATION",
        allocationFactors=[factor("dairy product", 0.6, "cream"), factor("slag", 0.4, "1 - cream")],
    ),
    process("cattle", emits(2, name="methane")),
    process("harvest", emits(6), output=(2, lognormal(0.25))),
    process("plain", emits(5)),
    process("empty"),
    graded("version 3", "ecoinvent 3", "(5;4;3;2;5)"),
    graded("version 2", "ecoinvent 2", "(5;4;3;2;4;5)"),
    graded("own table", "In House", "(2)"),
    graded("no figures", "Words Only", "(2)"),
    graded("graded and stated", "ecoinvent 3", "(5;5;5;5;5)", normal(0.1)),
    quality_system("In House", 1.0, 1.8),
    quality_system("Words Only", None, None),
    process("grid", emits(10, normal(3))),
    process("a", buys("grid", 1), emits(1, normal(0.3))),
    process("b", buys("grid", 1), emits(1.5, normal(0.4))),
    process("three tiers", buys("two tiers", 2, lognormal(0.3))),
    process("two tiers", buys("plain", 1, lognormal(0.4))),
)


def variance(*factors):
    return sum(math.log(f) ** 2 for f in factors) / 4


def around(median, variance):
    return stats.lognorm(math.sqrt(variance), scale=median)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return read(write(tmp_path_factory.mktemp("figures"), *SYSTEM))


LAWS = {
    "global": around(18, 0.4**2),
    "local": stats.norm(8, 1),
    "stated": stats.norm(18, 1),
    "stated as zero": around(18, 0.4**2),
    "from nothing": stats.norm(0, 2),
    "rounded": stats.norm(0, 2),
    "sometimes": stats.uniform(0, 10),
    "dairy": stats.uniform(4, 4),
    "cattle": stats.norm(60, 12),
    "harvest": around(3, 0.25**2),
    "version 3": around(2, variance(1.05) + 0.04 + 0.002 + 0.002 + 0.000025 + 0.12),
    "version 2": around(2, variance(1.05, 1.5, 1.1, 1.1, 1.01, 1.5, 1.2)),
    "own table": around(2, variance(1.05, 1.8)),
    "graded and stated": stats.norm(2, 0.1),
    "three tiers": around(10, 0.5**2),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_result_follows_its_law(database, name):
    sampled = sample(database, name)
    assert sampled.failed == 0
    assert_follows(warming(sampled), LAWS[name])


def test_one_parameter_has_one_draw_in_every_process(database):
    assert warming(sample(database, "both", samples=64)).sd < 1e-5


def test_the_other_product_has_the_rest_of_an_uncertain_factor(database):
    assert_follows(
        warming(sample(database, demand("dairy", "slag", 2, "t"))), stats.uniform(4e3, 8e3)
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [("plain", {}), ("no figures", {}), ("version 3", {"from_pedigree": False})],
)
def test_what_has_no_distribution_is_certain_and_said(database, name, options):
    sampled = sample(database, name, samples=40, **options)
    assert (warming(sampled).sd, warming(sampled).mean) == (0, warming(sampled).static)
    assert "No spread is known for 1 of 1 exchange" in sampled.warnings[0]


def test_a_process_with_no_exchanges(database):
    sampled = sample(database, "empty", samples=2, inventory=True)
    assert (warming(sampled).mean, sampled.inventory) == (0, ())
    assert sensitivity(database, "empty").by_elasticity == ()


def test_the_assumed_distribution_has_a_relative_deviation_of_one(database):
    law = around(5, math.log(2))
    assert law.std() == pytest.approx(law.mean())
    sampled = sample(database, "plain", assume_spread=True)
    assert_follows(warming(sampled), law)
    assert (sampled.spreads.assumed, sampled.spreads.unknown) == (1, 0)


def test_the_mean_is_explained_or_preserved(database):
    assert "above the static result" in sample(database, "three tiers").explanation
    centred = sample(database, "three tiers", preserve_mean=True)
    assert_follows(warming(centred), around(10 / math.exp(0.5**2 / 2), 0.5**2))
    assert centred.explanation == ""


def test_standard_errors_are_the_scatter_over_seeds(database):
    runs = [warming(sample(database, "three tiers", samples=1024, seed=k)) for k in range(60)]
    for name in ("mean", "median", "sd", "p2_5", "p97_5"):
        scatter = np.std([getattr(run, name) for run in runs], ddof=1)
        stated = np.mean([getattr(run.errors, name) for run in runs])
        assert stated == pytest.approx(scatter, rel=0.3), name


def test_the_chance_that_a_beats_b_is_free_of_what_they_share(database):
    [odds] = [o for o in sample_together(database, "a", "b").odds if o.category == "warming"]
    chance = stats.norm.cdf(0.5 / 0.5)
    assert odds.error == pytest.approx(math.sqrt(chance * (1 - chance) / 4000), rel=0.1)
    assert odds.first_is_lower == pytest.approx(chance, abs=SURE * odds.error)
    assert odds.first_is_lower + odds.second_is_lower == pytest.approx(1, abs=1e-3)
    assert_follows(odds.difference, stats.norm(-0.5, 0.5))


def difference(database, *demands):
    return next(
        o for o in sample_together(database, *demands).odds if o.category == "warming"
    ).difference


def test_a_scenario_shares_its_samples_with_the_stored_data(database):
    doubled = demand("a", choices=Choices(amounts=(AmountChange("a", "co2", 0.002, "t"),)))
    assert_follows(difference(database, doubled, "a"), stats.norm(1, 0.3))
    swapped = demand("a", choices=Choices((Swap("plain", "grid"),)))
    assert_follows(difference(database, "a", swapped), stats.norm(5, 3))
    fixed = demand("global", choices=Choices(parameters=(ParameterChange("base", 1),)))
    figures = warming(sample(database, fixed, samples=32))
    assert (figures.mean, figures.sd) == (2, 0)


def test_nested_product_systems(database):
    flows = ReferenceFlow("inner"), ReferenceFlow("a"), ReferenceFlow("grid", amount=-2)
    database = database.with_system(SystemDefinition("inner", (ReferenceFlow("a"),)))
    database = database.with_system(SystemDefinition("outer", flows))
    assert_follows(warming(sample(database, "outer")), stats.norm(2, 0.6))
    assert difference(database, "inner", "a").sd < 1e-9
    ranked = sensitivity(database, "outer")
    assert (ranked.sd, ranked.by_variance[0].variance_share) == pytest.approx((0.6, 1))


def test_a_product_systems_parameter(database):
    tonnes = ReferenceFlow("plain", unit="t", formula="base * years")
    life = SystemDefinition("life", (tonnes,), parameters=(SystemParameter("years", 2),))
    database = database.with_system(life)
    assert_follows(warming(sample(database, "life")), around(30_000, 0.2**2))
    longer = Choices(parameters=(ParameterChange("years", 4, process="life"),))
    varied = vary(database, "life", choices=longer)
    assert [variation.problem for variation in varied.values()] == [""] * len(varied)
    years = varied["parameter", "years"]
    assert (years.decreased, years.increased) == pytest.approx((54_000, 66_000))


def test_a_reference_flow_that_is_nothing_as_it_stands(database):
    spare = ReferenceFlow(
        "plain", unit="kg", formula="base - 3", performance=(Quantity("cover", 2, "m2"),)
    )
    unit = FunctionalUnit("wall", requirements=(Quantity("cover", 20, "m2"),))
    database = database.with_system(SystemDefinition("wall", (spare,), functional_unit=unit))
    # Ten times the formula, at 5 kg of CO2 each.
    law = stats.lognorm(0.2, loc=-3, scale=3)
    assert_follows(warming(sample(database, "wall")), law, factor=50)
    for amount in (0, 2):
        fixed = Choices(amounts=(AmountChange("wall", "plain product", amount),))
        figures = warming(sample(database, demand("wall", choices=fixed), samples=32))
        assert (figures.mean, figures.sd) == pytest.approx((5 * amount, 0))


def test_an_imported_systems_distributions_count_and_outlast_saving(tmp_path):
    parameters = [parameter("loss", 1.0, normal(9))]
    kiln = process("kiln", emits(2, formula="loss + idle"), parameters=parameters)
    loss = {"name": "loss", "value": 4.0, "uncertainty": normal(0.3), "context": ref("kiln")}
    idle = {"name": "idle", "value": 2.0, "uncertainty": normal(0.4)}
    about = {"refProcess": ref("kiln"), "targetAmount": 1.0, "processes": [ref("kiln")]}
    works = entity("ProductSystem", "works", **about, parameterRedefs=[loss, idle])
    database = read(write(tmp_path, kiln, parameter("idle", 1.0), works))
    assert_follows(warming(sample(database, "works")), stats.norm(6, 0.5))

    definition = database.definition("works")
    database = database.with_system(definition)
    assert_follows(warming(sample(database, "works")), stats.norm(6, 0.5))
    doubled = Choices(parameters=(ParameterChange("loss", 8, process="kiln"),))
    definition = replace(definition, parameters=(SystemParameter("idle", 4),), choices=doubled)
    database = database.with_system(definition)
    assert_follows(warming(sample(database, "works")), stats.norm(12, 1))

    for change in ({"value": 0}, {"formula": "2 * 3"}):
        choices = Choices(parameters=(ParameterChange("loss", process="kiln", **change),))
        for part in ({"parameters": (SystemParameter("idle", **change),)}, {"choices": choices}):
            with pytest.raises(InvalidRequestError, match="spread that cannot be scaled"):
                database.with_system(replace(definition, **part))
    database = database.with_system(replace(definition, parameters=()))
    assert_follows(warming(sample(database, "works")), stats.norm(9, 0.6))


def test_namesakes_in_two_databases_are_two_parameters(database, tmp_path):
    shop = process("front", emits(1, formula="base"), buys("global twin", 1))
    product = {"flow": ref("global twin product"), "defaultProvider": ref("global twin")}
    shop["exchanges"][2] |= product
    others = (parameter("base", 1.0, normal(2)), flow("global twin product"))
    front = read(write(tmp_path, shop, *others), name="front", backgrounds=[database])
    expected = math.hypot(2, around(9, 0.4**2).std())
    assert warming(sample(front, "front")).sd == pytest.approx(expected, rel=0.07)
    varied = vary(front, "front")["amount", "Global Twin Product"]
    assert (varied.decreased, varied.increased) == pytest.approx((9.1, 10.9))


GRADED = """<uncertainty><pedigreeMatrix reliability="5" completeness="1" temporalCorrelation="1"
    geographicalCorrelation="1" furtherTechnologyCorrelation="1"/></uncertainty>"""


def test_formulas_follow_an_amount_and_transport_varies_more(tmp_path):
    e = ecospold
    burning = (
        e.uses("fuel", 2, formula="need * 2", variable="burnt"),
        e.emits("CO2", 6, formula="burnt * 3"),
    )
    kiln = e.process("kiln", e.makes("lime", 1), *burning, parameters={"need": 1})
    shop = e.process("shop", e.makes("sale", 1), e.uses("haul", 4, "metric ton*km"))
    lorry = e.process("lorry", e.makes("haul", 1, "metric ton*km"), e.emits("CO2", 1))
    e.write(tmp_path, [kiln, shop, lorry])
    for file, name in (("0000.spold", "fuel"), ("0001.spold", "haul")):
        mark = f"<name>{name}</name>"
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(mark, mark + GRADED))
    database = read(tmp_path)
    assert_follows(warming(sample(database, "kiln")), around(6, variance(1.05) + 0.04))
    assert_follows(warming(sample(database, "shop")), around(4, variance(2) + 0.04))
