"""Ranges that are stored beside results, or written into cumulative datasets."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from msgspec.structs import replace

from cradlegraph.api.services.calculation.results import stored_results
from cradlegraph.api.services.calculation.sampling import runner, variables_of
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.exporting.cumulative import Ranges, Sampled
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.uncertainty import warnings
from cradlegraph.compute.uncertainty.all_products import all_ranges
from cradlegraph.compute.uncertainty.monte_carlo import Subject, check_sampling, simulate
from cradlegraph.compute.uncertainty.runners import Runner
from cradlegraph.graph_model.records.study.calculation import StoredResult
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.records.uncertainty import Statistics
from cradlegraph.graph_model.store.results import calculation

Results = list[tuple[int, StoredResult]]


def with_ranges(
    workspace: Workspace,
    view: View,
    database: str,
    solved: SolvedModel,
    results: Results,
    sampling: Sampling,
    on: Runner | None,
) -> tuple[Results, list[str]]:
    """With what the ranges leave out, in sentences."""
    check_sampling(sampling, len(results))
    if not results:
        return results, []
    with workspace.progress.stage("Reading the distributions"):
        variables = variables_of(workspace, view, database, solved, None, sampling)
    columns = np.array([column for column, _ in results], np.intp)
    found = all_ranges(variables, columns, sampling, on or runner(), workspace.progress)
    ranged = []
    for (column, result), figures, failed in zip(results, found.figures, found.failed, strict=True):
        own = figures.ravel() * solved.columns[column].product.first.conversion
        is_usable = failed < sampling.samples - 1 and np.isfinite(own).all()
        ranges = tuple(own.tolist()) if is_usable else ()
        ranged.append((column, replace(result, ranges=ranges, failed_samples=int(failed))))
    said = warnings.warnings(variables)
    if count := np.count_nonzero(found.failed):
        said.append(
            f"Results with failed samples, which are not in their ranges: {count:,} of "
            f"{len(results):,}, with up to {found.failed.max():,}. `uncertainty` gives the causes."
        )
    return ranged, said


def for_export(
    workspace: Workspace, view: View, database: str, solved: SolvedModel, sampling: Sampling | None
) -> Ranges:
    """Samples each dataset as it is written or, with no `sampling`, gives what is stored."""

    @cache
    def fresh(column: int, unit: str) -> tuple[list[str], Sampled]:
        assert sampling
        variables = variables_of(workspace, view, database, solved, column, sampling)
        subject = Subject(variables, column, 1.0, unit, inventory=True)
        found = simulate([subject], sampling, runner()).demands[0]
        count = found.samples - found.failed
        statistics = {
            (r.flow_id, r.unit): (
                r.static,
                Statistics(count, None, None, r.mean, r.median, r.sd, r.p2_5, r.p97_5),
            )
            for r in found.inventory
        }
        scores = [(r.method, r.category, r.unit, r.p2_5, r.p97_5) for r in found.scores]
        return [*_in_words(scores, count), *found.warnings], statistics

    def stored(column: int, unit: str) -> tuple[list[str], Sampled]:
        own = solved.columns[column]
        uid = own.process.uid
        written = stored_results(view, own.process.database, [uid], solved.allocation, workspace)
        for result in written[uid]:
            drawn = result.calculation.sampling
            if drawn and not result.is_stale and result.product.key == own.flow.key:
                # A dataset whose own unit is not a standard one is written in the reference unit.
                size = 1.0 if result.record.unit == unit else own.product.first.conversion
                scores = [
                    (r.method, r.category, r.unit, r.range.p2_5 / size, r.range.p97_5 / size)
                    for r in result.ranges()
                ]
                return _in_words(scores, drawn.samples - result.record.failed_samples), {}
        return [], {}

    if sampling:
        return fresh
    last = calculation(view, database, solved.allocation)
    return stored if last and last.sampling else lambda column, unit: ([], {})


def _in_words(ranges: Iterable[tuple[str, str, str, float, float]], samples: int) -> list[str]:
    lines = [
        f"{category} ({method}): {low:.4g} to {high:.4g} {unit}"
        for method, category, unit, low, high in ranges
    ]
    return [f"95% ranges from {samples:,} Monte Carlo samples:", *lines] if lines else []
