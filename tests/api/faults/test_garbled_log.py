"""What Neo4j makes of a garbled log depends on the byte at which the disk was full.

So this test has a store of its own, with fixed contents.
"""

import os
import signal
from contextlib import closing

import pytest

from cradlegraph.graph_model.errors import HaltedError
from cradlegraph.graph_model.server.managed import ManagedServer
from cradlegraph.graph_model.store.graph import Graph
from tests.api.faults.running import until
from tests.neo4j_server import USER_CACHE


@pytest.fixture
def server(disk):
    server = ManagedServer(disk.require().path, USER_CACHE)
    yield server
    server.stop()


def connected(server):
    address = server.start()
    return closing(Graph(address.uri, address.username, address.password))


def test_a_log_that_a_clean_stop_garbled_is_explained_and_repaired(
    disk, server, start, monkeypatch
):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    home = {"CRADLEGRAPH_HOME": disk.path, "CRADLEGRAPH_CACHE": USER_CACHE}
    with connected(server) as graph:
        graph.write("CREATE (:Cradlegraph {uid: 'saved', since: 1})")
        with disk.full(but=20_000), pytest.raises(HaltedError):
            graph.write("UNWIND range(1, 5000) AS n CREATE (:Cradlegraph {since: n})")
    os.kill(server.status().pid, signal.SIGTERM)
    until(lambda: not server.status().is_running)
    command = start("databases", **home)
    assert (command.wait(), "server start --repair" in command.err) == (1, True), command.err
    start("server", "start", "--repair", **home).succeeds()
    with connected(server) as graph:
        nodes = [row[0] for row in graph.read("MATCH (n) RETURN properties(n)")]
    assert nodes == [{"uid": "saved", "since": 1}]
