import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.importing.imports import import_files
from cradlegraph.graph_model.errors import ConflictError, FormatVersionError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.transaction import write_transaction
from cradlegraph.graph_model.store.schema import prepare
from tests import ecospold
from tests.ecospold import emits, makes, process, score, uses

BIKE = process("bike", makes("bike", 1), uses("steel", 3), location="CH")
OLD = (BIKE, process("mill", makes("steel", 1), emits("CO2", 2)))
NEW = (BIKE, process("forge", makes("steel", 1), emits("methane", 1), location="CH"))

# Stops for good at the last moment before publishing, with every batch committed.
STUCK_IMPORT = """
import sys, time
from cradlegraph.graph_model.store.revisions.revision import Revision
Revision.publish = lambda self: (print("staged", flush=True), time.sleep(600))
from cradlegraph.api.cli.main import main
main(sys.argv[1:])
"""


def census(graph, db):
    query = """MATCH (n:Cradlegraph {database: $db}) RETURN n.uid, n.until,
        COUNT { (n)-->() }, COUNT { (n)-[r]->() WHERE r.until IS NOT NULL } ORDER BY n.uid"""
    return [row.values() for row in graph.read(query, db=db)]


def test_a_killed_import_is_never_seen_and_is_cleared(load, result, graph, db, tmp_path):
    load(*OLD)
    before = census(graph, db)
    arguments = ["import", ecospold.write(tmp_path / "new", NEW), "--db", db, "--replace"]
    with subprocess.Popen(
        [sys.executable, "-c", STUCK_IMPORT, *arguments], stdout=subprocess.PIPE, text=True
    ) as importer:
        try:
            assert importer.stdout.readline() == "staged\n"
            assert census(graph, db) != before
            assert score(result("bike")) == 6
        finally:
            importer.kill()
    assert score(result("bike")) == 6
    with write_transaction(graph, db):
        assert census(graph, db) == before
    load(*NEW, options=["--replace"])
    assert score(result("bike")) == 90


def test_a_failed_import_takes_itself_back(load, workspace, graph, db, tmp_path, monkeypatch):
    load(*OLD)
    before = census(graph, db)

    def interrupt(revision):
        raise KeyboardInterrupt

    monkeypatch.setattr(Revision, "publish", interrupt)
    with pytest.raises(KeyboardInterrupt):
        import_files(workspace, [ecospold.write(tmp_path / "new", NEW)], db, replace=True)
    assert census(graph, db) == before


def test_a_second_writer_waits_and_says_so(load, graph, db, tmp_path):
    load(BIKE)
    waiting = threading.Event()

    class Listening(Progress):
        def note(self, text):
            if text.startswith("Waiting"):
                waiting.set()

    second = Workspace(graph, Listening())
    with ThreadPoolExecutor(1) as pool:
        with write_transaction(graph, db):
            importing = pool.submit(import_files, second, [ecospold.write(tmp_path / "n", OLD)], db)
            assert waiting.wait(60)
            assert not importing.done()
        assert importing.result().revision == 2
    assert find_result(second, "bike", db).scores[1].score == 6


def test_a_writer_that_lost_its_place_writes_nothing(graph, db):
    first = Revision(graph, db)
    with write_transaction(graph, db), pytest.raises(ConflictError):
        first.write("CREATE (:Cradlegraph {database: $database})")
    assert census(graph, db) == []


def test_other_peoples_nodes_are_left_alone(load, cli, graph, db):
    graph.write(
        """UNWIND [1, 2] AS twin
        CREATE (:Process:Theirs {database: $db, key: 'k', uid: 'u', name: 'bike', since: 1})
            -[:SUPPLIED_BY]->(:Database:Theirs {name: $db, revision: 9})""",
        db=db,
    )
    assert load(*OLD, options=["--replace"])["revision"] == 1
    assert cli("compute", "--db", db, "--json").json["processes"] == 2
    assert cli("delete", "--db", db, "--yes").status == 0
    theirs = "MATCH (a:Theirs)-->(b:Theirs) DETACH DELETE a, b RETURN count(*)"
    assert graph.write(theirs)[0][0] == 2


def test_a_newer_format_is_refused(graph):
    graph.write("MATCH (f:GraphFormat) SET f.version = f.version + 1")
    try:
        with pytest.raises(FormatVersionError, match="Upgrade Cradlegraph"):
            prepare(graph)
    finally:
        graph.write("MATCH (f:GraphFormat) SET f.version = f.version - 1")
