"""What a Monte Carlo run answers. These are also the keys of the command line's JSON."""

import math

import numpy as np

from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.projections.references import (
    ProcessReference,
    ProductReference,
)
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.sampling import Range, Sampling
from ..arrays import Floats

_BINS = 40
_POINTS = np.array([0.5, 0.025, 0.975])


class Histogram(Record, frozen=True):
    """The samples counted in bins of one width."""

    start: float
    """Where the first bin begins."""
    end: float
    """Where the last one ends."""
    counts: tuple[int, ...]
    """How many samples fell into each."""
    below: int
    """How many lie below the first."""
    above: int
    """How many lie above the last."""


class ScoreRange(Record, frozen=True):
    """The distribution of the impact in one category."""

    method: str
    """The method's name."""
    category: str
    """The category's name."""
    unit: str
    """The unit of every figure."""
    static: float
    """The score from the stored amounts."""
    mean: float
    """The mean."""
    median: float
    """The median."""
    sd: float
    """The standard deviation."""
    p2_5: float
    """The 2.5% point."""
    p97_5: float
    """The 97.5% point."""
    lower_quartile: float
    """The lower quartile."""
    upper_quartile: float
    """The upper quartile."""
    errors: Range
    """The standard error of each figure, which four times the samples would halve."""
    histogram: Histogram
    """The shape of the distribution."""


class FlowRange(Record, frozen=True):
    """The distribution of the cumulative amount of one elementary flow."""

    flow_id: str
    """The flow's id."""
    name: str
    """The flow's name."""
    compartment: str
    """The compartment, with its levels joined by slashes."""
    direction: Direction
    """INPUT for a resource and OUTPUT for an emission."""
    unit: str
    """The flow's reference unit."""
    static: float
    """The amount from the stored amounts."""
    mean: float
    """The mean."""
    median: float
    """The median."""
    sd: float
    """The standard deviation."""
    p2_5: float
    """The 2.5% point."""
    p97_5: float
    """The 97.5% point."""
    errors: Range
    """The standard error of each figure."""


class FailedSamples(Record, frozen=True):
    """Samples that have no result, for one cause."""

    cause: str
    """What went wrong, as a clause."""
    count: int
    """In how many samples."""


class SpreadCounts(Record, frozen=True):
    """How many of a supply chain's figures were sampled, and why."""

    stated: int
    """Exchanges with a distribution of their own."""
    from_pedigree: int
    """Exchanges with a spread derived from their pedigree."""
    from_formulas: int
    """Exchanges that follow uncertain parameters."""
    assumed: int
    """Exchanges with the assumed spread."""
    unknown: int
    """Exchanges with no known spread, which were taken as certain."""
    parameters: int
    """Uncertain parameters."""
    factors: int
    """Uncertain characterisation factors."""


class DemandRanges(Record, frozen=True):
    """The uncertainty of one demand."""

    process: ProcessReference
    """The process that meets the demand."""
    product: ProductReference
    """The product demanded."""
    amount: float
    """The amount demanded."""
    unit: str
    """Its unit."""
    samples: int
    """How many samples were drawn, the failed ones included."""
    failed: int
    """How many of those have no result, and are in none of the figures."""
    failures: tuple[FailedSamples, ...]
    """Why they failed."""
    scores: tuple[ScoreRange, ...]
    """Every category. Empty if the statistics are withheld."""
    inventory: tuple[FlowRange, ...]
    """Every elementary flow by name, if they were asked for and the run has ended."""
    spreads: SpreadCounts
    """What was sampled."""
    explanation: str
    """Why the mean is not the static result, where it is not."""
    warnings: tuple[str, ...]
    """What the ranges, and the result itself, leave out."""
    withheld: str = ""
    """If so many samples failed that it has no ranges and no odds: why, and what to do."""


class Odds(Record, frozen=True):
    """Two demands in one category, compared sample by sample."""

    first: int
    """One demand's place in the list, from 0."""
    second: int
    """The other's."""
    method: str
    """The method's name."""
    category: str
    """The category's name."""
    unit: str
    """The unit of the difference."""
    samples: int
    """In how many samples both have a result."""
    first_is_lower: float
    """The chance that the first has the lower impact, and so beats the second."""
    second_is_lower: float
    """The chance of the reverse. What is left to 1 are ties."""
    error: float
    """The standard error of the first chance."""
    difference: Range
    """The first less the second."""


class MonteCarlo(Record, frozen=True):
    """One run over one or more demands. What they have in common has the same draws in each."""

    sampling: Sampling
    """Its settings."""
    samples: int
    """How many samples have been drawn so far."""
    demands: tuple[DemandRanges, ...]
    """Each demand, in the order given."""
    odds: tuple[Odds, ...]
    """Each pair of them, in every category in which both have a range."""


def ranges(samples: Floats) -> Floats:
    """Returns a `Range`'s figures for each row of samples, of which failed ones are NaN."""
    figures = np.empty((len(samples), len(Range.__struct_fields__)))
    for start in range(0, len(samples), 256):
        ordered = np.sort(samples[start : start + 256], axis=1)
        counts = np.isfinite(ordered).sum(axis=1)
        median, low, high = _quantiles(ordered, counts, _POINTS).T
        means, deviations = _moments(ordered, counts, median)
        figures[start : start + 256] = np.column_stack((means, median, deviations, low, high))
    return figures


def _quantiles(ordered: Floats, counts: Floats, shares: Floats) -> Floats:
    at = np.maximum(counts - 1, 0)[:, None] * shares
    below = np.take_along_axis(ordered, np.floor(at).astype(np.intp), 1)
    above = np.take_along_axis(ordered, np.ceil(at).astype(np.intp), 1)
    return np.asarray(below + (above - below) * (at - np.floor(at)))


def _moments(samples: Floats, counts: Floats, centres: Floats) -> tuple[Floats, Floats]:
    # Measured from the median and in its own size, a certain result has no deviation at all.
    away = np.nan_to_num(samples - centres[:, None])
    sizes = np.abs(away).max(axis=1, initial=0.0)
    away /= np.where(sizes > 0, sizes, 1)[:, None]
    shifts = away.sum(axis=1) / np.maximum(counts, 1)
    squares = np.maximum((away**2).sum(axis=1) - counts * shifts**2, 0)
    return centres + shifts * sizes, np.sqrt(squares / np.maximum(counts - 1, 1)) * sizes


def errors(samples: Floats, figures: Floats) -> Floats:
    """Returns the standard error of each figure of `ranges`, for samples of which none failed."""
    count, means, deviations = samples.shape[1], figures[:, 0], figures[:, 2]
    step = np.sqrt(_POINTS * (1 - _POINTS) / count)
    shares = np.clip(np.concatenate((_POINTS - step, _POINTS + step)), 0, 1)
    errors = np.empty_like(figures)
    for start in range(0, len(samples), 256):
        rows = slice(start, start + 256)
        ordered = np.sort(samples[rows], axis=1)
        near = _quantiles(ordered, np.full(len(ordered), count), shares)
        median, low, high = ((near[:, 3:] - near[:, :3]) / 2).T
        units = np.where(deviations[rows] > 0, deviations[rows], 1)[:, None]
        kurtosis = (((ordered - means[rows, None]) / units) ** 4).mean(axis=1)
        of_sd = deviations[rows] * np.sqrt(np.maximum(kurtosis - 1, 0) / (4 * count))
        of_mean = deviations[rows] / math.sqrt(count)
        errors[rows] = np.column_stack((of_mean, median, of_sd, low, high))
    return errors


def histogram(samples: Floats) -> Histogram:
    """Bins the middle 99%, since a few far samples would squeeze the others into one bar."""
    low, high = np.quantile(samples, (0.005, 0.995), method="nearest").tolist()
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        inside = np.array([((samples >= low) & (samples <= high)).sum()])
    else:
        inside, _ = np.histogram(samples, _BINS, (low, high))
    below, above = int((samples < low).sum()), int((samples > high).sum())
    return Histogram(low, high, tuple(inside.tolist()), below, above)
