"""The cumulative result of one demand, always from the current revision."""

from api.services.browsing import Node, exchanges_of, find_all, only
from api.services.databases import choose_database
from api.services.workspace import View, Workspace, kept_changing
from compute.demand import calculate, choose_column, names
from compute.results import Result
from compute.system import System
from graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod, Role
from graph_model.records.process import Process
from graph_model.records.subgraph import Subgraph
from graph_model.store import extraction


def result_of(
    workspace: Workspace,
    view: View,
    process: Node[Process],
    product: str | None = None,
    amount: float = 1.0,
    unit: str | None = None,
    allocation: AllocationMethod = AllocationMethod.DEFAULT,
) -> Result:
    if workspace.resident:
        system = whole_system(workspace, view, process.database, allocation)
    else:
        subgraph = extraction.upstream(view, process.database, process.uid)
        system = _system(view, process.database, subgraph, allocation)
    return calculate(system, choose_column(system, process.uid, product), amount, unit)


def find_result(
    workspace: Workspace,
    reference: str,
    database: str | None = None,
    product: str | None = None,
    amount: float = 1.0,
    unit: str | None = None,
    allocation: AllocationMethod = AllocationMethod.DEFAULT,
) -> Result:
    def reading(view: View) -> Result:
        process = find_process(view, choose_database(view, database).name, reference, product)
        return result_of(workspace, view, process, product, amount, unit, allocation)

    return workspace.read(reading)


def find_process(view: View, database: str, reference: str, product: str | None) -> Node[Process]:
    """EcoSpold 2 gives one activity id to a process for each product, so the product may decide."""
    found = find_all(view, database, Process, reference)
    if len(found) > 1 and product is not None:
        exchanges = exchanges_of(view, database, [node.uid for node in found])
        for roles in ({Role.REFERENCE}, SUPPLYING_ROLES):
            if makers := [
                node
                for node in found
                if any(
                    e.record.role in roles and names(product, e.record.flow)
                    for e in exchanges[node.uid]
                )
            ]:
                return only(makers, reference)
    return only(found, reference)


def whole_system(
    workspace: Workspace, view: View, database: str, allocation: AllocationMethod
) -> System:
    def build() -> System:
        return _system(view, database, extraction.whole_database(view, database), allocation)

    state = view.databases[database]
    return workspace.kept_system((state.incarnation, state.revision, allocation), build)


def _system(view: View, database: str, subgraph: Subgraph, allocation: AllocationMethod) -> System:
    categories = extraction.impact_categories(view, database)
    if not view.is_current():  # A half-cleared revision must never be kept.
        raise kept_changing()
    return System(subgraph, categories, allocation, view.databases[database].revision)
