"""Supplies sampling with distributions and a runner, and adds ranges to results and exports."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

from cradlegraph.compute.exporting.cumulative import (
    DatasetRanges,
    RangesOf,
    sampled_ranges,
    stored_ranges,
)
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.uncertainty.all_products import Results, add_ranges
from cradlegraph.compute.uncertainty.monte_carlo import Subject, check_sampling, simulate
from cradlegraph.compute.uncertainty.runners import Runner, Threads
from cradlegraph.compute.uncertainty.variables import (
    ExchangeUncertainty,
    StatedByPosition,
    Variables,
)
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.store.read.distributions import exchange_distributions
from cradlegraph.graph_model.store.read.records import all_with_backgrounds
from cradlegraph.graph_model.store.results import calculation
from cradlegraph.graph_model.store.revisions.view import concurrent_change_error
from ..core.cache import Cached
from ..core.workspace import View, Workspace
from .results import stored_results

_UNCERTAINTY = Cached[ExchangeUncertainty]("uncertainty", 6, on_disk=lambda _: True)
_BATCH = 200


class _Library:
    def __init__(self, view: View, database: str) -> None:
        self._view, self._database = view, database

    def distributions(self, uids: Sequence[str]) -> Iterator[tuple[str, StatedByPosition]]:
        read = partial(exchange_distributions, self._view, self._database)
        batches = (uids[start : start + _BATCH] for start in range(0, len(uids), _BATCH))
        with ThreadPoolExecutor(2) as readers:
            for by_uid in readers.map(read, batches):
                yield from by_uid.items()
        if not self._view.is_current():  # What was read of a half-deleted revision may be wrong.
            raise concurrent_change_error()

    def quality_systems(self) -> Mapping[str, QualitySystem]:
        return all_with_backgrounds(self._view, self._database, QualitySystem)


def variables_of(
    workspace: Workspace,
    view: View,
    database: str,
    solved: SolvedModel,
    root: int | None,
    sampling: Sampling,
) -> Variables:
    """Returns all that is uncertain in a chain. A large model's distributions are kept on disk."""
    cache = None
    if variant := (solved.base or solved).variant:
        databases = view.with_backgrounds(database)
        cache = partial(workspace.cache.get, _UNCERTAINTY, view, databases, key=variant)
    return Variables.of(solved, _Library(view, database), root, sampling, cache)


def runner(scheduler: str | None = None, threads: int | None = None) -> Runner:
    """Returns threads or a cluster. A command or a setting names a scheduler, never a request."""
    if not (address := scheduler or settings.SCHEDULER.get()):
        return Threads(threads)
    try:
        from cradlegraph.compute.uncertainty.cluster import Cluster
    except ModuleNotFoundError:
        raise InvalidRequestError(
            "A scheduler needs Dask. Install Cradlegraph with its `dask` extra."
        ) from None
    return Cluster(address)


def with_ranges(
    workspace: Workspace,
    view: View,
    database: str,
    solved: SolvedModel,
    results: Results,
    sampling: Sampling,
    on: Runner | None,
) -> tuple[Results, list[str]]:
    """Returns the results with their ranges, and warnings of what those leave out."""
    check_sampling(sampling, len(results))
    if not results:
        return results, []
    with workspace.progress.stage("Reading the distributions"):
        variables = variables_of(workspace, view, database, solved, None, sampling)
    return add_ranges(variables, results, sampling, on or runner(), workspace.progress)


def ranges_for_export(
    workspace: Workspace, view: View, database: str, solved: SolvedModel, sampling: Sampling | None
) -> RangesOf:
    """Samples each dataset as it is written or, with no `sampling`, gives what is stored."""

    @cache
    def sample(column: int, unit: str) -> DatasetRanges:
        assert sampling
        variables = variables_of(workspace, view, database, solved, column, sampling)
        subject = Subject(variables, column, 1.0, unit, inventory=True)
        return sampled_ranges(simulate([subject], sampling, runner()).demands[0])

    def read_stored(column: int, unit: str) -> DatasetRanges:
        supplier = solved.columns[column]
        uid, home = supplier.process.uid, supplier.process.database
        for result in stored_results(view, home, [uid], solved.allocation, workspace)[uid]:
            drawn = result.calculation.sampling
            if drawn and not result.is_stale and result.product.key == supplier.flow.key:
                if result.ranges_withheld:
                    return DatasetRanges([result.ranges_withheld])
                # A dataset whose own unit is not a standard one is written in the reference unit.
                size = 1.0 if result.record.unit == unit else supplier.product.first.conversion
                samples = drawn.samples - result.record.failed_samples
                return stored_ranges(result.ranges(), samples, size)
        return DatasetRanges()

    if sampling:
        return sample
    last = calculation(view, database, solved.allocation)
    return read_stored if last and last.sampling else lambda column, unit: DatasetRanges()
