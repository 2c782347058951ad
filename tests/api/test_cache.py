import weakref

import pytest

from cradlegraph.api.services.admin.accounts import set_access
from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.calculation.results import stored_results
from cradlegraph.api.services.core.cache import Cache, Cached
from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import ConflictError, ForbiddenError, NotFoundError
from cradlegraph.graph_model.records.access import ANONYMOUS, Access, Visibility
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from tests.ecospold import emits, makes, process

NUMBERS = Cached("numbers", 2)
WORDS = Cached("words", 2, Access.DOCUMENTATION)
SAVED = Cached("saved", 2, on_disk=lambda value: True)


@pytest.fixture
def get(load, workspace, db):
    """Asks the cache of a database with one mill. A value that is built is the text given."""
    load(process("mill", makes("steel", 1), emits("CO2", 2)))

    def ask(kind, built, *, cache=workspace.cache, viewer=workspace.viewer, **options):
        build = built if callable(built) else lambda: built
        return cache.get(kind, workspace.seen_by(viewer).view(), [db], build, **options)

    return ask


def test_a_cached_value_needs_the_access_of_its_kind(get, workspace, db):
    assert (get(NUMBERS, "secret"), get(WORDS, "names")) == ("secret", "names")
    with pytest.raises(NotFoundError):
        get(WORDS, "", viewer=ANONYMOUS)
    set_access(workspace, db, Visibility.DOCUMENTATION)
    assert get(WORDS, "", viewer=ANONYMOUS) == "names"
    with pytest.raises(ForbiddenError):
        get(NUMBERS, "", viewer=ANONYMOUS)


def test_an_edit_updates_a_value_and_an_import_has_it_built_again(get, load, workspace, db):
    def update(old, edited):
        return f"{old}, {len(edited)} edited"

    get(NUMBERS, "first"), get(WORDS, "first")
    set_amount(workspace, db, "mill", 1, 3)
    assert get(NUMBERS, "second", update=update) == "first, 1 edited"
    assert get(WORDS, "second") == "second"
    load(process("forge", makes("nail", 1)))
    assert get(NUMBERS, "third", update=update) == "third"


def test_the_least_recently_used_value_goes(get):
    for key in "abac":
        get(NUMBERS, "old", key=key)
    assert [get(NUMBERS, "new", key=key) for key in "acb"] == ["old", "old", "new"]


def test_a_file_serves_a_new_process_unless_it_is_damaged_or_outdated(
    get, load, monkeypatch, tmp_path
):
    monkeypatch.setenv("CRADLEGRAPH_CACHE", str(tmp_path / "cache"))
    get(SAVED, "first")
    assert get(SAVED, "second", cache=Cache()) == "first"
    [path] = (tmp_path / "cache").rglob("*.pickle")
    path.write_bytes(path.read_bytes().replace(b"first", b"wrong"))
    assert get(SAVED, "second", cache=Cache()) == "second"
    load(process("forge", makes("nail", 1)))
    assert get(SAVED, "third", cache=Cache()) == "third"


def test_what_was_read_during_a_write_is_not_kept(get, load, workspace, db):
    view = workspace.view()

    def overtaken():
        view.read("RETURN 1", db)
        load(process("forge", makes("nail", 1)))
        return "torn"

    with pytest.raises(ConflictError):
        workspace.cache.get(NUMBERS, view, [db], overtaken)
    assert workspace.cache.builds["numbers"] == 0


def test_a_build_that_fails_leaves_nothing_in_memory(get):
    key = type("Key", (), {})()
    alive = weakref.ref(key)
    with pytest.raises(ZeroDivisionError):
        get(NUMBERS, lambda: 1 / 0, key=key)
    del key
    assert alive() is None


@pytest.fixture
def copy_state(graph, db):
    """Returns a function that puts the database's node back as it is now, as a rollback does."""
    node = "MATCH (d:Cradlegraph:Database {name: $db})"

    def copy():
        [(state,)] = graph.read(f"{node} RETURN properties(d)", db=db)

        def put_back():
            graph.write(
                """MATCH (n:Cradlegraph {database: $db}) WHERE n.since > $revision
                DETACH DELETE n""",
                db=db,
                revision=state["revision"],
            )
            graph.write(f"{node} SET d = $state", db=db, state=state)

        return put_back

    return copy


def forget_ids(graph, db):
    graph.write("MATCH (d:Cradlegraph:Database {name: $db}) REMOVE d.revision_ids", db=db)


@pytest.mark.parametrize("has_ids", [True, False])
def test_a_revision_number_that_recurs_is_not_served_the_other_data(
    get, load, copy_state, graph, db, monkeypatch, tmp_path, has_ids
):
    monkeypatch.setenv("CRADLEGRAPH_CACHE", str(tmp_path / "cache"))
    put_back = copy_state()
    for name, cache in (("forge", Cache()), ("press", Cache())):
        put_back()
        load(process(name, makes("nail", 1)))
        if not has_ids:
            forget_ids(graph, db)
        assert (get(NUMBERS, name), get(SAVED, name, cache=cache)) == (name, name)


@pytest.mark.parametrize("edits", [1, 2])
def test_edits_patch_only_a_value_that_they_descend_from(get, copy_state, workspace, db, edits):
    def update(old, edited):
        return f"{old}, patched"

    put_back = copy_state()
    get(NUMBERS, "ancestor", key="shared")
    set_amount(workspace, db, "mill", 1, 3)
    get(NUMBERS, "other branch")
    put_back()
    for amount in range(edits):
        set_amount(workspace, db, "mill", 1, 5 + amount)
    assert get(NUMBERS, "built", update=update) == "built"
    assert get(NUMBERS, "built", key="shared", update=update) == "ancestor, patched"


def test_a_database_without_ids_has_fresh_results_and_is_patched(get, workspace, graph, db):
    def is_stale():
        view = workspace.view()
        uid = find_process(view, db, "mill", None).uid
        return stored_results(view, db, [uid], AllocationMethod.DEFAULT, workspace)[uid][0].is_stale

    forget_ids(graph, db)
    compute_database(workspace, db)
    assert not is_stale()
    graph.write(
        "MATCH (c:Cradlegraph:Calculation {database: $db}) SET c.basis = split(c.basis, '/')[0]",
        db=db,
    )
    forget_ids(graph, db)
    assert not is_stale()
    get(NUMBERS, "first")
    set_amount(workspace, db, "mill", 1, 3)
    assert get(NUMBERS, "second", update=lambda old, edited: "patched") == "patched"
    assert is_stale()
