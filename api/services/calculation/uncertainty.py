"""Monte Carlo runs and sensitivity analyses."""

import time
from collections.abc import Callable, Sequence

from cradlegraph.api.services.calculation.analysis import Analysis
from cradlegraph.api.services.calculation.models import (
    Demand,
    StoredLibrary,
    choices_of,
    database_model,
    model_for,
)
from cradlegraph.api.services.calculation.sampling import runner, variables_of
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.calculation.demand import choose_column
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.assembly import assemble
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.uncertainty.monte_carlo import Subject, check_sampling, simulate
from cradlegraph.compute.uncertainty.one_at_a_time import OneAtATime, Variations
from cradlegraph.compute.uncertainty.reports import MonteCarlo
from cradlegraph.compute.uncertainty.runners import Runner
from cradlegraph.compute.uncertainty.sensitivity import Influences, Sensitivity
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.study.choices import Choices
from cradlegraph.graph_model.records.study.sampling import Sampling

Demands = Sequence[tuple[str | None, str, Demand]]
_PAUSE = 0.2


def check_run(demands: Demands, sampling: Sampling) -> None:
    if not demands:
        raise InvalidRequestError("There is nothing to sample. Give at least one demand.")
    settings.MAX_COMPARED.check(len(demands), f"A comparison of {len(demands):,}")
    check_sampling(sampling, 1)


def monte_carlo(
    workspace: Workspace,
    demands: Demands,
    sampling: Sampling,
    *,
    inventory: bool = False,
    on: Runner | None = None,
) -> MonteCarlo:
    """Each demand comes with its database and process."""
    check_run(demands, sampling)
    progress = workspace.progress

    def subject(view: View, database: str | None, reference: str, demand: Demand) -> Subject:
        name = choose_database(view, database).name
        process = find_process(view, name, reference, demand.product)
        solved = model_for(workspace, view, process, demand)
        root = choose_column(solved, process.uid, demand.product)
        variables = variables_of(workspace, view, name, solved, root, sampling)
        return Subject(variables, root, demand.amount, demand.unit, inventory=inventory)

    with progress.stage("Reading the distributions"):
        subjects = workspace.read(lambda view: [subject(view, *own) for own in demands])
    due = 0.0
    with progress.stage("Sampling", sampling.samples) as advance:

        def watch(count: int, so_far: Callable[[], MonteCarlo]) -> None:
            nonlocal due
            advance(count)
            if progress.shows_interim and (start := time.monotonic()) >= due:
                progress.interim(so_far())
                # Summing up takes longer as samples pile up, and must not crowd them out.
                due = start + max(_PAUSE, 10 * (time.monotonic() - start))

        return simulate(subjects, sampling, on or runner(), watch)


def _influences(
    workspace: Workspace, view: View, done: Analysis, sampling: Sampling, *, products: bool = False
) -> Influences:
    chain = done.chain
    variables = variables_of(
        workspace, view, done.process.database, chain.solved, chain.root, sampling
    )
    return Influences(chain, variables, with_products=products)


def sensitivity(
    workspace: Workspace,
    view: View,
    done: Analysis,
    sampling: Sampling,
    most: int,
    *,
    products: bool,
) -> Sensitivity:
    return _influences(workspace, view, done, sampling, products=products).summary(most)


class _Remembering(StoredLibrary):
    """Each variation of a product system would otherwise read all its members again."""

    def __init__(self, view: View, database: str) -> None:
        super().__init__(view, database)
        self._read: dict[tuple[str, ...], list[SubgraphProcess]] = {}

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        if (key := tuple(uids)) not in self._read:
            self._read[key] = super().processes(uids)
        return self._read[key]


def one_at_a_time(
    workspace: Workspace, view: View, done: Analysis, change: float, most: int
) -> Variations:
    if most < 0:
        raise InvalidRequestError(f"{most} figures cannot be varied. Ask for 0 or more.")
    settings.MAX_VARIATIONS.check(most, f"Varying {most:,} figures of each kind")
    process, demand = done.process, done.demand
    database, library = process.database, _Remembering(view, process.database)
    base = database_model(workspace, view, database, demand.allocation, with_backgrounds=True)
    is_system = process.record.type is ProcessType.COMPOSITE
    system = directory_of(base).processes[process.uid] if is_system else None

    def modelled(choices: Choices) -> SolvedModel:
        return assemble(base, library, choices, system)

    chosen = choices_of(view, database, demand)
    varying = OneAtATime(done.chain, (demand.amount, demand.unit), chosen, modelled)
    return varying.variations(_influences(workspace, view, done, Sampling()), change, most)
