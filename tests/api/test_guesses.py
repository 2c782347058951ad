"""A guess has the same measure wherever it is asked for."""

import asyncio
import csv

import pytest

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.compute.calculation import demand, stored_results
from tests.ecospold import emits, makes, process, uses

# One maker of steel draws on a process that nothing else needs.
STEELWORKS = (
    process("steel 0", makes("steel", 1), emits("CO2", 3)),
    process("steel 1", makes("steel", 1), emits("CO2", 1)),
    process("steel 2", makes("steel", 1), uses("coke", 2)),
    process("coking", makes("coke", 1), emits("CO2", 4)),
)
BRACKET = process("bracket", makes("bracket", 1), uses("steel", 2), emits("CO2", 4))
SHELF = process("shelf", makes("shelf", 1000, "g"), uses("bracket", 2), emits("CO2", 10))
SCORES = "scores { category score guessedShare low high }"


@pytest.fixture
def ask(graph, db):
    """Asks a server about the shelf."""
    server = Workspace(graph, resident=True)

    def run(fields):
        query = f'{{ database(name: "{db}") {{ process(id: "shelf") {{ {fields} }} }} }}'
        answer = asyncio.run(schema.execute(query, context_value={"workspace": server}))
        assert not answer.errors
        return answer.data["database"]["process"]

    return run


def figures(scores, share="guessed_share"):
    [row] = [row for row in scores if row["category"] == "warming"]
    return [float(row[name]) for name in ("score", share, "low", "high")]


@pytest.mark.parametrize("in_background", [(), STEELWORKS, (*STEELWORKS, BRACKET)])
def test_every_surface_gives_the_same_range(load, result, cli, ask, db, tmp_path, in_background):
    options = ("--background", f"{db}-base") if in_background else ()
    if in_background:
        load(*in_background, into=f"{db}-base")
    load(*(p for p in (*STEELWORKS, BRACKET, SHELF) if p not in in_background), options=options)
    expected = pytest.approx([0.03, 0.4, 0.022, 0.05])
    assert figures(result("shelf")["scores"]) == expected
    cli("compute", "--db", db, "--csv", tmp_path / "scores.csv")
    with (tmp_path / "scores.csv").open() as file:
        assert figures(row for row in csv.DictReader(file) if row["name"] == "shelf") == expected
    more = 'choices: {amounts: [{process: "coking", flow: "CO2", amount: 4}]}'
    fields = "result", f"scenario: result({more})", "storedResults"
    shelf = ask(" ".join(f"{field} {{ {SCORES} }}" for field in fields))
    for answer in (shelf["result"], shelf["scenario"], *shelf["storedResults"]):
        assert figures(answer["scores"], "guessedShare") == expected


def test_a_query_pays_only_for_what_it_selects(load, ask, monkeypatch):
    load(*STEELWORKS, BRACKET, SHELF)
    assert ask("result { assumptions { kind } }")["result"]["assumptions"] == [{"kind": "TIE"}]
    monkeypatch.delattr(demand, "Ranking")
    assert ask(f"result {{ {SCORES} }}")
    monkeypatch.delattr(demand, "measure")
    assert ask("result { scores { score } }")


def test_one_method_alone(load, ask, workspace, db):
    load(*STEELWORKS, BRACKET, SHELF)
    compute_database(workspace, db, method="Paper")
    shelf = ask('result(method: "Paper") { scores { method } } storedResults { scores { method } }')
    assert [shelf["result"]] == shelf["storedResults"] == [{"scores": [{"method": "Paper"}] * 2}]


def test_results_by_earlier_rules_are_stale_and_have_no_range(load, ask, cli, db, monkeypatch):
    load(*STEELWORKS, BRACKET, SHELF)
    monkeypatch.setattr(stored_results, "RULES", 0)
    cli("compute", "--db", db)
    [stored] = ask("storedResults { isStale scores { low } }")["storedResults"]
    assert (stored["isStale"], stored["scores"][0]) == (True, {"low": None})


def test_a_change_to_a_provider_that_was_not_picked_makes_a_range_stale(load, ask, workspace, db):
    load(*STEELWORKS, BRACKET, SHELF)
    compute_database(workspace, db)
    set_amount(workspace, db, "coking", 1, 5)
    shelf = ask(f"storedResults {{ isStale }} result {{ {SCORES} }}")
    assert shelf["storedResults"] == [{"isStale": True}]
    assert figures(shelf["result"]["scores"], "guessedShare")[3] == pytest.approx(0.058)


def test_a_finding_in_a_background(load, result, db):
    load(process("furnace", makes("steel", 1), emits("Carbon dioxide", 120)), into=f"{db}-base")
    load(
        process("nail", makes("nail", 1), uses("steel", 1)), options=("--background", f"{db}-base")
    )
    [finding] = result("nail")["assumptions"]
    assert (finding["process"]["name"], finding["is_foreground"]) == ("furnace", False)
