import asyncio

import pytest

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import AmountChange, Choices
from tests.compute.modelling.kettles import GRID, KETTLE, STEEL, WIND
from tests.ecospold import co_product, emits, makes, process, score


def test_choices_from_a_file(load, cli, db, toml, result):
    load(GRID, WIND, STEEL, KETTLE)
    swap = toml('choices.swaps = [{replaces = "grid", provider = "wind"}]')
    windy = result("factory", "--choices", swap)
    assert (score(windy), windy["changes"][0]["has_effect"]) == (pytest.approx(2.25), True)
    assert score(result("factory")) == pytest.approx(7)
    refused = cli("result", "factory", "--choices", toml("choices.swap = []"), "--db", db)
    assert (refused.status, 'The nearest is "swaps"' in refused.err) == (1, True)


def test_a_saved_scenario_leaves_the_data_and_its_results_as_they_are(load, cli, db, graph):
    load(GRID, WIND, STEEL, KETTLE)
    cli("compute", "--db", db)
    context = {"workspace": Workspace(graph, resident=True)}
    saving = """mutation($db: String) { saveScenario(database: $db, scenario: {name: "Wind",
        choices: {swaps: [{replaces: "grid", provider: "wind"}]}}) { name } }"""
    assert not asyncio.run(schema.execute(saving, {"db": db}, context)).errors
    query = """query($db: String) { database(name: $db) { revision process(id: "factory") {
        storedResults { isStale }
        analysis(scenario: "wind", measure: {category: "warming"}, choices: {amounts: [
            {process: "factory", flow: "steel", amount: 1}]}) { total tree(depth: 1) { total } }
        } } }"""
    answer = asyncio.run(schema.execute(query, {"db": db}, context)).data["database"]
    assert (answer["revision"], answer["process"]["storedResults"]) == (1, [{"isStale": False}])
    assert [node["total"] for node in answer["process"]["analysis"]["tree"]] == pytest.approx(
        [1.15, 1.1, 0.05]
    )
    both = cli("scenario", "compare", "factory", "--scenario", "Wind", "--db", db, "--json").json
    assert [score(both[side]["result"]) for side in ("before", "after")] == pytest.approx([7, 2.25])
    assert cli("delete", "--db", db, "--yes").status == 0
    assert not graph.read("MATCH (s:Scenario {database: $db}) RETURN s", db=db)


def test_a_server_tells_its_cached_models_apart(load, db, graph):
    chp = process("chp", makes("heat", 3, "MJ"), co_product("power", 1, "MJ"), emits("CO2", 1))
    load(GRID, WIND, chp)
    server = Workspace(graph, resident=True)
    physical, credited = AllocationMethod.PHYSICAL, AllocationMethod.SUBSTITUTION
    doubled = Choices(amounts=(AmountChange("chp", "CO2", 2),))
    tripled = Choices(amounts=(AmountChange("chp", "CO2", 3),))
    for demand, expected in 2 * [
        (Demand(allocation=physical), 1 / 4),
        (Demand(allocation=credited), 0.8 / 3),
        (Demand(allocation=physical, choices=doubled), 2 / 4),
        (Demand(allocation=physical, choices=tripled), 3 / 4),
        (Demand(allocation=credited, choices=doubled), 1.8 / 3),
    ]:
        assert find_result(server, "chp", db, demand).scores[1].score == pytest.approx(expected)
