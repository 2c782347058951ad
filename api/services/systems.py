"""Builds product systems from the graph."""

from api.services.workspace import View, Workspace, kept_changing
from compute.impact import Methods
from compute.system import System
from graph_model.records.impact import ImpactCategory
from graph_model.records.nomenclatures import AllocationMethod
from graph_model.records.overrides import FlowMapping
from graph_model.records.subgraph import Subgraph
from graph_model.store import extraction
from graph_model.store.overrides import overrides


def methods_of(view: View, database: str) -> Methods:
    """Its own, then its backgrounds' and the built-in one, where it has none of the same name."""
    categories: list[ImpactCategory] = []
    mappings: list[FlowMapping] = []
    for name in view.reach(database):
        known = {category.method for category in categories}
        categories += [c for c in extraction.impact_categories(view, name) if c.method not in known]
        mappings[:0] = overrides(view, name).mappings
    return Methods(categories, mappings).with_built_in()


def whole_system(
    workspace: Workspace, view: View, database: str, allocation: AllocationMethod
) -> System:
    def build() -> System:
        return _system(view, database, extraction.whole_database(view, database), allocation)

    return workspace.kept_system((view.basis(database), allocation), build)


def system_for(
    workspace: Workspace, view: View, database: str, uid: str, allocation: AllocationMethod
) -> System:
    """A system that holds at least the supply chain of that process."""
    if workspace.resident:
        return whole_system(workspace, view, database, allocation)
    return _system(view, database, extraction.upstream(view, database, uid), allocation)


def _system(view: View, database: str, subgraph: Subgraph, allocation: AllocationMethod) -> System:
    methods = methods_of(view, database)
    if not view.is_current():  # A half-cleared revision must never be kept.
        raise kept_changing()
    return System(subgraph, methods, allocation, view.databases[database].revision)
