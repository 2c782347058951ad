"""The commands that compare allocations and rank inputs, on published examples."""

import pytest

from tests.ecospold import co_product, emits, makes, process, uses


def shares(comparison, method):
    [option] = [o for o in comparison["options"] if o["method"] == method and not o["property"]]
    return [product["fraction"] for product in option["products"]]


def test_bitumen_by_mass_and_by_value(load, cli, db):
    fuels = makes("fuels", 0.95, properties={"price": (1, "EUR")})
    bitumen = co_product("bitumen", 0.05, properties={"price": (0.5, "EUR")})
    load(process("refinery", fuels, bitumen, emits("CO2", 1)))
    comparison = cli("allocation", "refinery", "--db", db, "--json").json
    assert shares(comparison, "physical") == pytest.approx([0.95, 0.05])
    assert shares(comparison, "economic") == pytest.approx([0.95 / 0.975, 0.025 / 0.975])


def test_the_cut_off_rule_of_a_chain(load, cli, db):
    load(
        process("bottles", makes("bottles", 1, "item"), uses("glass", 2), uses("glue", 1)),
        process("furnace", makes("glass", 1), uses("sand", 99.5), uses("water", 7, "l")),
    )
    options = ("--db", db, "--scope", "chain", "--threshold", 0.9, "--json")
    ranking = cli("cut-off-rule", "bottles", *options).json
    assert [row["name"] for row in ranking["inputs"] if row["is_kept"]] == ["sand"]
    assert [row["name"] for row in ranking["unranked"]] == ["water"]
