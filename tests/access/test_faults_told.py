"""Whom a fault tells where Neo4j is, and where the server keeps its files."""

import socket

import pytest

from cradlegraph.api.graphql import databases
from cradlegraph.api.services.calculation import compute
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.errors import ClusterError, DiskFullError, ServerError
from cradlegraph.graph_model.store.graph import Graph
from tests.access.databases import Planted, readings
from tests.access.visitors import serving

WHERE = "bolt://127.0.0.1"
QUERY = "{ databases { name } }"


@pytest.fixture
def breakable(neo4j_address):
    """A server's address, and a function after which it looks for Neo4j on a closed port."""
    graph = Graph(neo4j_address.uri, neo4j_address.username, neo4j_address.password)
    with socket.socket() as closed, serving(Workspace(graph)) as address:
        closed.bind(("127.0.0.1", 0))
        yield address, lambda: graph.move(f"{WHERE}:{closed.getsockname()[1]}", "no", "one")
    graph.close()


def told(visitor):
    answers = [visitor.get("/healthz"), visitor.post("/graphql", json={"query": QUERY})]
    assert [answer.status_code for answer in answers] == [503, 503]
    return [answer.text for answer in answers]


def test_only_the_lone_user_learns_where_neo4j_is(visit, breakable, caplog):
    address, cut = breakable
    alone, forwarded = visit(address), visit(address, headers={"X-Forwarded-For": "192.0.2.1"})
    alone.data(QUERY)
    cut()
    assert all(WHERE in text for text in told(alone))
    assert not any(WHERE in text for text in told(forwarded))
    assert WHERE in caplog.text


def test_with_accounts_no_one_does(visit, ada, breakable):
    address, cut = breakable
    stranger = visit(address)
    stranger.data(QUERY)
    cut()
    texts = [*told(stranger), stranger.sign_in("ada").text]
    assert not any(WHERE in text or "NEO4J_URI" in text for text in texts)


def test_a_fault_in_a_field_or_a_job(ada, signed_in, workspace, db, monkeypatch):
    grace = signed_in("grace", "provider")
    import_readings(workspace, readings(Planted(db, "private", "ilmenite", "1")), "", db)
    ada.data(f'mutation {{ setAccess(database: "{db}", add: ["grace"]) {{ name }} }}')
    for kind in (ServerError, ClusterError, DiskFullError):

        def fail(*_, kind=kind):
            raise kind("It happened at /the/place.")

        monkeypatch.setattr(databases, "contents", fail)
        monkeypatch.setattr(compute, "database_model", fail)
        for visitor in (ada, grace):
            job = visitor.data(f'mutation {{ startCompute(database: "{db}") {{ id }} }}')
            for answer in (
                visitor.finish(job["startCompute"]["id"]),
                visitor.ask(f'{{ database(name: "{db}") {{ contents {{ flows }} }} }}'),
                visitor.ask(f'mutation {{ compute(database: "{db}") {{ results }} }}'),
            ):
                assert kind.code in str(answer)
                assert ("/the/place" in str(answer)) == (visitor is ada)
