"""SIGKILL between any two commits, and in the middle of writing a file."""

import signal
import socket
import threading
from dataclasses import dataclass

import pytest

from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.databases.lifecycle import delete_database
from cradlegraph.api.services.importing.imports import import_files, import_readings
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.loaders import registry
from tests.api.faults.bikes import FLEET, OLD, OTHER, UPDATE, asker, census, kill_points, seen
from tests.api.faults.relay import Relay
from tests.api.faults.running import until

AS_OLD = {"bike": (6,), "mill": (2,)}
AS_OTHER = {"bike": (77,), "forge": (11,)}


@dataclass
class Case:
    command: tuple
    before: list
    after: list
    files: tuple = ()


CASES = {
    "first import": Case(("import",), [None, None], [AS_OLD, None], OLD),
    "update": Case(("import",), [AS_OLD, None], [{"bike": (20,), "mill": (5,)}, None], UPDATE),
    "replace": Case(("import", "--replace"), [AS_OLD, None], [AS_OTHER, None], OTHER),
    "dependent": Case(
        ("import", "--replace"), [AS_OLD, {"fleet": (60,)}], [AS_OTHER, {"fleet": (770,)}], OTHER
    ),
    "compute": Case(
        ("compute", "--inventories"),
        [{"bike": (15, 6, True), "mill": (5,)}, None],
        [{"bike": (15, 15, False), "mill": (5, 5, False)}, None],
    ),
}


@pytest.fixture
def kill_when(start, neo4j_address, outside_server):
    def run(condition, *arguments):
        def strike(number):
            if is_due := condition(number):
                until(lambda: victims)[0].process.kill()
            return is_due

        victims = []
        with Relay(neo4j_address.uri, strike) as relay:
            victims.append(start(*arguments, NEO4J_URI=relay.uri))
            assert victims[0].wait() == -signal.SIGKILL

    return run


@pytest.mark.parametrize("name", CASES)
def test_a_killed_write_is_whole_or_absent_and_a_rerun_clears_up(
    name, graph, neo4j_address, start, kill_when, archive, cli, db
):
    case, workspace = CASES[name], Workspace(graph)
    arguments = (*case.command, *([archive(*case.files)] if case.files else []), "--db")

    def prepare(own):
        if case.before[0]:
            import_files(workspace, [archive(*OLD)], own)
        if case.before[1]:
            import_files(workspace, [archive(FLEET, method=False)], f"{own}+", backgrounds=[own])
        if name == "compute":
            compute_database(workspace, own)
            import_files(workspace, [archive(UPDATE[1])], own)
        return own

    def state(own):
        return [seen(asker(graph), each) for each in (own, f"{own}+")]

    # An undisturbed run, with a reader looking in before every commit.
    prepare(db)
    states = []
    with Relay(neo4j_address.uri, lambda _: states.append(state(db))) as relay:
        start(*arguments, db, NEO4J_URI=relay.uri).succeeds()
    publishing = states.index(case.after)
    assert states == [case.before] * publishing + [case.after] * (relay.commits - publishing)
    tidy = census(graph, db, f"{db}+")

    early, late = range(1, publishing + 1), range(publishing + 1, len(states) + 1)
    for point in (*kill_points(early, name), *kill_points(late, name)):
        own = prepare(f"{db}-{point}")
        kill_when(point.__eq__, *arguments, own)
        assert state(own) == states[point - 1], point
        assert cli(*arguments, own).status == 0, point
        assert state(own) == case.after, point
        assert census(graph, own, f"{own}+") == tidy, point


def test_a_killed_first_import_is_cleared_though_its_name_is_never_used_again(
    kill_when, graph, archive, load, db
):
    kill_when(lambda _: len(census(graph, db)) > 2, "import", archive(*OLD), "--db", db)

    def is_cleared():  # Neo4j takes a moment to end the transactions of the dead.
        load(*OLD, into=f"{db}-other")
        return not census(graph, db)

    until(is_cleared)


def test_a_database_made_after_a_killed_deletion_is_not_taken_for_the_old_one(
    kill_when, serve, workspace, load, db
):
    load(*OLD)
    app = serve()
    assert seen(app.ask, db) == AS_OLD
    kill_when(lambda _: db not in workspace.view().databases, "delete", "--db", db, "--yes")
    assert load(*OTHER)["revision"] == 1
    assert seen(app.ask, db) == AS_OTHER
    delete_database(workspace, db)
    assert census(workspace.graph, db) == []


def test_an_import_that_lost_the_lock_on_its_background_publishes_nothing(
    neo4j_address, graph, archive, load, db
):
    load(*OLD)

    def readings():
        yield from registry.read([archive(FLEET, method=False)], Progress())
        relay.cut()

    with Relay(neo4j_address.uri) as relay:
        relayed = Graph(relay.uri, neo4j_address.username, neo4j_address.password)
        with pytest.raises(ConflictError, match="lost its lock"):
            import_readings(Workspace(relayed), readings(), "fleet", f"{db}+", backgrounds=[db])
        relayed.close()
    assert census(graph, f"{db}+") == []


def test_a_killed_export_keeps_the_old_file_and_its_remains_go_with_the_next(
    start, neo4j_address, load, cli, db, tmp_path
):
    load(*OLD)
    (folder := tmp_path / "exports").mkdir()
    (out := folder / "bikes.zip").write_text("earlier")
    arguments = ("export", "--db", db, "--format", "ecospold2", "--out", out)

    killed = threading.Event()

    def hold_once_writing():
        if any(folder.glob(".*/files")):
            killed.wait()

    with Relay(neo4j_address.uri, before_request=hold_once_writing) as relay:
        export = start(*arguments, NEO4J_URI=relay.uri)
        [partial] = until(lambda: list(folder.glob(".*/files")))
        assert cli("links", "--db", db, "--csv", folder / "links.csv").status == 0
        assert partial.exists(), "the unfinished file of a living process is left alone"
        export.kill()
        killed.set()
    assert out.read_text() == "earlier"
    assert cli(*arguments).status == 0
    assert sorted(path.name for path in folder.iterdir()) == ["bikes.zip", "links.csv"]


def test_the_upload_of_a_killed_app_goes_with_the_next(
    serve, outside_server, archive, db, tmp_path
):
    app = serve()
    with socket.create_connection(("127.0.0.1", app.http.base_url.port)) as client:
        head = f"POST /imports?database={db} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999"
        client.sendall(f"{head}\r\n\r\n".encode() + bytes(20_000))
        until(lambda: list((tmp_path / "tmp").rglob("upload")))
        app.command.kill()
    assert serve().upload(archive(*OLD), db).status_code == 200
    assert list((tmp_path / "tmp").iterdir()) == []
