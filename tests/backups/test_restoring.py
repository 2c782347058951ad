import errno
import io
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from cradlegraph.api.services.admin import backups
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.errors import ConflictError, InvalidDataError
from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.transaction import write_transaction
from cradlegraph.graph_model.store.revisions.view import View, readers_waiting
from tests.backups.files import FORMAT_1, lines_of, pack, rows_of
from tests.ecospold import emits, makes, process, score

pytestmark = pytest.mark.usefixtures("own_graph")

# Stops for good just before or just after the switch, with readers shut out.
STUCK_RESTORE = """
import sys, time
from cradlegraph.graph_model.store.backup.restore import _Staging
switch = _Staging.switch
def stuck(self):
    if sys.argv[1] == "after":
        switch(self)
    print("stuck", flush=True)
    time.sleep(600)
_Staging.switch = stuck
from cradlegraph.api.cli.main import main
main(sys.argv[2:])
"""


def mill(co2):
    return process("mill", makes("steel", 1), emits("CO2", co2))


class Waiting(Progress):
    def __init__(self):
        self.has_begun = threading.Event()

    def note(self, text):
        self.has_begun.set()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "all.backup"


def test_history_comes_back(cli, db, load, file):
    load(mill(1))
    load(mill(2))
    assert cli("backup", file).status == cli("restore", file, "--yes").status == 0
    [change] = cli("history", "diff", "mill", "--db", db, "--json").json["changes"]
    assert (change["before"], change["after"]) == ("1", "2")
    revisions = cli("history", "log", "--db", db, "--json").json["revisions"]
    assert all(entry["at"] for entry in revisions)


def test_everything_comes_back_and_strangers_are_left_alone(cli, graph, everything, wipe, file):
    cli("restore", FORMAT_1)
    graph.write(
        """MATCH (p:Cradlegraph:Process {name: 'ride'}), (a:Cradlegraph:Account {name: 'bo'})
        CREATE (p)-[:LATER {weight: -0.0}]->(n:Cradlegraph:Novel:Kind $node)-[:BY]->(a)
        SET n.when = datetime('2020-06-01T12:00:00.123456789+02:00'), n.day = date('2020-02-29'),
            n.there = datetime('2020-06-01T12:00[Europe/Zurich]'), n.at = time('12:00+01:00'),
            n.local = localdatetime('2020-06-01T12:00'), n.long = duration('P1M2DT3.5S')""",
        node={
            "uid": "novel",
            "odd `name`": "line\nbreak \u2028 \U0001f331 '\"",
            "floats": [1.0, 5e-324, 1e308, 0.1 + 0.2, float("inf"), float("nan")],
            "whole": -(2**63),
            "none": [],
            "raw": bytes(range(256)),
        },
    )
    times = """MATCH (n:Cradlegraph:Novel), (d:Cradlegraph:Database {name: 'own'})
        RETURN [t IN [n.when, n.there, n.local, n.at, n.long, d.changed_at] | toString(t)]"""
    before = everything(), graph.read(times)
    graph.write(
        """MATCH (a:Cradlegraph:Account {name: 'bo'})
        CREATE (:Cradlegraph:Session {uid: 'session/1'})-[:OPENS]->(a),
            (:Cradlegraph:Throttle {uid: 'throttle/1'}),
            (:Process:Stranger {database: 'own', uid: 'novel'})-[:EXCHANGE]->(:Flow:Stranger)"""
    )
    assert cli("backup", file, "--json").json["accounts"] == 2
    assert file.stat().st_mode & 0o777 == 0o600
    assert list(file.parent.iterdir()) == [file]
    assert cli("restore", file, "--yes").status == 0
    assert (everything(), graph.read(times)) == before
    wipe()
    assert cli("restore", file).status == 0
    assert everything() == before[0]
    strangers = "MATCH (a:Stranger)-->(b:Stranger) DETACH DELETE a, b RETURN count(*)"
    assert graph.write(strangers)[0][0] == 1


def test_nothing_is_lost_unasked(cli, load, db, everything, workspace, file, monkeypatch):
    load(mill(2))
    before = everything()
    for answer in ("", "n\n"):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        refused = cli("restore", FORMAT_1)
        assert (refused.status, f'1 database ("{db}")' in refused.err) == (1, True)
    with backups.open_backup(FORMAT_1, SILENT) as checked, pytest.raises(ConflictError):
        backups.restore_backup(workspace, checked)
    assert everything() == before

    file.write_text("mine")
    assert "--overwrite" in cli("backup", file).err
    assert "cannot be written" in cli("backup", file.parent / "no" / "folder").err

    def full(graph, draft, progress):
        draft.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(backups, "back_up", full)
        assert "disk is full" in cli("backup", file, "--overwrite").err
    assert file.read_text() == "mine"
    assert cli("backup", file, "--overwrite").status == 0
    assert file.stat().st_mode & 0o777 == 0o600

    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert cli("restore", FORMAT_1).status == 0
    assert db not in workspace.view().databases


def test_a_server_forgets_a_revision_that_recurs(cli, load, db, graph, file, tmp_path, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("cradlegraph.api.services.calculation.models._LARGE", 1)
    server = Workspace(graph, resident=True)
    load(mill(2))
    cli("backup", file)
    assert load(mill(3))["revision"] == 2
    assert find_result(server, "mill", db, Demand()).scores[1].score == 3
    assert list(tmp_path.glob("cache/systems/*"))
    cli("restore", file, "--yes")
    assert not list(tmp_path.glob("cache/systems/*"))
    assert load(mill(5))["revision"] == 2
    assert find_result(server, "mill", db, Demand()).scores[1].score == 5


def test_a_backup_waits_for_a_writer_and_leaves_out_leftovers(load, db, graph, file):
    load(mill(2))
    stage = """CREATE (:Cradlegraph:Novel
        {uid: $uid, database: $database, since: $revision})"""
    Revision(graph, "abandoned").write(stage, uid="never")
    waiting = Waiting()
    with ThreadPoolExecutor(1) as pool:
        with write_transaction(graph, db) as revision:
            revision.write(stage, uid="first")
            backing_up = pool.submit(backups.write_backup, Workspace(graph, waiting), file)
            assert waiting.has_begun.wait(60)
            revision.write(stage, uid="second")
            revision.publish()
        assert backing_up.result().databases == (db,)
    assert {row["uid"] for row in rows_of(lines_of(file), "Novel")} == {"first", "second"}


def test_readers_go_on_until_the_switch(load, db, graph, workspace):
    load(mill(2))
    seen = {}

    class Reading(Progress):
        @contextmanager
        def stage(self, title, total=None):
            yield lambda steps: None
            seen[title] = list(workspace.view().databases)

    with backups.open_backup(FORMAT_1, SILENT) as checked:
        backups.restore_backup(Workspace(graph, Reading()), checked, replace=True)
    assert seen["Restoring"] == [db]
    assert seen["Switching over"] == ["base", "own", "solar", "solar-ilcd", "works"]

    with ThreadPoolExecutor(1) as pool:
        with readers_waiting(graph):
            reading = pool.submit(View, graph)
            with pytest.raises(TimeoutError):
                reading.result(0.5)
            graph.write("MATCH (d:Cradlegraph:Database {name: 'own'}) SET d.revision = 77")
        assert reading.result().databases["own"].revision == 77


@pytest.mark.parametrize("moment", ["before", "after"])
def test_a_killed_restore_is_all_or_nothing(moment, cli, load, db, graph, file):
    load(mill(2))
    command = [sys.executable, "-c", STUCK_RESTORE, moment, "restore", FORMAT_1, "--yes"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as restorer:
        try:
            assert restorer.stdout.readline() == "stuck\n"
        finally:
            restorer.kill()
    name, database, expected = ("mill", db, 2) if moment == "before" else ("ride", "own", 7)
    assert score(cli("result", name, "--db", database, "--json").json) == pytest.approx(expected)
    assert len(cli("backup", file, "--json").json["databases"]) == (1 if moment == "before" else 5)
    assert not graph.read("MATCH (n:CradlegraphStaged|CradlegraphReplaced) RETURN n")


def test_a_file_that_changes_after_its_check(load, workspace, everything, file):
    load(mill(2))
    before, lines = everything(), lines_of(FORMAT_1)
    with backups.open_backup(pack(file, lines), SILENT) as checked:
        rows_of(lines, "EXCHANGE")[0][2]["amount"] = 99.0
        pack(file, lines)
        with pytest.raises(InvalidDataError, match="changed while"):
            backups.restore_backup(workspace, checked, replace=True)
    assert everything() == before
