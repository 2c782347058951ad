"""Ranges for every product at once, by the transposed solve."""

import math
from dataclasses import dataclass

import numpy as np

from compute.arrays import Floats, Indices
from compute.uncertainty import statistics
from compute.uncertainty.keys import LANES
from compute.uncertainty.monte_carlo import check_sampling
from compute.uncertainty.running import Runner
from compute.uncertainty.sampler import DatabaseSampler
from compute.uncertainty.variables import Variables
from graph_model.progress import Progress
from graph_model.records.sampling import Range, Sampling


@dataclass(frozen=True)
class EveryRange:
    """For one reference unit of each column that was asked for."""

    figures: Floats  # by column, category and figure of a `Range`
    failed: Indices  # the most samples that failed in any category


def all_ranges(
    variables: Variables, columns: Indices, sampling: Sampling, runner: Runner, progress: Progress
) -> EveryRange:
    """One category at a time, so that only its samples are held. All have the same draws."""
    check_sampling(sampling, len(columns))
    factors, count = variables.system.impact.factors, sampling.samples
    figures = np.zeros((len(columns), len(factors), len(Range.__struct_fields__)))
    failed, batches = np.zeros(len(columns), np.intp), math.ceil(count / LANES)
    uncertain = {factor.category for factor in variables.factors}
    categories = [k for k in range(len(factors)) if factors[k].any() or k in uncertain]
    if not (len(columns) and categories):
        return EveryRange(figures, failed)
    samples = np.empty((len(columns), count))
    tasks = (("batch", sampling.seed, k, own) for own in categories for k in range(batches))
    with (
        runner.holding(DatabaseSampler(variables, columns)) as run,
        progress.stage("Sampling", len(categories) * batches) as advance,
    ):
        for number, batch in enumerate(run(tasks)):
            start = number % batches * LANES
            samples[:, start : start + LANES] = batch.values[:, : count - start]
            if start + LANES >= count:
                samples[~np.isfinite(samples)] = np.nan
                failed = np.maximum(failed, np.isnan(samples).sum(axis=1))
                figures[:, categories[number // batches]] = statistics.ranges(samples)
            advance(1)
    return EveryRange(figures, failed)
