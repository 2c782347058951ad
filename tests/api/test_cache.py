import weakref

import pytest

from cradlegraph.api.services.admin.accounts import set_access
from cradlegraph.api.services.core.cache import Cache, Cached
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import ConflictError, ForbiddenError, NotFoundError
from cradlegraph.graph_model.records.access import ANONYMOUS, Access, Visibility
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
