"""Sorts the tests into three tiers by what they need, for `pytest -m TIER`."""

import pytest

from cradlegraph.graph_model import settings

SYSTEM = (
    "tests/web/",
    "tests/api/faults/",
    "tests/api/test_real_databases.py",
    "tests/graph_model/server/test_compose.py",
    "tests/graph_model/server/test_managed.py",
)


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SYSTEM):
            item.add_marker("system")
        else:
            item.add_marker("neo4j" if "neo4j_address" in item.fixturenames else "pure")


@pytest.fixture(autouse=True)
def no_server_in_pure_tests(request, monkeypatch):
    """Makes a pure test fail if it starts Java, and keeps it from the developer's own Neo4j."""
    if request.node.get_closest_marker("pure"):
        monkeypatch.setenv(settings.JAVA.name, "no-java-in-pure-tests")
        monkeypatch.delenv("NEO4J_URI", raising=False)
