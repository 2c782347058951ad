"""Builds product systems from the graph."""

from collections.abc import Iterable, Iterator

from api.services import snapshots
from api.services.workspace import View, Workspace
from compute.impact import Methods
from compute.model import Model
from compute.system import System
from graph_model.records.impact import ImpactCategory
from graph_model.records.nomenclatures import AllocationMethod
from graph_model.store import extraction
from graph_model.store.overrides import overrides

# From this many processes, a model is worth keeping on disk.
_LARGE = 500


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
    state, basis = view.databases[database], view.basis(database)

    def build() -> System:
        model = _from_earlier(workspace, view, database, allocation)
        if not model:
            subgraph = extraction.whole_database(view, database)
            model = Model.of(subgraph, methods_of(view, database), allocation)
            if len(subgraph.processes) >= _LARGE and view.is_current():
                snapshots.save(state.incarnation, basis, model)
        return System(model, basis, state.revision)

    return workspace.systems.get((state.incarnation, allocation), basis, view, build)


def system_for(
    workspace: Workspace, view: View, database: str, uid: str, allocation: AllocationMethod
) -> System:
    """A system that holds at least the supply chain of that process."""
    if workspace.resident or len(uids := extraction.upstream_uids(view, database, uid)) >= _LARGE:
        return whole_system(workspace, view, database, allocation)
    model = Model.of(
        extraction.subgraph(view, database, uids), methods_of(view, database), allocation
    )
    return System(model, view.basis(database), view.databases[database].revision)


def _from_earlier(
    workspace: Workspace, view: View, database: str, allocation: AllocationMethod
) -> Model | None:
    """The last model, from memory or disk, if at most some amounts have changed since."""
    incarnation = view.databases[database].incarnation

    def earlier() -> Iterator[tuple[str, Model]]:
        if held := workspace.systems.latest((incarnation, allocation)):
            yield held.basis, held.model
        if saved := snapshots.load(incarnation, allocation):
            yield saved

    for basis, model in earlier():
        if (edited := view.edits_since(database, basis)) is not None:
            changed = extraction.processes(view, database, list(edited))
            return model.with_amounts_of(changed) if changed else model
    return None
