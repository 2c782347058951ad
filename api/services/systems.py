"""Builds product systems from the graph."""

from collections.abc import Iterable

from api.services.workspace import View, Workspace
from compute.impact import Methods
from compute.system import System
from graph_model.records.impact import ImpactCategory
from graph_model.records.nomenclatures import AllocationMethod
from graph_model.records.subgraph import Subgraph
from graph_model.store import extraction
from graph_model.store.overrides import overrides


def nearest_methods(by_database: Iterable[list[ImpactCategory]]) -> list[ImpactCategory]:
    """Each method from the first database that has one of that name."""
    found: list[ImpactCategory] = []
    for categories in by_database:
        known = {category.method for category in found}
        found += sorted(
            (c for c in categories if c.method not in known), key=lambda c: (c.method, c.name)
        )
    return found


def methods_of(view: View, database: str) -> Methods:
    """Its own, its backgrounds' and the built-in one."""
    reach = view.reach(database)
    categories = nearest_methods(extraction.impact_categories(view, name) for name in reach)
    mappings = [mapping for name in reversed(reach) for mapping in overrides(view, name).mappings]
    return Methods(categories, mappings).with_built_in()


def whole_system(
    workspace: Workspace, view: View, database: str, allocation: AllocationMethod
) -> System:
    def build() -> System:
        return _system(view, database, extraction.whole_database(view, database), allocation)

    return workspace.systems.get((view.basis(database), allocation), view, build)


def system_for(
    workspace: Workspace, view: View, database: str, uid: str, allocation: AllocationMethod
) -> System:
    """A system that holds at least the supply chain of that process."""
    if workspace.resident:
        return whole_system(workspace, view, database, allocation)
    return _system(view, database, extraction.upstream(view, database, uid), allocation)


def _system(view: View, database: str, subgraph: Subgraph, allocation: AllocationMethod) -> System:
    methods = methods_of(view, database)
    return System(subgraph, methods, allocation, view.databases[database].revision)
