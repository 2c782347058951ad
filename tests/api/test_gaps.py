"""Data that could give a wrong number in silence."""

import csv

import pytest

from tests import ecospold
from tests.ecospold import co_product, discards, emits, makes, process, score, uses

HEADER = "method,category,unit,name,compartment,factor,flow_unit\n"


@pytest.fixture
def method(cli, db, tmp_path):
    def load_rows(*rows):
        (tmp_path / "m.csv").write_text(HEADER + "\n".join(rows))
        assert cli("import", tmp_path / "m.csv", "--db", db).status == 0

    return load_rows


def said(result, words):
    return any(words in warning for warning in result["warnings"])


def test_factors_whose_unit_is_in_doubt(load, method, result):
    load(process("p", makes("p", 1), emits("gas", 1, "m3"), emits("dust", 5, "g")), method=False)
    method("M,a,u,gas,air,30,kg", "M,b,u,gas,air,2,", "M,c,u,dust,air,1,")
    found = result("p")
    assert [score(found, category) for category in "abc"] == [0, 2, 0.005]
    assert said(found, '("gas") is for a unit that does not convert')
    assert said(found, '2 flows ("gas" and "dust") names no unit')


def test_each_method_counts_its_own_gaps(load, method, cli, db, tmp_path):
    load(process("p", makes("p", 1), emits("gas", 1), emits("dust", 1)), method=False)
    method("Narrow,a,u,gas,air,1,", "Wide,a,u,gas,air,1,", "Wide,a,u,dust,air,1,")
    cli("compute", "--db", db, "--csv", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open() as file:
        missed = {row["method"]: row["uncharacterised_flows"] for row in csv.DictReader(file)}
    assert (missed["Narrow"], missed["Wide"]) == ("1", "0")


def test_making_a_material_does_not_treat_it(load, result):
    load(
        process("press", makes("panel", 1), discards("steel", 1), emits("CO2", 1)),
        process("mill", makes("steel", 1), emits("CO2", 100)),
    )
    found = result("press")
    assert (score(found), found["cut_offs"][0]["name"]) == (1, "steel")


@pytest.mark.parametrize("version", [1, 2])
def test_an_empty_reference_is_not_swapped_for_a_co_product(load, result, cli, db, version):
    mill = process("mill", makes("flour", 0), co_product("bran", 2), emits("CO2", 10))
    assert [p["code"] for p in load(mill, version=version)["problems"]] == ["no_reference_flow"]
    assert "no reference flow with an amount" in cli("result", "mill", "--db", db).err
    assert score(result("mill", "--product", "bran")) == 5


def test_a_product_without_a_factor_carries_even_a_small_rest(load, result):
    rows = makes("copper", 1000), co_product("gold", 0.001), emits("CO2", 1000)
    load(process("mine", *rows, percent={"copper": {"CO2": 99.5}}), version=1)
    gold = result("mine", "--product", "gold")
    assert score(gold) == pytest.approx(5000)
    assert said(gold, "lacks some allocation factors")


def test_a_lone_products_factor_is_used_and_said(load, result):
    percent = {"flour": {"CO2": 60}, "bran": {"CO2": 40}}
    rows = makes("flour", 1), co_product("bran", 0), emits("CO2", 10)
    load(process("mill", *rows, percent=percent), version=1)
    assert score(result("mill")) == pytest.approx(6)
    assert said(result("mill"), "add up to 60.0%")


def test_replacing_keeps_what_could_not_be_read_again(load, result, cli, db, tmp_path):
    bike = process("bike", makes("bike", 1), uses("steel", 1))
    load(bike, process("mill", makes("steel", 1), emits("CO2", 100)))
    broken = process("mill", makes("steel", 1), emits("CO2", "oops"))
    refused = cli(
        "import", ecospold.write(tmp_path / "new", [bike, broken]), "--db", db, "--replace"
    )
    assert refused.status == 1
    assert "oops" in refused.err
    assert score(result("bike")) == 100


@pytest.mark.parametrize("together", [True, False])
def test_one_flow_id_in_two_compartments(load, result, cli, db, tmp_path, together):
    first = ecospold.write(tmp_path / "a", [process("a", makes("a", 1), emits("CO2", 1))])
    text = ecospold.ecospold2(process("b", makes("b", 1), emits("CO2", 1)))
    (tmp_path / "b.spold").write_text(text.replace(">air<", ">water<"))
    if not together:
        cli("import", first, "--db", db)
    paths = [first, tmp_path / "b.spold"][not together :]
    report = cli("import", *paths, "--db", db, "--json").json
    assert [problem["code"] for problem in report["problems"]] == ["conflicting_flow"]
    assert score(result("a")) == 1


def test_a_tiny_credit_does_not_excuse_a_loop_that_runs_backwards(load, cli, db):
    load(
        process("a", makes("a", 1), uses("b", 2), emits("CO2", 1)),
        process("b", makes("b", 1), uses("a", 1), uses("b", -1e-9), emits("CO2", 1)),
    )
    assert "uses more than it makes" in cli("result", "a", "--db", db).err


def test_a_cumulative_dataset_with_providers(load, result):
    load(
        process("total", makes("a", 1), uses("b", 1), emits("CO2", 101), kind=2),
        process("b", makes("b", 1), emits("CO2", 100)),
    )
    assert said(result("total"), "may be counted twice")


def test_a_renumbered_ecospold1_dataset(load, cli, db, tmp_path):
    mill = process("mill", makes("steel", 1))
    load(mill, version=1)
    text = ecospold.ecospold1(mill).replace('<dataset number="', '<dataset number="9')
    (tmp_path / "new.xml").write_text(text)
    report = cli("import", tmp_path / "new.xml", "--db", db, "--json").json
    assert [problem["code"] for problem in report["problems"]] == ["possible_duplicate"]


def test_a_market_whose_supplier_is_absent_is_cut_off(load, result):
    load(process("market", makes("a", 1), uses("a", 1, provider="gone@GLO")))
    assert [cut_off["name"] for cut_off in result("market")["cut_offs"]] == ["a"]


def test_a_process_that_overflows_is_left_out_alone(load, cli, db):
    load(process("vast", makes("a", 1e-300), emits("CO2", 1e300)), process("b", makes("b", 1)))
    report = cli("compute", "--db", db, "--json").json
    assert (report["results"], report["left_out"][0]["process"]["name"]) == (1, "vast")


def test_empty_and_undecodable_arguments(cli):
    assert "The query is empty" in cli("query", "").err
    assert "not valid text" in cli("result", "\udcff").err
