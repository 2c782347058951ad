"""Parameters, factors, products and pedigrees, each in a system whose law is known on paper."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats

from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.modelling.product_systems import (
    definition_of,
    find_system,
    save_system,
)
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.study.choices import (
    AmountChange,
    Choices,
    ParameterChange,
    Swap,
)
from cradlegraph.graph_model.records.study.contents import Quantity, ReferenceFlow
from cradlegraph.graph_model.records.study.system_definition import (
    FunctionalUnit,
    SystemDefinition,
    SystemParameter,
)
from tests import ecospold
from tests.api.uncertainty.openlca import (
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
from tests.api.uncertainty.studies import SURE, assert_follows, warming
from tests.loaders.jsonld.packages import entity, flow, ref


def graded(name, system, entry, *more):
    return process(name, emits(2, *more, dqEntry=entry), exchangeDqSystem=ref(system, name=system))


def quality_system(name, *factors):
    scores = [{"position": k, "uncertainty": own} for k, own in enumerate(factors, 1)]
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
    process("harvest", emits(6), made=(2, lognormal(0.25))),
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
    return sum(math.log(own) ** 2 for own in factors) / 4


def around(median, variance):
    return stats.lognorm(math.sqrt(variance), scale=median)


@pytest.fixture(scope="module")
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("figures"), *SYSTEM))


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
def test_a_result_follows_its_law(study, name):
    found = study.sampled(name)
    assert found.failed == 0
    assert_follows(warming(found), LAWS[name])


def test_one_parameter_has_one_draw_in_every_process(study):
    assert warming(study.sampled("both", samples=64)).sd < 1e-5


def test_the_other_product_has_the_rest_of_an_uncertain_factor(study):
    assert_follows(warming(study.sampled("dairy", Demand("slag", 2, "t"))), stats.uniform(4e3, 8e3))


@pytest.mark.parametrize(
    ("name", "options"),
    [("plain", {}), ("no figures", {}), ("version 3", {"from_pedigree": False})],
)
def test_what_has_no_spread_is_certain_and_said(study, name, options):
    found = study.sampled(name, samples=40, **options)
    assert (warming(found).sd, warming(found).mean) == (0, warming(found).static)
    assert "No spread is known for 1 of 1 exchange" in found.warnings[0]


def test_a_process_with_no_exchanges(study):
    found = study.sampled("empty", samples=2, inventory=True)
    assert (warming(found).mean, found.inventory) == (0, ())
    assert study.sensitivity("empty").by_elasticity == ()


def test_the_assumed_spread_has_a_relative_deviation_of_one(study):
    law = around(5, math.log(2))
    assert law.std() == pytest.approx(law.mean())
    found = study.sampled("plain", assume_spread=True)
    assert_follows(warming(found), law)
    assert (found.spreads.assumed, found.spreads.unknown) == (1, 0)


def test_the_mean_is_explained_or_preserved(study):
    assert "above the static result" in study.sampled("three tiers").explanation
    kept = study.sampled("three tiers", preserve_mean=True)
    assert_follows(warming(kept), around(10 / math.exp(0.5**2 / 2), 0.5**2))
    assert kept.explanation == ""


def test_standard_errors_are_the_scatter_over_seeds(study):
    runs = [warming(study.sampled("three tiers", samples=1024, seed=k)) for k in range(60)]
    for name in ("mean", "median", "sd", "p2_5", "p97_5"):
        scatter = np.std([getattr(own, name) for own in runs], ddof=1)
        said = np.mean([getattr(own.errors, name) for own in runs])
        assert said == pytest.approx(scatter, rel=0.3), name


def test_the_chance_that_a_beats_b_is_free_of_what_they_share(study):
    [odds] = [own for own in study.run("a", "b").odds if own.category == "warming"]
    chance = stats.norm.cdf(0.5 / 0.5)
    assert odds.error == pytest.approx(math.sqrt(chance * (1 - chance) / 4000), rel=0.1)
    assert odds.first_is_lower == pytest.approx(chance, abs=SURE * odds.error)
    assert odds.first_is_lower + odds.second_is_lower == pytest.approx(1, abs=1e-3)
    assert_follows(odds.difference, stats.norm(-0.5, 0.5))


def difference(study, *demands):
    return next(own for own in study.run(*demands).odds if own.category == "warming").difference


def test_a_scenario_shares_its_samples_with_the_stored_data(study):
    doubled = Demand(choices=Choices(amounts=(AmountChange("a", "co2", 0.002, "t"),)))
    assert_follows(difference(study, ("a", doubled), "a"), stats.norm(1, 0.3))
    swapped = Demand(choices=Choices((Swap("plain", "grid"),)))
    assert_follows(difference(study, "a", ("a", swapped)), stats.norm(5, 3))
    fixed = Demand(choices=Choices(parameters=(ParameterChange("base", 1),)))
    found = warming(study.sampled("global", fixed, samples=32))
    assert (found.mean, found.sd) == (2, 0)


def test_product_systems(study):
    def save(name, *flows, **more):
        save_system(study.workspace, study.name, SystemDefinition(name, flows, **more))

    save("inner", ReferenceFlow("a"))
    save("outer", ReferenceFlow("inner"), ReferenceFlow("a"), ReferenceFlow("grid", amount=-2))
    assert_follows(warming(study.sampled("outer")), stats.norm(2, 0.6))
    assert difference(study, "inner", "a").sd < 1e-9
    found = study.sensitivity("outer")
    assert (found.sd, found.by_variance[0].variance_share) == pytest.approx((0.6, 1))

    tonnes = ReferenceFlow("plain", unit="t", formula="base * years")
    save("life", tonnes, parameters=(SystemParameter("years", 2),))
    assert_follows(warming(study.sampled("life")), around(30_000, 0.2**2))
    longer = Choices(parameters=(ParameterChange("years", 4, process="life"),))
    varied = study.varied("life", Demand(choices=longer))
    assert [own.problem for own in varied.values()] == [""] * len(varied)
    years = varied["parameter", "years"]
    assert (years.decreased, years.increased) == pytest.approx((54_000, 66_000))


def test_a_reference_flow_that_is_nothing_as_it_stands(study):
    spare = ReferenceFlow(
        "plain", unit="kg", formula="base - 3", performance=(Quantity("cover", 2, "m2"),)
    )
    unit = FunctionalUnit("wall", requirements=(Quantity("cover", 20, "m2"),))
    save_system(study.workspace, study.name, SystemDefinition("wall", (spare,), "", "", "", unit))
    # Ten times the formula, at 5 kg of CO2 each.
    law = stats.lognorm(0.2, loc=-3, scale=3)
    assert_follows(warming(study.sampled("wall")), law, factor=50)
    for amount in (0, 2):
        fixed = Choices(amounts=(AmountChange("wall", "plain product", amount),))
        found = warming(study.sampled("wall", Demand(choices=fixed), samples=32))
        assert (found.mean, found.sd) == pytest.approx((5 * amount, 0))


def test_an_imported_systems_spreads_count_and_outlast_saving(study_of, tmp_path):
    own = [parameter("loss", 1.0, normal(9))]
    kiln = process("kiln", emits(2, formula="loss + idle"), parameters=own)
    loss = {"name": "loss", "value": 4.0, "uncertainty": normal(0.3), "context": ref("kiln")}
    idle = {"name": "idle", "value": 2.0, "uncertainty": normal(0.4)}
    about = {"refProcess": ref("kiln"), "targetAmount": 1.0, "processes": [ref("kiln")]}
    works = entity("ProductSystem", "works", **about, parameterRedefs=[loss, idle])
    study = study_of(write(tmp_path / "works", kiln, parameter("idle", 1.0), works))
    assert_follows(warming(study.sampled("works")), stats.norm(6, 0.5))

    view = study.workspace.view()
    given = definition_of(study.workspace, view, find_system(view, study.name, "works"))
    save_system(study.workspace, study.name, given)
    assert_follows(warming(study.sampled("works")), stats.norm(6, 0.5))
    doubled = Choices(parameters=(ParameterChange("loss", 8, process="kiln"),))
    given = replace(given, parameters=(SystemParameter("idle", 4),), choices=doubled)
    save_system(study.workspace, study.name, given)
    assert_follows(warming(study.sampled("works")), stats.norm(12, 1))

    for change in ({"value": 0}, {"formula": "2 * 3"}):
        own = Choices(parameters=(ParameterChange("loss", process="kiln", **change),))
        for part in ({"parameters": (SystemParameter("idle", **change),)}, {"choices": own}):
            with pytest.raises(InvalidRequestError, match="spread that cannot be scaled"):
                save_system(study.workspace, study.name, replace(given, **part))
    save_system(study.workspace, study.name, replace(given, parameters=()))
    assert_follows(warming(study.sampled("works")), stats.norm(9, 0.6))


def test_no_spread_is_lost_by_way_of_zero(study_of, tmp_path):
    kiln = process("kiln", emits(2, formula="idle"))
    oven = process("oven", emits(2, lognormal(0.2)), emits(1, normal(0.1), name="methane"))
    idle = {"name": "idle", "value": 2.0, "uncertainty": lognormal(0.2)}
    about = {"refProcess": ref("kiln"), "targetAmount": 1.0, "processes": [ref("kiln")]}
    works = entity("ProductSystem", "works", **about, parameterRedefs=[idle])
    study = study_of(write(tmp_path, kiln, oven, parameter("idle", 1.0), works))
    opened, view = (study.workspace, study.name), study.workspace.view()
    given = definition_of(study.workspace, view, find_system(view, study.name, "works"))
    for value in (0, 3):
        save_system(*opened, replace(given, parameters=(SystemParameter("idle", value),)))
        set_amount(*opened, "oven", 1, value)
    assert_follows(warming(study.sampled("works")), stats.lognorm(0.2, scale=3))
    inventory = study.sampled("oven", inventory=True).inventory
    assert_follows(next(f for f in inventory if f.flow_id == "co2"), stats.lognorm(0.2, scale=3))
    with pytest.raises(InvalidRequestError, match=r"normal distribution .* cannot be scaled to 0"):
        set_amount(*opened, "oven", 2, 0)


def test_namesakes_in_two_databases_are_two_parameters(study, study_of, tmp_path):
    own = process("front", emits(1, formula="base"), buys("global twin", 1))
    product = {"flow": ref("global twin product"), "defaultProvider": ref("global twin")}
    own["exchanges"][2] |= product
    others = (parameter("base", 1.0, normal(2)), flow("global twin product"))
    front = study_of(write(tmp_path, own, *others), [study.name])
    expected = math.hypot(2, around(9, 0.4**2).std())
    assert warming(front.sampled("front")).sd == pytest.approx(expected, rel=0.07)
    # The scenario's system has all of the background, and so other rows than the chain's.
    varied = front.varied("front")["amount", "Global Twin Product"]
    assert (varied.decreased, varied.increased) == pytest.approx((9.1, 10.9))


GRADED = """<uncertainty><pedigreeMatrix reliability="5" completeness="1" temporalCorrelation="1"
    geographicalCorrelation="1" furtherTechnologyCorrelation="1"/></uncertainty>"""


def test_formulas_follow_an_amount_and_transport_has_a_wider_basis(study_of, tmp_path):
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
    study = study_of(tmp_path)
    assert_follows(warming(study.sampled("kiln")), around(6, variance(1.05) + 0.04))
    assert_follows(warming(study.sampled("shop")), around(4, variance(2) + 0.04))
