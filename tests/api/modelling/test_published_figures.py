"""The worked examples of ISO/TR 14049 and of the Federal LCA Commons' metadata tables."""

import pytest

from tests.ecospold import co_product, discards, emits, makes, process, score, uses


def test_fifteen_bulbs(load, cli, db, toml, result):
    load(process("bulb", makes("bulb", 1, "item"), emits("CO2", 2)))
    definition = toml("""name = "lighting"
        [functional_unit]
        name = "outdoor lighting"
        requirements = [{name = "light", amount = 300, unit = "lx"},
            {name = "time", amount = 50_000, unit = "h"}]
        [[reference_flows]]
        process = "bulb"
        performance = [{name = "light", amount = 100, unit = "lx"},
            {name = "time", amount = 600_000, unit = "min"}]""")
    assert cli("system", "save", definition, "--db", db).status == 0
    found = result("lighting")
    [bulbs] = found["reference_flows"]
    assert (bulbs["amount"], bulbs["unit"], score(found)) == (
        pytest.approx(15),
        "item",
        pytest.approx(30),
    )


def test_paint_for_twenty_square_metres(load, cli, db, toml, result):
    load(process("paint", makes("paint A", 1, "l"), emits("CO2", 3)))
    definition = toml("""name = "wall"
        [functional_unit]
        name = "coloured wall"
        amount = 20
        unit = "m2"
        requirements = [{name = "area", amount = 20, unit = "m2"}]
        [[reference_flows]]
        process = "paint"
        performance = [{name = "area", amount = 8.7, unit = "m2"}]""")
    assert cli("system", "save", definition, "--db", db).status == 0
    [paint] = result("wall")["reference_flows"]
    assert (round(paint["amount"], 1), paint["unit"]) == (2.3, "l")
    assert score(result("wall", "--amount", 8.7, "--unit", "m2")) == pytest.approx(3)


SOLIDS = {
    "coal": 53.1, "crude oil": 43.7, "sand": 8.7, "steel scrap": 7.3, "limestone": 6.9,
    "cullet": 6.8, "natural gas": 4.9, "sodium hydroxide": 4.5, "wood": 4.0, "salt": 2.7,
    "sulfuric acid": 1.1, "glue": 0.7, "kaolin": 0.6, "soap": 0.5, "sodium sulphate": 0.06,
    "hypochlorite": 0.05, "roller oil": 0.048, "chlorine": 0.03, "sodium chlorate": 0.03,
    "oxygen": 0.03, "tin": 0.025, "anthracite": 0.02, "sulfur dioxide": 0.02, "other": 0.012,
    "peroxide": 0.005, "hydrogen": 0.002, "cobalt oxide": 0.002,
}  # fmt: skip


@pytest.mark.parametrize("scope", ["own", "chain"])
def test_the_mass_rule_keeps_twelve_materials(load, cli, db, scope):
    rows = [uses(name, amount) for name, amount in sorted(SOLIDS.items())]
    load(process("bottles", makes("bottles", 1, "item"), *rows, uses("water", 7000, "l")))
    found = cli("cut-off-rule", "bottles", "--db", db, "--scope", scope, "--json").json
    kept = [row for row in found["inputs"] if row["is_kept"]]
    assert [row["name"] for row in kept] == list(SOLIDS)[:12]
    assert round(found["total"], 1) == 145.8
    assert kept[-1]["running_share"] * found["total"] == pytest.approx(144.4)
    assert (found["outside"], [row["name"] for row in found["unranked"]]) == (15, ["water"])


def shares(found, method):
    [option] = [own for own in found["options"] if own["method"] == method and not own["property"]]
    return [own["fraction"] for own in option["products"]]


def test_bitumen_by_mass_and_by_value(load, cli, db, result):
    fuels = makes("fuels", 0.95, properties={"price": (1, "EUR")})
    bitumen = co_product("bitumen", 0.05, properties={"price": (0.5, "EUR")})
    load(process("refinery", fuels, bitumen, emits("CO2", 1)))
    found = cli("allocation", "refinery", "--db", db, "--json").json
    assert shares(found, "physical") == pytest.approx([0.95, 0.05])
    assert shares(found, "economic") == pytest.approx([0.95 / 0.975, 0.025 / 0.975])
    for method, share in (("physical", 0.05), ("economic", 0.025 / 0.975)):
        own = result("refinery", "--product", "bitumen", "--amount", 0.05, "--allocation", method)
        assert score(own) == pytest.approx(share)
        assert [caveat["kind"] for caveat in own["caveats"]] == ["derived_factors"]


def test_bark_and_wood(load, cli, db):
    load(process("debarking", makes("bark", 300, "g"), co_product("wood", 1), emits("CO2", 1)))
    found = cli("allocation", "debarking", "--db", db, "--json").json
    assert shares(found, "physical") == pytest.approx([0.23076923076923075, 0.7692307692307692])


@pytest.mark.parametrize("output", [co_product, discards])
def test_net_ethylene(load, toml, result, output):
    load(
        process("cracker", makes("ethylene", 1), emits("CO2", 2)),
        process("plant", makes("HFC-134a", 1), uses("ethylene", 1), output("unreacted", 0.05)),
    )
    closed = toml("""[[choices.recycling]]
        process = "plant"
        method = "closed_loop"
        flow = "unreacted"
        replaces = "ethylene" """)
    found = result("plant", "--choices", closed)
    assert found["changes"][0]["recycling"]["net_input"] == pytest.approx(0.95)
    made = {row["product"]["name"]: row["amount"] for row in found["products"]}
    assert (made["ethylene"], score(found)) == pytest.approx((0.95, 1.9))
    assert (found["cut_offs"], found["caveats"]) == ([], [])


OPEN_LOOP = """[[choices.recycling]]
    method = "open_loop"
    further_uses = [{name = "tissue", share = 0.25},
        {name = "other paper", share = 0.75, recycled_again = 0.5}]
    """


def test_paperboard_by_its_number_of_uses(load, toml, result):
    load(process("board", makes("board", 1), co_product("recovered fibre", 0.7), emits("CO2", 1)))
    chosen = ("--choices", toml(f'{OPEN_LOOP}process = "board"\nflow = "recovered fibre"'))
    primary = result("board", *chosen)
    figures = primary["changes"][0]["recycling"]
    assert figures["uses"] == pytest.approx(2.225)
    assert round(figures["primary_factor"], 4) == round(score(primary), 4) == 0.6146
    later = result("board", "--product", "recovered fibre", "--amount", 0.7, *chosen)
    assert round(figures["recycled_factor"], 4) == round(score(later), 4) == 0.3854


def test_a_whole_system_in_an_open_loop(load, cli, db, toml, result):
    load(
        process("board", makes("board", 1), emits("CO2", 0.8)),
        process("landfill", makes("disposal", 1), emits("CO2", 0.2)),
    )
    definition = toml(f"""name = "packaging"
        reference_flows = [{{process = "board"}}, {{process = "landfill"}}]
        {OPEN_LOOP}process = "packaging"
        recovery = 0.7""")
    assert cli("system", "save", definition, "--db", db).status == 0
    assert round(score(result("packaging")), 4) == 0.6146
