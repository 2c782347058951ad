"""The worked examples of ISO/TR 14049 and of the Federal LCA Commons' metadata tables."""

import pytest

from cradlegraph.compute.calculation.allocation_options import allocation_option
from cradlegraph.compute.traversal.cut_off_rules import ranking
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, Criterion, InputScope
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from tests.compute.databases import caveat_kinds, load, products, score
from tests.ecospold import co_product, discards, emits, makes, process, uses

SOLIDS = {
    "coal": 53.1, "crude oil": 43.7, "sand": 8.7, "steel scrap": 7.3, "limestone": 6.9,
    "cullet": 6.8, "natural gas": 4.9, "sodium hydroxide": 4.5, "wood": 4.0, "salt": 2.7,
    "sulfuric acid": 1.1, "glue": 0.7, "kaolin": 0.6, "soap": 0.5, "sodium sulphate": 0.06,
    "hypochlorite": 0.05, "roller oil": 0.048, "chlorine": 0.03, "sodium chlorate": 0.03,
    "oxygen": 0.03, "tin": 0.025, "anthracite": 0.02, "sulfur dioxide": 0.02, "other": 0.012,
    "peroxide": 0.005, "hydrogen": 0.002, "cobalt oxide": 0.002,
}  # fmt: skip
OPEN_LOOP = """[[choices.recycling]]
    method = "open_loop"
    further_uses = [{name = "tissue", share = 0.25},
        {name = "other paper", share = 0.75, recycled_again = 0.5}]
    """


def test_fifteen_bulbs():
    database = load(process("bulb", makes("bulb", 1, "item"), emits("CO2", 2)))
    lighting = database.with_system("""name = "lighting"
        [functional_unit]
        name = "outdoor lighting"
        requirements = [{name = "light", amount = 300, unit = "lx"},
            {name = "time", amount = 50_000, unit = "h"}]
        [[reference_flows]]
        process = "bulb"
        performance = [{name = "light", amount = 100, unit = "lx"},
            {name = "time", amount = 600_000, unit = "min"}]""").result("lighting")
    [bulbs] = lighting.reference_flows
    assert (bulbs.amount, bulbs.unit) == (pytest.approx(15), "item")
    assert score(lighting) == pytest.approx(30)


def test_paint_for_twenty_square_metres():
    database = load(process("paint", makes("paint A", 1, "l"), emits("CO2", 3)))
    database = database.with_system("""name = "wall"
        [functional_unit]
        name = "coloured wall"
        amount = 20
        unit = "m2"
        requirements = [{name = "area", amount = 20, unit = "m2"}]
        [[reference_flows]]
        process = "paint"
        performance = [{name = "area", amount = 8.7, unit = "m2"}]""")
    [paint] = database.result("wall").reference_flows
    assert (round(paint.amount, 1), paint.unit) == (2.3, "l")
    assert database.score("wall", amount=8.7, unit="m2") == pytest.approx(3)


@pytest.mark.parametrize("scope", InputScope)
def test_the_mass_rule_keeps_twelve_materials(scope):
    rows = [uses(name, amount) for name, amount in sorted(SOLIDS.items())]
    database = load(
        process("bottles", makes("bottles", 1, "item"), *rows, uses("water", 7000, "l"))
    )
    ranked = ranking(database.chain("bottles"), Criterion.MASS, scope, 0.99)
    inside = [row for row in ranked.inputs if row.is_kept]
    assert [row.name for row in inside] == list(SOLIDS)[:12]
    assert round(ranked.total, 1) == 145.8
    assert inside[-1].running_share * ranked.total == pytest.approx(144.4)
    assert (ranked.outside, [row.name for row in ranked.unranked]) == (15, ["water"])


@pytest.mark.parametrize(("method", "share"), [("physical", 0.05), ("economic", 0.025 / 0.975)])
def test_bitumen_by_mass_and_by_value(method, share):
    fuels = makes("fuels", 0.95, properties={"price": (1, "EUR")})
    bitumen = co_product("bitumen", 0.05, properties={"price": (0.5, "EUR")})
    database = load(process("refinery", fuels, bitumen, emits("CO2", 1)))
    result = database.result("refinery", "bitumen", 0.05, allocation=method)
    assert score(result) == pytest.approx(share)
    assert caveat_kinds(result) == ["derived_factors"]


def test_bark_and_wood():
    outputs = makes("bark", 300, "g"), co_product("wood", 1)
    database = load(process("debarking", *outputs, emits("CO2", 1)))
    by_mass = AllocationChoice(AllocationMethod.PHYSICAL)
    solved = database.library.model(by_mass.method)
    option = allocation_option(solved, database.process("debarking").uid, by_mass)
    fractions = [product.fraction for product in option.products]
    assert fractions == pytest.approx([0.23076923076923075, 0.7692307692307692])


@pytest.mark.parametrize("output", [co_product, discards])
def test_net_ethylene(output):
    database = load(
        process("cracker", makes("ethylene", 1), emits("CO2", 2)),
        process("plant", makes("HFC-134a", 1), uses("ethylene", 1), output("unreacted", 0.05)),
    )
    closed = """recycling = [
        {process = "plant", method = "closed_loop", flow = "unreacted", replaces = "ethylene"}]"""
    result = database.result("plant", choices=closed)
    assert result.changes[0].recycling.net_input == pytest.approx(0.95)
    assert (products(result)["ethylene"], score(result)) == pytest.approx((0.95, 1.9))
    assert (result.cut_offs, result.caveats) == ((), ())


def test_paperboard_by_its_number_of_uses():
    outputs = makes("board", 1), co_product("recovered fibre", 0.7)
    database = load(process("board", *outputs, emits("CO2", 1)))
    loop = f'{OPEN_LOOP}process = "board"\nflow = "recovered fibre"'
    primary = database.result("board", choices=loop)
    figures = primary.changes[0].recycling
    assert figures.uses == pytest.approx(2.225)
    assert round(figures.primary_factor, 4) == round(score(primary), 4) == 0.6146
    later = database.result("board", "recovered fibre", 0.7, choices=loop)
    assert round(figures.recycled_factor, 4) == round(score(later), 4) == 0.3854


def test_a_whole_system_in_an_open_loop():
    database = load(
        process("board", makes("board", 1), emits("CO2", 0.8)),
        process("landfill", makes("disposal", 1), emits("CO2", 0.2)),
    ).with_system(f"""name = "packaging"
        reference_flows = [{{process = "board"}}, {{process = "landfill"}}]
        {OPEN_LOOP}process = "packaging"
        recovery = 0.7""")
    assert round(database.score("packaging"), 4) == 0.6146
