"""The node classes give the schema, and store single records without neomodel's own connection."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from cradlegraph.graph_model.errors import ConflictError, NotFoundError, ServerError
from cradlegraph.graph_model.records.access import ANONYMOUS
from cradlegraph.graph_model.records.curation.feed import Feed, FeedRun
from cradlegraph.graph_model.records.study.choices import Scenario
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.revisions.view import View
from cradlegraph.graph_model.store.unversioned import accounts, feeds
from cradlegraph.graph_model.store.unversioned.scenarios import (
    delete_scenario,
    put_scenario,
    scenarios,
)
from tests.ecospold import emits, makes, process

KEYED = """Process Flow Technology Source Actor Location Sector ImpactMethod ImpactCategory
    MasterData Parameter QualitySystem"""
# A program with a Neo4j driver and neomodel classes of its own, whose names are also ours.
OTHER_PROGRAM = """
import neomodel
from cradlegraph.graph_model.nodes.catalogue import NODE_CLASSES
from cradlegraph.graph_model.store.connection import connect
from cradlegraph.graph_model.store.unversioned import accounts

class Holds(neomodel.StructuredRel):
    pass

class Account(neomodel.StructuredNode):
    boxes = neomodel.RelationshipTo("Account", "CONTAINS", model=Holds)

with connect() as graph:
    before = accounts.accounts(graph)
    assert neomodel.db.driver is None
    neomodel.db.set_connection(driver=graph.driver)
    schema = neomodel.db.list_indexes()
    neomodel.db.install_all_labels()
    assert len(neomodel.db.list_indexes()) == len(schema)
    theirs = Account().save()
    try:
        assert accounts.accounts(graph) == before
        assert theirs in Account.nodes.all()
    finally:
        theirs.delete()
"""
IMPORTS_OF_COMMANDS = """
import sys
from cradlegraph.api.cli.main import main
for command in (["result", "mill"], ["search", "mill"], ["databases"]):
    try:
        main(command if command == ["databases"] else [*command, "--db", sys.argv[1]])
    except SystemExit as stopped:
        assert stopped.code == 0, command
    assert "neomodel" not in sys.modules, command
"""


@pytest.fixture
def state(load, graph, db):
    load(process("mill", makes("steel", 1), emits("CO2", 2)))
    return View(graph).databases[db]


def stored(graph, db, label):
    query = f"MATCH (n:Cradlegraph:{label} {{database: $db}}) RETURN labels(n), properties(n)"
    [(labels, properties)] = graph.read(query, db=db)
    assert sorted(labels) == ["Cradlegraph", label]
    return properties


def test_the_schema_is_that_of_format_1(graph):
    composite = [(label, "key") for label in KEYED.split()]
    composite += [("Process", "id"), ("Flow", "id"), ("Calculation", "allocation")]
    expected = {
        f"cradlegraph_{label.lower()}_{name}": ([label], ["database", name])
        for label, name in composite
    }
    expected |= {f"cradlegraph_{name}": (["Cradlegraph"], [name]) for name in ("uid", "database")}
    indexes = graph.read("SHOW RANGE INDEXES YIELD name, labelsOrTypes, properties")
    assert {name: (labels, names) for name, labels, names in indexes} == expected
    constraints = graph.read("SHOW CONSTRAINTS YIELD name, type")
    assert [row.values() for row in constraints] == [["cradlegraph_uid", "UNIQUENESS"]]


def test_a_saved_scenario_replaces_the_old_one_and_stores_nothing_empty(graph, db, state):
    put_scenario(graph, state, Scenario("Wind", "More of it"))
    put_scenario(graph, state, Scenario("wind"))
    uid = f"scenario/{state.database_id}/wind"
    assert stored(graph, db, "Scenario") == {"uid": uid, "database": db, "name": "wind"}


def test_a_saved_feed_keeps_its_source_and_digests(graph, db, state):
    feeds.put_feed(graph, state, Feed("f", db), "https://example.org/é", {"process": {"é": "1"}})
    feed = Feed("f", db, last_run=FeedRun("2020"))
    feeds.put_feed(graph, state, feed)
    properties = stored(graph, db, "Feed")
    assert properties.pop("last_run").startswith('{"at":"2020","failure":"",')
    assert properties == {
        "uid": f"feed/{state.database_id}/f",
        "database": db,
        "name": "f",
        "is_complete": False,
        "source": "https://example.org/é",
        "handled": '{"process":{"é":"1"}}',
    }
    assert feeds.feeds(View(graph), db) == [feed]


def test_a_deleted_database_takes_no_scenario(cli, graph, db, state):
    assert cli("delete", "--db", db, "--yes").status == 0
    with pytest.raises(ConflictError, match="deleted or restored"):
        put_scenario(graph, state, Scenario("late"))
    assert not graph.read("MATCH (n:Cradlegraph {database: $db}) RETURN n", db=db)


def test_a_view_checks_access_to_single_records(graph, db, state):
    view = View(graph)
    view.viewer = ANONYMOUS
    with pytest.raises(NotFoundError):
        scenarios(view, db)


def test_other_peoples_single_records_are_left_alone(graph, db, state):
    uid = f"scenario/{state.database_id}/theirs"
    graph.write("CREATE (:Scenario:Theirs {uid: $uid, name: 'theirs'})", uid=uid)
    assert scenarios(View(graph), db) == []
    delete_scenario(graph, state, "theirs")
    assert graph.write("MATCH (n:Theirs) DELETE n RETURN count(*)")[0][0] == 1


def test_each_thread_uses_the_graph_that_it_is_given(graph, db, state, neo4j_address):
    login = neo4j_address.uri, neo4j_address.username, neo4j_address.password
    with (
        closing(Graph(*login, "neo4j")) as second,
        closing(Graph(*login, "absent")) as misnamed,
        ThreadPoolExecutor(4) as pool,
    ):
        names = [f"s{number:02}" for number in range(20)]
        saving = [
            pool.submit(put_scenario, chosen, state, Scenario(name))
            for chosen, name in zip([graph, second] * 10, names, strict=True)
        ]
        with pytest.raises(ServerError, match="absent"):
            pool.submit(accounts.accounts, misnamed).result()
        for job in saving:
            job.result()
    assert [scenario.name for scenario in scenarios(View(graph), db)] == names


@pytest.mark.usefixtures("graph", "outside_server")
def test_another_program_keeps_its_own_neomodel():
    subprocess.run([sys.executable, "-c", OTHER_PROGRAM], check=True)


def test_commands_without_single_records_do_not_load_neomodel(db, state):
    subprocess.run([sys.executable, "-c", IMPORTS_OF_COMMANDS, db], check=True)
