"""What an import stores and reports of linking. The rules are tested in `tests/compute/linking`."""

import pytest

from tests.ecospold import co_product, emits, makes, process, score, uses


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_is_stored_with_its_rule_and_reported(load, result, graph, db, order):
    plants = [process(n, makes("power", 1), emits("CO2", co2)) for n, co2 in (("a", 1), ("b", 2))]
    report = load(*plants[::order], process("user", makes("thing", 1), uses("power", 1)))
    assert report["ambiguous"] == 1
    query = "MATCH (:Process {database: $db, name: 'user'})-[l:SUPPLIED_BY]->() RETURN l.rule"
    assert [row[0] for row in graph.read(query, db=db)] == ["ambiguous"]
    thing = result("user")
    [link] = thing["ambiguous_links"]
    assert (score(thing), link["provider"]["name"], link["candidates"]) == (1, "a", 2)


def test_one_activity_with_two_products_is_two_processes(load, result, cli, db):
    load(
        process("chp", makes("heat", 1), uses("power", 0.5, provider="chp@GLO"), emits("CO2", 1)),
        process("chp", makes("power", 1), co_product("heat", 0), emits("CO2", 4)),
    )
    assert score(result("chp", "--product", "heat")) == 3
    assert "fits 2 records" in cli("result", "chp", "--db", db).err
