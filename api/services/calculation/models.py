"""Builds a database's system of matrices from the graph."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from cradlegraph.api.services.core import disk_cache
from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.lcia.characterisation import Methods
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.assembly import assemble
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType, Stage
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.study.choices import NO_CHOICES, Choices, Scenario
from cradlegraph.graph_model.store.derived_processes import documented_stages, stale_among
from cradlegraph.graph_model.store.overrides import overrides
from cradlegraph.graph_model.store.read import browsing, extraction
from cradlegraph.graph_model.store.read.records import all_of
from cradlegraph.graph_model.store.unversioned.scenarios import scenarios
from cradlegraph.graph_model.wording import listed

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
    databases = view.with_backgrounds(database)
    stored = {name: extraction.impact_categories(view, name) for name in databases}
    categories = nearest_methods(stored.values())
    mappings = [
        mapping for name in reversed(databases) for mapping in overrides(view, name).mappings
    ]
    owners = {c.method: name for name in reversed(databases) for c in stored[name]}
    weighting = [
        node.record
        for name in databases
        for node in all_of(view, name, ImpactMethod)
        if node.record.weighting_sets and owners.get(node.record.name) == name
    ]
    return Methods(categories, mappings, weighting).with_built_in()


def database_model(
    workspace: Workspace,
    view: View,
    database: str,
    allocation: AllocationMethod,
    *,
    with_backgrounds: bool = False,
) -> SolvedModel:
    """Of its backgrounds it has only what it draws on, unless they are asked for whole."""
    view.require(database, Access.NUMBERS)  # A system that is kept needs no read.
    state, revisions = view.databases[database], view.revisions(database)
    # What a co-product displaces may lie anywhere.
    is_wide = with_backgrounds or allocation is AllocationMethod.SUBSTITUTION
    is_wide = is_wide and bool(view.backgrounds(database))
    variant = f"{allocation}{'-wide' * is_wide}"

    def build() -> SolvedModel:
        model = _from_earlier(workspace, view, database, variant)
        if not model:
            extract = extraction.with_backgrounds if is_wide else extraction.whole_database
            subgraph = extract(view, database)
            model = Model.of(subgraph, methods_of(view, database), allocation)
            if len(subgraph.processes) >= _LARGE and view.is_current():
                disk_cache.save(state.database_id, variant, revisions, model)
        solved = _system(view, database, model)
        solved.variant = variant if len(solved.columns) >= _LARGE else ""
        return solved

    return workspace.systems.get((state.database_id, variant), revisions, view, build)


def supply_chain_model(
    workspace: Workspace, view: View, database: str, uid: str, allocation: AllocationMethod
) -> SolvedModel:
    """A system that holds at least the supply chain of that process."""
    is_whole = workspace.resident or allocation is AllocationMethod.SUBSTITUTION
    if is_whole or len(uids := extraction.upstream_uids(view, database, uid)) >= _LARGE:
        return database_model(workspace, view, database, allocation)
    subgraph = extraction.subgraph(view, database, uids)
    return _system(view, database, Model.of(subgraph, methods_of(view, database), allocation))


def _system(view: View, database: str, model: Model) -> SolvedModel:
    stale = stale_among(view, (column.process for column in model.matrices.columns))
    return SolvedModel(model, view.revisions(database), view.databases[database].revision, stale)


def _from_earlier(workspace: Workspace, view: View, database: str, variant: str) -> Model | None:
    """The last model, from memory or disk, if at most some amounts have changed since."""
    database_id = view.databases[database].database_id

    def earlier() -> Iterator[tuple[str, Model]]:
        if held := workspace.systems.latest((database_id, variant)):
            yield held.revisions, held.model
        if saved := disk_cache.load(database_id, variant, Model):
            yield saved

    for revisions, model in earlier():
        if (edited := view.edits_since(database, revisions)) is not None:
            changed = extraction.processes(view, database, list(edited))
            return model.with_amounts_of(changed) if changed else model
    return None


@dataclass(frozen=True)
class Demand:
    """The `choices` come on top of those of the saved `scenario`."""

    product: str | None = None
    amount: float = 1.0
    unit: str | None = None
    allocation: AllocationMethod = AllocationMethod.DEFAULT
    scenario: str | None = None
    choices: Choices = NO_CHOICES

    def as_stored(self) -> "Demand":
        return replace(self, scenario=None, choices=NO_CHOICES)


AS_STORED = Demand()


class StoredLibrary:
    def __init__(self, view: View, database: str) -> None:
        self._view, self._database = view, database

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        return extraction.processes(self._view, self._database, list(uids)) if uids else []

    def record(self, uid: str) -> Process:
        return browsing.nodes(self._view, self._database, Process, [uid])[0].record

    def stages(self, uids: Sequence[str]) -> dict[str, tuple[Stage, ...]]:
        return documented_stages(self._view, self._database, uids)


def find_scenario(view: View, database: str, name: str) -> Scenario:
    if found := scenarios(view, database, name):
        return found[0]
    saved = listed([f'"{other.name}"' for other in scenarios(view, database)], 20)
    remedy = f"Choose from {saved}" if saved else "Save one with `cradlegraph scenario save`"
    raise NotFoundError(f'"{database}" has no scenario "{name}". {remedy}.')


def choices_of(view: View, database: str, demand: Demand) -> Choices:
    if not demand.scenario:
        return demand.choices
    return find_scenario(view, database, demand.scenario).choices.then(demand.choices)


def model_for(
    workspace: Workspace, view: View, process: Node[Process], demand: Demand
) -> SolvedModel:
    """A system that holds at least the supply chain of that process."""
    database, choices = process.database, choices_of(view, process.database, demand)
    if not choices and process.record.type is not ProcessType.COMPOSITE:
        return supply_chain_model(workspace, view, database, process.uid, demand.allocation)
    return scenario_model(workspace, view, database, process, demand.allocation, choices)


def scenario_model(
    workspace: Workspace,
    view: View,
    database: str,
    process: Node[Process] | None,
    allocation: AllocationMethod,
    choices: Choices,
) -> SolvedModel:
    """All that is within the database's reach, with the choices applied."""
    is_system = process is not None and process.record.type is ProcessType.COMPOSITE
    uid = process.uid if process and is_system else None
    base = database_model(workspace, view, database, allocation, with_backgrounds=True)
    if not (choices or uid):
        return base

    def build() -> SolvedModel:
        system = directory_of(base).processes[uid] if uid else None
        return assemble(base, StoredLibrary(view, database), choices, system)

    key = (view.databases[database].database_id, allocation, uid, choices)
    return workspace.modelled.get(key, base.revisions, view, build)
