"""Builds a database's system of matrices from the graph."""

from collections.abc import Iterable, Iterator

from cradlegraph.api.services import snapshots
from cradlegraph.api.services.workspace import View, Workspace
from cradlegraph.compute.impact import Methods
from cradlegraph.compute.model import Model
from cradlegraph.compute.system import System
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.store import extraction
from cradlegraph.graph_model.store.contents import stale_among
from cradlegraph.graph_model.store.overrides import overrides
from cradlegraph.graph_model.store.whole_records import all_of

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
    stored = {name: extraction.impact_categories(view, name) for name in reach}
    categories = nearest_methods(stored.values())
    mappings = [mapping for name in reversed(reach) for mapping in overrides(view, name).mappings]
    owners = {c.method: name for name in reversed(reach) for c in stored[name]}
    weighting = [
        node.record
        for name in reach
        for node in all_of(view, name, ImpactMethod)
        if node.record.weighting_sets and owners.get(node.record.name) == name
    ]
    return Methods(categories, mappings, weighting).with_built_in()


def whole_system(
    workspace: Workspace,
    view: View,
    database: str,
    allocation: AllocationMethod,
    *,
    with_backgrounds: bool = False,
) -> System:
    """Of its backgrounds it has only what it draws on, unless they are asked for whole."""
    view.require(database, Access.NUMBERS)  # A system that is kept needs no read.
    state, basis = view.databases[database], view.basis(database)
    # What a co-product displaces may lie anywhere.
    is_wide = with_backgrounds or allocation is AllocationMethod.SUBSTITUTION
    is_wide = is_wide and bool(view.backgrounds(database))
    variant = f"{allocation}{'-wide' * is_wide}"

    def build() -> System:
        model = _from_earlier(workspace, view, database, variant)
        if not model:
            extract = extraction.with_backgrounds if is_wide else extraction.whole_database
            subgraph = extract(view, database)
            model = Model.of(subgraph, methods_of(view, database), allocation)
            if len(subgraph.processes) >= _LARGE and view.is_current():
                snapshots.save(state.incarnation, variant, basis, model)
        system = _system(view, database, model)
        system.variant = variant if len(system.columns) >= _LARGE else ""
        return system

    return workspace.systems.get((state.incarnation, variant), basis, view, build)


def chain_system(
    workspace: Workspace, view: View, database: str, uid: str, allocation: AllocationMethod
) -> System:
    """A system that holds at least the supply chain of that process."""
    is_whole = workspace.resident or allocation is AllocationMethod.SUBSTITUTION
    if is_whole or len(uids := extraction.upstream_uids(view, database, uid)) >= _LARGE:
        return whole_system(workspace, view, database, allocation)
    subgraph = extraction.subgraph(view, database, uids)
    return _system(view, database, Model.of(subgraph, methods_of(view, database), allocation))


def _system(view: View, database: str, model: Model) -> System:
    stale = stale_among(view, (column.process for column in model.matrices.columns))
    return System(model, view.basis(database), view.databases[database].revision, stale)


def _from_earlier(workspace: Workspace, view: View, database: str, variant: str) -> Model | None:
    """The last model, from memory or disk, if at most some amounts have changed since."""
    incarnation = view.databases[database].incarnation

    def earlier() -> Iterator[tuple[str, Model]]:
        if held := workspace.systems.latest((incarnation, variant)):
            yield held.basis, held.model
        if saved := snapshots.load(incarnation, variant, Model):
            yield saved

    for basis, model in earlier():
        if (edited := view.edits_since(database, basis)) is not None:
            changed = extraction.processes(view, database, list(edited))
            return model.with_amounts_of(changed) if changed else model
    return None
