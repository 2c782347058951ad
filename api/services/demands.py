"""A demand, and the system in which it is calculated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cradlegraph.api.services.browsing import Node
from cradlegraph.api.services.systems import chain_system, whole_system
from cradlegraph.api.services.workspace import View, Workspace
from cradlegraph.compute.modelling.assembly import assembled
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.system import System
from cradlegraph.compute.wording import listed
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.choices import NO_CHOICES, Choices, Scenario
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType, Stage
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.subgraph import SubgraphProcess
from cradlegraph.graph_model.store import browsing, extraction
from cradlegraph.graph_model.store.contents import documented_stages
from cradlegraph.graph_model.store.scenarios import scenarios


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


def system_for(workspace: Workspace, view: View, process: Node[Process], demand: Demand) -> System:
    """A system that holds at least the supply chain of that process."""
    database, choices = process.database, choices_of(view, process.database, demand)
    if not choices and process.record.type is not ProcessType.COMPOSITE:
        return chain_system(workspace, view, database, process.uid, demand.allocation)
    return modelled_system(workspace, view, database, process, demand.allocation, choices)


def modelled_system(
    workspace: Workspace,
    view: View,
    database: str,
    process: Node[Process] | None,
    allocation: AllocationMethod,
    choices: Choices,
) -> System:
    """All that is within the database's reach, with the choices applied."""
    is_system = process is not None and process.record.type is ProcessType.COMPOSITE
    uid = process.uid if process and is_system else None
    base = whole_system(workspace, view, database, allocation, with_backgrounds=True)
    if not (choices or uid):
        return base

    def build() -> System:
        system = directory_of(base).processes[uid] if uid else None
        return assembled(base, StoredLibrary(view, database), choices, system)

    key = (view.databases[database].incarnation, allocation, uid, choices)
    return workspace.modelled.get(key, base.basis, view, build)
