"""Ranges that are stored beside results, or written into cumulative datasets."""

from functools import cache

from cradlegraph.api.services.calculation.results import stored_results
from cradlegraph.api.services.calculation.sampling import runner, variables_of
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.exporting.cumulative import (
    DatasetRanges,
    RangesOf,
    sampled_ranges,
    stored_ranges,
)
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.uncertainty.all_products import Results, add_ranges
from cradlegraph.compute.uncertainty.monte_carlo import Subject, check_sampling, simulate
from cradlegraph.compute.uncertainty.runners import Runner
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.store.results import calculation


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


def for_export(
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
                # A dataset whose own unit is not a standard one is written in the reference unit.
                size = 1.0 if result.record.unit == unit else supplier.product.first.conversion
                samples = drawn.samples - result.record.failed_samples
                return stored_ranges(result.ranges(), samples, size)
        return DatasetRanges()

    if sampling:
        return sample
    last = calculation(view, database, solved.allocation)
    return read_stored if last and last.sampling else lambda column, unit: DatasetRanges()
