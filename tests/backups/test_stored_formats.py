"""Every release must open the backup of every earlier format. generate.py has their data.

With methane at 30, a kg of the forge's steel warms by 0.1 x 30 = 3, and the mill's by 2.
The bike emits 1 and takes 3 kg, pinned to the forge: 1 + 3 x 3 = 10, or from the mill 7.
A ride takes half a bike and 4 kWh at 0.5: 5 + 2 = 7, or with the mill 3.5 + 2 = 5.5.
The kilns emit 600 g and 200 g, which is 400 g on average. A retired one emitted 900 g.
"""

from pathlib import Path

import pytest

from cradlegraph.api.services.admin.sign_in import sign_in
from cradlegraph.graph_model.store.migrations import format_version
from tests.backups.generate import PASSWORD
from tests.ecospold import score

STORED = """{ database(name: "%s") { process(id: "%s") {
    storedResults { isStale scores { category score } inventory { name amount } } } } }"""
DRAFTS = '{ database(name: "works") { drafts { nodes { id state comments { text } } } } }'


@pytest.mark.parametrize("version", range(1, format_version() + 1))
def test_a_stored_backup_gives_the_figures_on_paper(version, own_graph, cli, workspace):
    found = cli("restore", Path(__file__).with_name(f"format-{version}.backup"), "--json").json
    assert found["format_version"] == version
    assert found["databases"] == ["base", "own", "solar", "solar-ilcd", "works"]

    def result(process, *options, db="own"):
        return cli("result", process, "--db", db, "--json", *options).json

    def stored(db, process):
        answer = cli("query", STORED % (db, process)).json
        [only] = answer["data"]["database"]["process"]["storedResults"]
        return only

    assert score(result("ride")) == pytest.approx(7)
    assert score(result("outing")) == pytest.approx(10 * 7)
    local = result("ride", "--scenario", "local")
    assert (score(local), score(local, "mining")) == pytest.approx((5.5, 0.5 * 3 * 1.5))
    assert score(result("whole bike")) == pytest.approx(10)
    assert '"stale_because": "' not in cli("system", "list", "--db", "own", "--json").out

    ride = stored("own", "ride")
    # Release 0.1.0 calculated by other rules of allocation and formulas.
    assert (score(ride), ride["isStale"]) == (pytest.approx(7), version == 1)
    assert {row["name"]: row["amount"] for row in ride["inventory"]} == pytest.approx(
        {"CO2": 0.5 + 2, "methane": 0.5 * 3 * 0.1}
    )
    # The panel's 20 g became 40 g after `compute`, in one database of the two.
    panel = stored("solar", "panel")
    assert (score(panel, "GWP100"), panel["isStale"]) == (pytest.approx(0.02), True)
    assert score(result("panel", db="solar"), "GWP100") == pytest.approx(0.04)
    assert score(result("panel", db="solar-ilcd"), "GWP100") == pytest.approx(0.02)

    assert sign_in(workspace, "bo", PASSWORD, "127.0.0.1")
    assert [token["label"] for token in cli("token", "list", "--json").json["tokens"]] == [
        "fixture"
    ]
    assert cli("access", "--db", "own", "--json").json["members"] == ["bo"]
    assert cli("access", "--db", "base", "--json").json["visibility"] == "public"

    # It takes further writes, and the pin still decides.
    assert cli("relink", "--db", "own").status == 0
    assert score(result("ride")) == pytest.approx(7)

    def works(*arguments):
        return cli(*arguments, "--db", "works", "--json").json

    assert score(works("result", "any kiln"), "GWP100") == pytest.approx(0.4)
    assert works("policy") == {"profile": "general", "reviewed_only": True, "review_years": 2}
    assert "monthly" in str(works("feed", "list"))
    assert "Pulled down" in str(works("history", "versions", "spare"))
    drafts = cli("query", DRAFTS).json["data"]["database"]["drafts"]["nodes"]
    assert [(own["state"], own["comments"]) for own in drafts] == [
        ("APPROVED", [{"text": "Low, but right"}])
    ]
    works("draft", "publish", drafts[0]["id"])
    assert score(works("result", "planned"), "GWP100") == pytest.approx(0.1)
    works("draft", "publish", works("history", "restore", "spare")["id"], "--unreviewed")
    assert score(works("result", "spare"), "GWP100") == pytest.approx(0.9)
