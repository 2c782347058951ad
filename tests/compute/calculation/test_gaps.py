"""Data that could give a wrong number in silence."""

import pytest

from tests.compute.databases import load, refused, score, warns
from tests.ecospold import co_product, discards, emits, makes, process, uses


def test_making_a_material_does_not_treat_it():
    result = load(
        process("press", makes("panel", 1), discards("steel", 1), emits("CO2", 1)),
        process("mill", makes("steel", 1), emits("CO2", 100)),
    ).result("press")
    assert (score(result), result.cut_offs[0].name) == (1, "steel")


@pytest.mark.parametrize("version", [1, 2])
def test_an_empty_reference_is_not_swapped_for_a_co_product(version):
    mill = process("mill", makes("flour", 0), co_product("bran", 2), emits("CO2", 10))
    database = load(mill, version=version)
    assert database.codes == ["no_reference_flow"]
    with refused("no reference flow with an amount"):
        database.result("mill")
    assert database.score("mill", "bran") == 5


def test_a_product_without_a_factor_carries_even_a_small_rest():
    rows = makes("copper", 1000), co_product("gold", 0.001), emits("CO2", 1000)
    mine = process("mine", *rows, percent={"copper": {"CO2": 99.5}})
    gold = load(mine, version=1).result("mine", "gold")
    assert score(gold) == pytest.approx(5000)
    assert warns(gold, "lacks some allocation factors")


def test_a_lone_products_factor_is_used_and_said():
    percent = {"flour": {"CO2": 60}, "bran": {"CO2": 40}}
    rows = makes("flour", 1), co_product("bran", 0), emits("CO2", 10)
    flour = load(process("mill", *rows, percent=percent), version=1).result("mill")
    assert score(flour) == pytest.approx(6)
    assert warns(flour, "add up to 60.0%")


def test_a_tiny_credit_does_not_excuse_a_loop_that_runs_backwards():
    database = load(
        process("a", makes("a", 1), uses("b", 2), emits("CO2", 1)),
        process("b", makes("b", 1), uses("a", 1), uses("b", -1e-9), emits("CO2", 1)),
    )
    with refused("uses more than it makes"):
        database.result("a")


def test_a_cumulative_dataset_with_providers():
    database = load(
        process("total", makes("a", 1), uses("b", 1), emits("CO2", 101), kind=2),
        process("b", makes("b", 1), emits("CO2", 100)),
    )
    assert warns(database.result("total"), "may be counted twice")


def test_a_market_whose_supplier_is_absent_is_cut_off():
    database = load(process("market", makes("a", 1), uses("a", 1, provider="gone@GLO")))
    assert [cut_off.name for cut_off in database.result("market").cut_offs] == ["a"]


def test_a_process_that_overflows_is_left_out_alone():
    vast = process("vast", makes("a", 1e-300), emits("CO2", 1e300))
    database = load(vast, process("b", makes("b", 1)))
    left_out = database.library.model().left_out.values()
    assert [caveat.process.name for caveat in left_out] == ["vast"]
    assert list(database.all_results()) == ["b"]
