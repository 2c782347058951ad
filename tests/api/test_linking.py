"""Each candidate emits a different amount, so a score shows which one was linked."""

import pytest

from tests.ecospold import co_product, emits, makes, process, score, uses


def plant(name, co2, *rows, **details):
    return process(name, makes("power", 1), emits("CO2", co2), *rows, **details)


def user(location="CH", **details):
    return process("user", makes("thing", 1), uses("power", 1, **details), location=location)


@pytest.fixture
def rule(graph, db):
    query = """MATCH (:Process {database: $db, name: 'user'})-[l:SUPPLIED_BY]->() RETURN l.rule"""
    return lambda: [row[0] for row in graph.read(query, db=db)]


@pytest.mark.parametrize("version", [1, 2])
def test_the_named_provider_wins(load, result, rule, version):
    candidates = plant("near", 1, location="CH"), plant("far", 2, location="CN")
    load(*candidates, user(provider="far@CN"), version=version)
    assert (score(result("user")), rule()) == (2, ["named"])


def test_ecospold1_names_a_provider_by_place(load, result, rule):
    consumer = process("user", makes("thing", 1), uses("power", 1, location="CN"), location="CH")
    load(plant("near", 1, location="CH"), plant("far", 2, location="CN"), consumer, version=1)
    assert (score(result("user")), rule()) == (2, ["named"])


def test_an_ecospold1_number_counts_only_where_the_names_agree(load, result):
    other = process("other", makes("gravel", 1), emits("CO2", 9))
    report = load(other, plant("plant", 1), user(provider="other@GLO"), version=1)
    assert (score(result("user")), report["problems"]) == (1, [])


@pytest.mark.parametrize("named", ["other@GLO", "absent@GLO"])
def test_a_named_provider_that_does_not_make_the_flow_is_replaced_and_said(
    load, result, rule, named
):
    other = process("other", makes("gravel", 1), emits("CO2", 9))
    report = load(other, plant("plant", 1), user(provider=named))
    assert [problem["code"] for problem in report["problems"]] == ["provider_replaced"]
    found = result("user")
    assert (score(found), rule()) == (1, ["only_supplier"])
    assert "instead of" in found["warnings"][0]


def test_a_reference_flow_beats_a_closer_co_product(load, result, rule):
    mill = process("mill", makes("pulp", 1), co_product("power", 1), emits("CO2", 9), location="CH")
    load(mill, plant("far", 2, location="CN"), user())
    assert (score(result("user")), rule()) == (2, ["reference_flow"])


def test_the_closest_place_beats_a_unit_process(load, result, rule):
    load(plant("europe", 1, location="RER", kind=2), plant("world", 2), user())
    assert (score(result("user")), rule()) == (1, ["location"])


def test_a_unit_process_beats_an_aggregated_one(load, result, rule):
    load(plant("a", 1, kind=2), plant("b", 2), user())
    assert (score(result("user")), rule()) == (2, ["unit_process"])


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_goes_to_the_most_typical_and_is_reported(load, result, rule, order):
    grids = [
        plant("a island", 1, uses("oil", 1)),
        plant("b mixed", 2, uses("oil", 0.4), uses("coal", 0.6)),
        plant("c coal", 3, uses("coal", 1)),
    ]
    assert load(*grids[::order], user())["ambiguous"] == 1
    found = result("user")
    assert (score(found), rule()) == (2, ["ambiguous"])
    [link] = found["ambiguous_links"]
    assert (link["provider"]["name"], link["candidates"]) == ("b mixed", 3)
    assert any("tie" in warning for warning in found["warnings"])


@pytest.mark.parametrize("order", [1, -1])
def test_a_perfect_tie_goes_to_the_first_by_name(load, result, order):
    load(*[plant("a", 1), plant("b", 2)][::order], user())
    assert score(result("user")) == 1


def test_a_market_does_not_supply_itself(load, result):
    market = process("market", makes("power", 1), uses("power", 1))
    load(market, plant("plant", 2, location="CH"))
    assert score(result("market")) == 2


def test_one_activity_with_two_products_is_two_processes(load, result, cli, db):
    load(
        process("chp", makes("heat", 1), uses("power", 0.5, provider="chp@GLO"), emits("CO2", 1)),
        process("chp", makes("power", 1), co_product("heat", 0), emits("CO2", 4)),
    )
    assert score(result("chp", "--product", "heat")) == 3
    assert "fits 2 records" in cli("result", "chp", "--db", db).err
