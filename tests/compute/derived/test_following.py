"""Roll-ups and averages after their members have changed, against sums done by hand."""

import math

import pytest

from cradlegraph.compute.averages.dataset import dataset_of
from cradlegraph.compute.derived.following import Follower
from cradlegraph.compute.in_memory import InMemoryLibrary
from cradlegraph.compute.modelling.roll_up import RollUpBuilder
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.average import AverageMember, AverageRecipe, Unreported
from cradlegraph.graph_model.records.study.contents import RollUpRecipe
from tests.compute.databases import (
    Database,
    caveat_kinds,
    load,
    parse_choices,
    read,
    refused,
    score,
    warns,
)
from tests.compute.uncertainty import openlca
from tests.compute.uncertainty.studies import demand, sample, warming
from tests.ecospold import co_product, emits, makes, process, uses


def grid(co2):
    return process("grid", makes("power", 1, "MJ"), emits("CO2", co2))


def mill(power=10, name="mill", *more):
    return process(name, makes("steel", 1), uses("power", power, "MJ"), emits("CO2", 1), *more)


WIND = process("wind", makes("wind power", 1, "MJ"), emits("CO2", 0.01))
SUN = process("sun", makes("solar power", 1, "MJ"), emits("CO2", 0.05))
FORGE = process("forge", makes("axe", 1), uses("steel", 2, provider="mill@GLO"))
# An axe takes 2 * (1 + 10 * 0.2) = 6, and 12 once the grid emits 0.5.
WORKS = (grid(0.2), WIND, SUN, mill(), FORGE)
LEAN = '[[choices.amounts]]\nprocess = "mill"\nflow = "power"\namount = 4\n'


def swap(old, new, consumer=""):
    return f'[[choices.swaps]]\nreplaces = "{old}"\nprovider = "{new}"\nconsumer = "{consumer}"\n'


def rolled(database, source, name="sum", choices="", fingerprint="made here", **options):
    recipe = RollUpRecipe(source, choices=parse_choices(choices), **options)
    solved = database.model(source, allocation=recipe.allocation, choices=recipe.choices)
    uid = database.directory.process(source).uid
    builder = RollUpBuilder(solved, uid, database.record(source), recipe)
    return database.with_records(builder.build(name, name, database.library, fingerprint))


def averaged(database, *members, **options):
    recipe, library = AverageRecipe(tuple(map(AverageMember, members)), **options), database.library
    average, _ = Follower(library.model(), library).average(recipe, library.name)
    return database.with_records(dataset_of(average, "mean", "mean", "made here"))


def changed(database, *processes):
    return database.with_records(*load(*processes).library.records)


def without(database, name):
    records = database.library.records
    kept = [r for r in records if not (isinstance(r, Process) and r.name == name)]
    return Database(InMemoryLibrary(kept, database.library.name))


@pytest.fixture(scope="module")
def works():
    return load(*WORKS)


@pytest.mark.parametrize("boundary", [{}, {"outside": ("power",)}, {"depth": 0}])
def test_a_roll_up_follows_its_chain(works, boundary):
    database = changed(rolled(works, "forge", **boundary), grid(0.5), mill(20))
    assert database.score("sum") == pytest.approx(22)
    assert caveat_kinds(database.result("sum")) == []
    assert 22 in database.all_results()["sum"].scores


def test_a_frozen_one_keeps_its_numbers_and_says_so(works):
    frozen = averaged(rolled(works, "forge", frozen=True), "grid", "wind", frozen=True)
    database = without(changed(frozen, grid(0.5)), "forge")
    assert (database.score("sum"), database.score("mean")) == pytest.approx((6, 0.105))
    assert all(warns(database.result(name), "is frozen") for name in ("sum", "mean"))


def test_a_scenario_reaches_into_it(works):
    for choices, expected in (("", 2 * 1.1), (LEAN, 2 * 1.04)):
        result = rolled(works, "forge", choices=choices).result("sum", choices=swap("grid", "wind"))
        assert score(result) == pytest.approx(expected)
        assert [change.has_effect for change in result.changes] == [True]


def test_its_own_choices_hold_for_it_alone(works):
    database = rolled(rolled(works, "forge", choices=LEAN), "forge", "clean", swap("grid", "wind"))
    database = changed(database, grid(0.5), process("wind", *WIND.rows[:1], emits("CO2", 0.1)))
    scores = [database.score(name) for name in ("sum", "clean", "forge")]
    assert scores == pytest.approx([6, 4, 12])
    assert database.result("forge").changes == ()
    assert 12 in database.all_results()["forge"].scores
    assert database.score("clean", choices=swap("wind", "sun")) == pytest.approx(3)


def test_its_choices_stop_at_its_boundary(works):
    dirty = '[[choices.amounts]]\nprocess = "grid"\nflow = "CO2"\namount = 9\n'
    assert rolled(works, "forge", choices=dirty + LEAN, outside=("grid",)).score("sum") == (
        pytest.approx(3.6)
    )


def test_its_allocation_holds():
    def flour_mill(co2):
        return process("mill", makes("flour", 1), co_product("bran", 3), emits("CO2", co2))

    database = rolled(load(flour_mill(4)), "mill", allocation=AllocationMethod.PHYSICAL)
    assert changed(database, flour_mill(8)).score("sum", allocation="none") == pytest.approx(2)


def test_a_choice_about_its_own_input_acts_on_the_present_sum(works):
    database = changed(rolled(works, "forge", outside=("power",)), mill(20))
    assert database.score("sum", choices=swap("grid", "wind", "sum")) == pytest.approx(2.4)
    less = '[[choices.amounts]]\nprocess = "sum"\nflow = "power"\namount = 5\n'
    assert database.score("sum", choices=less) == pytest.approx(3)


def test_roll_ups_of_roll_ups_and_of_systems(works):
    system = 'name = "two"\n[[reference_flows]]\nprocess = "inner"\namount = 2\n'
    database = rolled(rolled(works, "forge", "inner", LEAN).with_system(system), "two", "middle")
    database = changed(rolled(database, "middle"), grid(0.5))
    scores = [database.score(name) for name in ("inner", "two", "middle", "sum")]
    assert scores == pytest.approx([6, 12, 6, 6])  # A roll-up is for one axe.


def test_a_systems_link_for_its_input_holds(works):
    system = """name = "windy"
        links = [{consumer = "sum", flow = "power", provider = "wind"}]
        reference_flows = [{process = "sum"}]"""
    database = rolled(works, "forge", outside=("power",)).with_system(system)
    assert changed(database, mill(20)).score("windy") == pytest.approx(2.4)


def test_a_namesake_in_a_foreground_does_not_stand_in(works):
    background = rolled(works, "forge", choices=LEAN)
    namesake = process("forge", makes("axe", 1), emits("CO2", 99))
    foreground = load(namesake, mill(1), name="mine", backgrounds=[background])
    assert foreground.score("sum") == pytest.approx(3.6)


def test_what_has_lost_its_source_or_a_member_has_no_result(works):
    database = averaged(rolled(works, "forge"), "grid", "wind")
    for name, member in (("sum", "forge"), ("mean", "wind")):
        with refused(f'"{name}"', "cannot be made from its members", "Restore"):
            without(database, member).result(name)
    result = without(database, "grid").result("sum")
    assert [cut_off.name for cut_off in result.cut_offs] == ["power"]


def test_one_that_was_imported_without_its_chain_keeps_its_numbers(works):
    database = without(rolled(works, "forge", fingerprint=""), "mill")
    assert (database.score("sum"), caveat_kinds(database.result("sum"))) == (6, ["stale"])


@pytest.mark.parametrize(
    "choices", ["", '[[choices.amounts]]\nprocess="top"\nflow="low product"\namount=2']
)
def test_a_roll_up_has_the_samples_of_its_chain(tmp_path, choices):
    top = openlca.process("top", openlca.buys("low", 2, openlca.lognormal(0.3)))
    low = openlca.process("low", openlca.emits(3, openlca.lognormal(0.4)))
    database = rolled(read(openlca.write(tmp_path, top, low)), "top", choices=choices)
    sampled = sample(database, "sum", assume_spread=True)
    assert warming(sampled).p97_5 == pytest.approx(6 * math.exp(1.96 * 0.5), rel=0.08)
    assert warming(sampled).sd == pytest.approx(warming(sample(database, "top")).sd)
    assert not warns(sampled, "not sampled")


def test_an_average_follows_its_members_with_their_present_spread(works):
    database = averaged(changed(works, mill(10, "other")), "mill", "other")
    assert warming(sample(database, "mean", samples=50)).sd == 0
    database = changed(database, mill(20, "other"))
    assert (database.score("mean"), caveat_kinds(database.result("mean"))) == (4, [])
    assert warming(sample(database, "mean")).sd == pytest.approx(0.2 * math.sqrt(50), rel=0.08)
    assert database.score("mean", choices=LEAN) == pytest.approx(3.4)
    assert database.result("mean", choices=LEAN).changes[0].has_effect
    chained = swap("grid", "wind") + swap("wind", "sun")
    assert database.score("mean", choices=chained) == pytest.approx(1.15)


def test_an_average_takes_up_a_new_flow_by_its_own_rule(works):
    database = changed(works, mill(10, "other"))
    leaking = mill(10, "other", emits("methane", 0.1))
    for rule, expected in ((Unreported.ZERO, 4.5), (Unreported.LEFT_OUT, 6)):
        mean = changed(averaged(database, "mill", "other", unreported=rule), leaking)
        assert mean.score("mean") == pytest.approx(expected)


def test_an_average_of_a_roll_up_and_a_roll_up_of_that(works):
    database = rolled(averaged(rolled(works, "mill", "inner"), "inner", "mill"), "mean")
    assert changed(database, grid(0.5)).score("sum") == pytest.approx(6)


def test_the_guesses_of_their_members_are_measured():
    tied = [process(f"grid {k}", makes("power", 1, "MJ"), emits("CO2", k)) for k in (1, 2, 4)]
    named = process("named", makes("steel", 1), uses("power", 10, "MJ", provider="grid 1@GLO"))
    database = rolled(rolled(load(*tied, mill(), named, WIND), "mill"), "mill", "lean", LEAN)
    database = averaged(rolled(database, "mill", "gate", outside=("power",)), "mill", "named")
    database = database.with_system('name = "study"\nreference_flows = [{process = "gate"}]')
    ranges = {"sum": (11, 41), "lean": (5, 17), "study": (11, 41), "mean": (10.5, 25.5)}
    for name, expected in ranges.items():
        result = database.result(name)
        assert (warming(result).low, warming(result).high) == pytest.approx(expected)
        assert [assumption.kind for assumption in result.assumptions] == ["tie"]


def test_another_provider_for_its_input_leaves_it_its_spread(works):
    database, windy = rolled(works, "forge", outside=("power",)), swap("grid", "wind", "sum")
    sampled = [
        sample(database, demand(name, choices=choices), assume_spread=True)
        for name, choices in (("sum", windy), ("forge", swap("grid", "wind")))
    ]
    assert warming(sampled[0]).sd == pytest.approx(warming(sampled[1]).sd)
