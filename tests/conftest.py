import itertools
import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from cradlegraph.api.cli.main import main
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.schema import prepare
from tests import ecospold

pytest_plugins = ["tests.neo4j_server", "tests.tiers"]
_numbers = itertools.count(1)


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("CRADLEGRAPH_CORPUS")
    if not folder:
        pytest.skip("set CRADLEGRAPH_CORPUS to the folder of public test databases")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def graph(neo4j_address):
    graph = Graph(neo4j_address.uri, neo4j_address.username, neo4j_address.password)
    prepare(graph)
    yield graph
    graph.close()


@pytest.fixture
def workspace(graph):
    return Workspace(graph)


@pytest.fixture
def db(request):
    """A database name that no other test uses. Those that begin with it go when the test ends."""
    name = f"test-{next(_numbers)}"
    graph = request.getfixturevalue("graph") if "neo4j_address" in request.fixturenames else None
    yield name
    if graph:  # Hundreds of them would slow every later request.
        graph.write(
            """MATCH (d:Cradlegraph:Database) WHERE d.name =~ $names WITH d, d.name AS name
            CALL (name) { MATCH (n:Cradlegraph {database: name}) DETACH DELETE n }
            DETACH DELETE d""",
            names=rf"{name}(\D.*)?",
        )


@pytest.fixture
def outside_server(neo4j_address, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", neo4j_address.uri)
    monkeypatch.setenv("NEO4J_USERNAME", neo4j_address.username)
    monkeypatch.setenv("NEO4J_PASSWORD", neo4j_address.password)
    monkeypatch.delenv("NEO4J_DATABASE", raising=False)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(outside_server, capsys):
    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def load(cli, db, tmp_path):
    """Imports processes into `db` through the command line, and returns the report."""

    def run(*processes, version=2, method=True, options=(), into=db):
        folder = tmp_path / f"import-{next(_numbers)}"
        ecospold.write(folder, processes, version, method=method)
        return cli("import", folder, "--db", into, "--json", *options).json

    return run


@pytest.fixture
def toml(tmp_path):
    def write(text):
        path = tmp_path / f"definition-{next(_numbers)}.toml"
        path.write_text(text, "utf-8")
        return path

    return write


@pytest.fixture
def result(cli, db):
    return lambda process, *options: cli("result", process, "--db", db, "--json", *options).json
