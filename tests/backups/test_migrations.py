"""The mechanism, with steps of the tests' own."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cradlegraph.graph_model.errors import FormatVersionError, ServerError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.store import migrations
from cradlegraph.graph_model.store.migrations import STEPS, Step
from cradlegraph.graph_model.store.revisions.view import View
from cradlegraph.graph_model.store.schema import prepare
from tests.backups.files import FORMAT_1

pytestmark = pytest.mark.usefixtures("own_graph")
INDEX = "CREATE INDEX test_novel IF NOT EXISTS FOR (n:Novel) ON (n.mark)"


@pytest.fixture
def release(monkeypatch):
    """Becomes the program that has these further steps."""
    return lambda *steps: monkeypatch.setattr(migrations, "STEPS", (*STEPS, *steps))


def marking(before, after):
    def rewrite(graph, label):
        graph.write(
            f"MATCH (d:{label}:Database) WHERE coalesce(d.mark, '') = $before SET d.mark = $after",
            before=before,
            after=after,
        )

    return Step(after, rewrite)


def crash(graph, label):
    raise ServerError("The step was cut short.")


def marks(graph):
    return graph.read("MATCH (d:Cradlegraph:Database) RETURN collect(DISTINCT d.mark)")[0][0]


def test_steps_run_in_order_and_resume_after_a_crash(cli, graph, release):
    cli("restore", FORMAT_1)
    release(marking("", "a"), Step("b", crash))
    assert "cut short" in cli("databases").err

    for older in ((), (marking("", "a"),)):
        release(*older)
        assert "Upgrade Cradlegraph" in cli("databases").err
        with pytest.raises(FormatVersionError):  # as a server that is already running finds
            View(graph)

    release(Step("a", crash), marking("a", "b"), marking("b", "c"))
    assert cli("databases").status == 0
    assert marks(graph) == ["c"]
    release(*[Step("done", crash)] * 3)
    assert cli("databases").status == 0


def test_two_programs_run_a_step_once(graph, release):
    has_begun, is_waiting, runs = threading.Event(), threading.Event(), []

    class Waiting(Progress):
        def note(self, text):
            is_waiting.set()

    def slow(graph, label):
        has_begun.set()
        runs.append(is_waiting.wait(60))

    release(Step("slow", slow))
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(prepare, graph)
        assert has_begun.wait(60)
        prepare(graph, Waiting())
        first.result()
    assert runs == [True]


@pytest.mark.parametrize("is_new", [False, True])
def test_a_step_installs_an_index(graph, release, is_new):
    if is_new:
        graph.write("MATCH (f:GraphFormat) DELETE f")
    release(Step("index", crash if is_new else None, (INDEX,)))
    prepare(graph)
    assert migrations.finished_version(graph) == len(STEPS) + 2
    graph.write("DROP INDEX test_novel")  # which fails if there is none


def test_an_older_backup_is_migrated_before_it_takes_effect(cli, graph, release, everything):
    cli("restore", FORMAT_1)
    release(Step("nothing"))
    prepare(graph)
    before = everything()
    release(Step("a", crash))
    assert "cut short" in cli("restore", FORMAT_1, "--yes").err
    assert everything() == before
    release(marking("", "a"))
    assert cli("restore", FORMAT_1, "--yes").status == 0
    assert marks(graph) == ["a"]
