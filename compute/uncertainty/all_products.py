"""Ranges for every product at once, by the transposed solve."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from msgspec.structs import replace

from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.study.calculation import StoredResult
from cradlegraph.graph_model.records.study.sampling import (
    MAX_FAILED_SHARE,
    Range,
    Sampling,
    why_withheld,
)
from ..arrays import Flags, Floats, Indices
from . import reports
from .equations import DatabaseSampler
from .keys import LANES
from .monte_carlo import check_sampling
from .runners import Runner
from .variables import Variables
from .warnings import warnings


@dataclass(frozen=True)
class AllRanges:
    """The ranges for one reference unit of each column that was asked for."""

    figures: Floats  # by column, category and figure of a `Range`
    failed: Indices  # the most samples that failed in any category


def all_ranges(
    variables: Variables, columns: Indices, sampling: Sampling, runner: Runner, progress: Progress
) -> AllRanges:
    """Samples the categories in turn, with the same draws, to hold only the samples of one."""
    check_sampling(sampling, len(columns))
    factors, count = variables.solved.impact.factors, sampling.samples
    figures = np.zeros((len(columns), len(factors), len(Range.__struct_fields__)))
    failed, batches = np.zeros(len(columns), np.intp), range(math.ceil(count / LANES))
    uncertain = {factor.category for factor in variables.factors}
    categories = [k for k in range(len(factors)) if factors[k].any() or k in uncertain]
    if not len(columns):
        return AllRanges(figures, failed)
    samples, is_failed = np.empty((len(columns), count)), np.empty((len(columns), count), bool)
    with (
        runner.share(DatabaseSampler(variables, columns)) as run,
        progress.stage("Sampling", (1 + len(categories)) * len(batches)) as advance,
    ):

        def fill(into: Floats | Flags, answers: Iterator[Floats | Flags]) -> None:
            for start in range(0, count, LANES):
                into[:, start : start + LANES] = next(answers)[:, : count - start]
                advance(1)

        failing = (("failing", sampling.seed, k) for k in batches)
        scoring = (("scores", sampling.seed, k, row) for row in categories for k in batches)
        answers = run(chain(failing, scoring))
        fill(is_failed, answers)
        failed = is_failed.sum(axis=1)
        for category in categories:
            fill(samples, answers)
            samples[is_failed | ~np.isfinite(samples)] = np.nan
            failed = np.maximum(failed, np.isnan(samples).sum(axis=1))
            figures[:, category] = reports.ranges(samples)
    return AllRanges(figures, failed)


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
        is_usable = not why_withheld(failed, sampling.samples) and np.isfinite(figures).all()
        ranges = tuple(figures.tolist()) if is_usable else ()
        ranged.append((column, replace(result, ranges=ranges, failed_samples=failed)))
    messages = warnings(variables)
    failing = sampled.failed[sampled.failed > 0].tolist()
    if few := [count for count in failing if not why_withheld(count, sampling.samples)]:
        messages.append(
            f"Results with failed samples, which are not in their ranges: {len(few):,} of "
            f"{len(results):,}, with up to {max(few):,}."
        )
    if withheld := len(failing) - len(few):
        messages.append(
            f"Results with no ranges, since more than {MAX_FAILED_SHARE:.0%} of their samples "
            f"failed and the rest are biased: {withheld:,} of {len(results):,}. Monte Carlo on one "
            "of them gives the causes and the remedies."
        )
    return ranged, messages
