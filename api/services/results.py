"""The cumulative result of one demand, always from the current revision."""

from collections.abc import Container

from cradlegraph.api.services.browsing import Node
from cradlegraph.api.services.databases import choose_database
from cradlegraph.api.services.demands import AS_STORED, Demand, system_for
from cradlegraph.api.services.finding import find_process
from cradlegraph.api.services.workspace import View, Workspace
from cradlegraph.compute.demand import calculate, choose_column
from cradlegraph.compute.results import Result
from cradlegraph.graph_model.records.process import Process


def result_of(
    workspace: Workspace,
    view: View,
    process: Node[Process],
    demand: Demand,
    omitting: Container[str] = (),
) -> Result:
    system = system_for(workspace, view, process, demand)
    column = choose_column(system, process.uid, demand.product)
    return calculate(system, column, demand.amount, demand.unit, omitting=omitting)


def find_result(
    workspace: Workspace, reference: str, database: str | None, demand: Demand = AS_STORED
) -> Result:
    def reading(view: View) -> Result:
        name = choose_database(view, database).name
        return result_of(
            workspace, view, find_process(view, name, reference, demand.product), demand
        )

    return workspace.read(reading)
