"""A managed Neo4j of these tests' own is killed, or its disk filled, under a running app."""

import os
import signal
import socket
from urllib.parse import urlsplit

import pytest

from cradlegraph.graph_model.server.managed import ManagedServer
from cradlegraph.graph_model.store.graph import Graph
from tests.api.faults.bikes import OLD, OTHER, census, filler, kill_points, seen
from tests.api.faults.relay import Relay
from tests.api.faults.running import until
from tests.neo4j_server import USER_CACHE

AS_OLD = {"bike": (6,), "mill": (2,)}
AS_OTHER = {"bike": (77,), "forge": (11,)}


@pytest.fixture(scope="module")
def server(disk):
    server = ManagedServer(disk.path, USER_CACHE)
    try:
        server.start()
        yield server
    finally:
        server.stop()


@pytest.fixture
def app(server, disk, serve, monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    monkeypatch.setenv("CRADLEGRAPH_HOME", str(disk.path))
    monkeypatch.setenv("CRADLEGRAPH_CACHE", str(USER_CACHE))
    return serve()


def outside(address, uri=None):
    return {"NEO4J_URI": uri or address.uri, "NEO4J_PASSWORD": address.password}


def kill(server):
    port = urlsplit(server.status().uri).port
    os.kill(server.status().pid, signal.SIGKILL)

    def port_is_free():
        try:
            return socket.create_server(("127.0.0.1", port))
        except OSError:
            return None

    return until(port_is_free)


def says_unavailable(app, words):
    health = app.health()
    assert (health.status_code, health.json()["code"]) == (503, "NEO4J_UNAVAILABLE")
    [error] = app.answer("{ databases { name } }")["errors"]
    assert error["extensions"]["code"] == "NEO4J_UNAVAILABLE"
    assert words in error["message"]


def held(server, db):
    address = server.start()
    graph = Graph(address.uri, address.username, address.password)
    try:
        return census(graph, db)
    finally:
        graph.close()


def test_neo4j_is_killed_under_an_import_and_the_apps_carry_on(
    server, app, serve, start, archive, db
):
    other = serve(**outside(address := server.start(), address.uri.replace("bolt", "neo4j")))
    replace = ("import", archive(*OTHER), "--replace", "--db")
    app.upload(archive(*OLD), db).raise_for_status()
    states = []
    with Relay(address.uri, lambda _: states.append(seen(app.ask, db))) as relay:
        start(*replace, db, **outside(address, relay.uri)).succeeds()

    for point in kill_points(range(1, len(states) + 1), "neo4j"):
        own = f"{db}-{point}"
        app.upload(archive(*OLD), own).raise_for_status()
        assert seen(other.ask, own) == AS_OLD

        def strike(number, point=point):
            if number == point:
                kill(server).close()

        with Relay(address.uri, strike) as relay:
            importer = start(*replace, own, **outside(address, relay.uri))
            status = importer.wait()
        # Its status says whether it published.
        assert (status, states[point - 1]) in ((1, AS_OLD), (0, AS_OTHER)), importer.err
        says_unavailable(other, "does not answer")
        says_unavailable(app, "being started again")
        until(lambda: app.health().is_success)
        assert other.health().is_success
        assert seen(app.ask, own) == seen(other.ask, own) == states[point - 1], point
        other.upload(replace[1], own, replace=True).raise_for_status()
        assert seen(app.ask, own) == AS_OTHER
        assert held(server, own) == held(server, db), point


def test_a_full_store_is_explained_and_work_resumes_once_there_is_room(
    disk, server, app, start, archive, db
):
    disk.require()
    app.upload(archive(*OLD), db).raise_for_status()
    release = archive(*OTHER, *filler(40))
    with disk.full():
        refused = app.upload(release, db, replace=True)
        assert (refused.status_code, "disk is full" in refused.json()["message"]) == (503, True)
        says_unavailable(app, "disk is full")
        command = start("databases")
        assert (command.wait(), "disk is full" in command.err) == (1, True)
    until(lambda: app.health().is_success)
    assert seen(app.ask, db) == AS_OLD
    app.upload(release, db, replace=True).raise_for_status()
    assert seen(app.ask, db)["bike"] == (77,)


@pytest.mark.skipif("CRADLEGRAPH_KILL_POINTS" not in os.environ, reason="only in a wide sweep")
def test_the_app_follows_neo4j_to_another_port(server, app, archive, db):
    app.upload(archive(*OLD), db).raise_for_status()
    before = server.status().uri
    kill(server).close()
    # Bound but not listening, so that the app is refused at once.
    with socket.socket() as squatter:
        squatter.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        squatter.bind(("127.0.0.1", urlsplit(before).port))
        squatter.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
        until(lambda: app.health().is_success)
    assert server.status().uri != before
    assert seen(app.ask, db) == AS_OLD
