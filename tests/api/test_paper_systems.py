"""Systems that are worked out on paper, through the commands. `tests/compute` has many more."""

import csv

import pytest

from tests.ecospold import amounts, co_product, emits, extracts, makes, process, score, uses


def approx(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("version", [1, 2])
def test_the_options_and_keys_of_a_result(load, result, version):
    outputs = makes("flour", 8), co_product("bran", 2)
    report = load(
        process("mill", *outputs, uses("power", 10, "MJ"), uses("sacks", 5), extracts("ore", 4)),
        process("plant", makes("power", 1, "MJ"), emits("CO2", 0.1), emits("CO2", 0.1)),
        version=version,
    )
    assert (report["exchanges"], report["linked"], report["cut_off"]) == (8, 1, 1)
    # By mass, 500 g of the 10 kg carry a twentieth.
    demand = ("--product", "bran", "--amount", 500, "--unit", "g", "--allocation", "physical")
    bran = result("mill", *demand)
    assert (bran["amount"], bran["unit"], score(bran)) == (500, "g", approx(0.1))
    assert amounts(bran) == approx({"CO2": 0.1, "ore": 0.2})
    supplied = {row["product"]["name"]: row["amount"] for row in bran["products"]}
    assert supplied == approx({"bran": 0.5, "power": 0.5})
    [sacks] = bran["cut_offs"]
    assert (sacks["name"], sacks["direction"], sacks["amount"]) == ("sacks", "input", approx(0.25))


def test_inventories_are_stored_where_there_are_no_elementary_flows(load, cli, db):
    load(process("idea", makes("idea", 1, "unit")))
    assert cli("compute", "--db", db, "--inventories", "--json").json["results"] == 1


def test_a_bad_loop_is_named_and_marked(load, cli, db, tmp_path):
    load(
        process("hen", makes("hen", 1), uses("egg", 10), emits("CO2", 1)),
        process("nest", makes("egg", 1), uses("hen", 0.1)),
        process("baker", makes("cake", 1), uses("egg", 2)),
        process("well", makes("water", 1), emits("CO2", 3)),
    )
    refused = cli("result", "hen", "--db", db)
    assert (refused.status, refused.out) == (1, "")
    assert all(word in refused.err for word in ('"hen"', '"nest"', "singular"))

    report = cli("compute", "--db", db, "--json", "--csv", tmp_path / "scores.csv").json
    assert {caveat["process"]["name"] for caveat in report["left_out"]} == {"hen", "nest"}
    with (tmp_path / "scores.csv").open() as file:
        marks = {row["name"]: row["left_out"] for row in csv.DictReader(file)}
    assert marks == {"baker": "1", "well": "0"}


def test_a_process_without_a_product_is_kept_and_named(load, result, cli, db):
    report = load(
        process("nothing", uses("power", 1, "MJ")),
        process("user", makes("thing", 1), uses("gift", 1, provider="nothing@GLO")),
        process("plant", makes("power", 1, "MJ"), emits("CO2", 0.2)),
    )
    assert report["processes"] == 3
    codes = [problem["code"] for problem in report["problems"]]
    assert codes == ["no_reference_flow", "provider_missing"]
    refused = cli("result", "nothing", "--db", db)
    assert refused.status == 1
    assert '"nothing"' in refused.err
    assert [cut_off["name"] for cut_off in result("user")["cut_offs"]] == ["gift"]
