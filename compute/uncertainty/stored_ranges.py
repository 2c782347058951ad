"""Adds Monte Carlo ranges to the results that are stored."""

import numpy as np
from msgspec.structs import replace

from cradlegraph.compute.uncertainty.all_products import all_ranges
from cradlegraph.compute.uncertainty.runners import Runner
from cradlegraph.compute.uncertainty.variables import Variables
from cradlegraph.compute.uncertainty.warnings import warnings
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.study.calculation import StoredResult
from cradlegraph.graph_model.records.study.sampling import Sampling

Results = list[tuple[int, StoredResult]]  # each with its column


def add_ranges(
    variables: Variables, results: Results, sampling: Sampling, runner: Runner, progress: Progress
) -> tuple[Results, list[str]]:
    """Returns the results with ranges in their own units, and warnings of what those leave out."""
    columns = np.array([column for column, _ in results], np.intp)
    sampled = all_ranges(variables, columns, sampling, runner, progress)
    ranged = []
    for row, (column, result) in enumerate(results):
        conversion = variables.solved.columns[column].product.first.conversion
        figures, failed = sampled.figures[row].ravel() * conversion, int(sampled.failed[row])
        is_usable = failed < sampling.samples - 1 and np.isfinite(figures).all()
        ranges = tuple(figures.tolist()) if is_usable else ()
        ranged.append((column, replace(result, ranges=ranges, failed_samples=failed)))
    messages = warnings(variables)
    if count := np.count_nonzero(sampled.failed):
        messages.append(
            f"Results with failed samples, which are not in their ranges: {count:,} of "
            f"{len(results):,}, with up to {sampled.failed.max():,}. "
            "`uncertainty` gives the causes."
        )
    return ranged, messages
