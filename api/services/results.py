"""The cumulative result of one demand, always from the current revision."""

from collections.abc import Container

from api.services.browsing import Node, exchanges_of, find_all, only
from api.services.databases import choose_database
from api.services.systems import system_for
from api.services.workspace import View, Workspace
from compute.demand import calculate, choose_column, names
from compute.results import Result
from graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod, ProcessType, Role
from graph_model.records.process import Process


def result_of(
    workspace: Workspace,
    view: View,
    process: Node[Process],
    product: str | None = None,
    amount: float = 1.0,
    unit: str | None = None,
    allocation: AllocationMethod = AllocationMethod.DEFAULT,
    omitting: Container[str] = (),
) -> Result:
    system = system_for(workspace, view, process.database, process.uid, allocation)
    return calculate(
        system, choose_column(system, process.uid, product), amount, unit, omitting=omitting
    )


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
    # openLCA names a product system after its process.
    found = [node for node in found if node.record.type is not ProcessType.COMPOSITE] or found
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
