"""Starts long calculations as jobs, once it is clear that their starter may have them."""

from collections.abc import Sequence

from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.jobs import Job
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.sampling import Sampling


def start_compute(
    workspace: Workspace,
    database: str | None,
    allocation: AllocationMethod,
    inventories: bool,
    sampling: Sampling | None,
) -> Job:
    name = choose_database(workspace.view(), database).name
    workspace.require_writer(name)

    def work(own: Workspace) -> object:
        return compute_database(own, name, allocation, inventories=inventories, sampling=sampling)

    return workspace.start(work, [name])


def start_monte_carlo(
    workspace: Workspace,
    demands: Sequence[tuple[str | None, str, Demand]],
    sampling: Sampling,
    inventory: bool,
) -> Job:
    from cradlegraph.api.services.calculation.uncertainty import check_run, monte_carlo

    check_run(demands, sampling)
    view = workspace.view()
    names = [choose_database(view, database).name for database, _, _ in demands]
    for name in names:
        view.require(name, Access.NUMBERS)
    return workspace.start(
        lambda own: monte_carlo(own, demands, sampling, inventory=inventory), names
    )
