"""What samples say about a result, and how surely they say it."""

import math

import numpy as np

from cradlegraph.compute.arrays import Floats
from cradlegraph.compute.uncertainty.reports import Histogram
from cradlegraph.graph_model.records.sampling import Range

_BINS = 40
_POINTS = np.array([0.5, 0.025, 0.975])


def ranges(samples: Floats) -> Floats:
    """A row of a `Range`'s figures for each row of samples. Failed ones are not a number."""
    found = np.empty((len(samples), len(Range.__struct_fields__)))
    for start in range(0, len(samples), 256):
        ordered = np.sort(samples[start : start + 256], axis=1)
        counts = np.isfinite(ordered).sum(axis=1)
        median, low, high = _quantiles(ordered, counts, _POINTS).T
        means, deviations = _moments(ordered, counts, median)
        found[start : start + 256] = np.column_stack((means, median, deviations, low, high))
    return found


def _quantiles(ordered: Floats, counts: Floats, shares: Floats) -> Floats:
    at = np.maximum(counts - 1, 0)[:, None] * shares
    below, above = (
        np.take_along_axis(ordered, f(at).astype(np.intp), 1) for f in (np.floor, np.ceil)
    )
    return np.asarray(below + (above - below) * (at - np.floor(at)))


def _moments(samples: Floats, counts: Floats, centres: Floats) -> tuple[Floats, Floats]:
    # Measured from the median and in its own size, a certain result has no spread at all.
    away = np.nan_to_num(samples - centres[:, None])
    sizes = np.abs(away).max(axis=1, initial=0.0)
    away /= np.where(sizes > 0, sizes, 1)[:, None]
    shifts = away.sum(axis=1) / np.maximum(counts, 1)
    squares = np.maximum((away**2).sum(axis=1) - counts * shifts**2, 0)
    return centres + shifts * sizes, np.sqrt(squares / np.maximum(counts - 1, 1)) * sizes


def errors(samples: Floats, found: Floats) -> Floats:
    """The standard error of each figure of `ranges`, for samples of which none has failed."""
    count, means, deviations = samples.shape[1], found[:, 0], found[:, 2]
    step = np.sqrt(_POINTS * (1 - _POINTS) / count)
    shares = np.clip(np.concatenate((_POINTS - step, _POINTS + step)), 0, 1)
    errors = np.empty_like(found)
    for start in range(0, len(samples), 256):
        own = slice(start, start + 256)
        ordered = np.sort(samples[own], axis=1)
        near = _quantiles(ordered, np.full(len(ordered), count), shares)
        median, low, high = ((near[:, 3:] - near[:, :3]) / 2).T
        units = np.where(deviations[own] > 0, deviations[own], 1)[:, None]
        kurtosis = (((ordered - means[own, None]) / units) ** 4).mean(axis=1)
        of_sd = deviations[own] * np.sqrt(np.maximum(kurtosis - 1, 0) / (4 * count))
        errors[own] = np.column_stack(
            (deviations[own] / math.sqrt(count), median, of_sd, low, high)
        )
    return errors


def histogram(samples: Floats) -> Histogram:
    """It spans the middle 99%, or a few far samples would squeeze the others into one bar."""
    low, high = np.quantile(samples, (0.005, 0.995), method="nearest").tolist()
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        inside = np.array([((samples >= low) & (samples <= high)).sum()])
    else:
        inside, _ = np.histogram(samples, _BINS, (low, high))
    outside = (int((samples < low).sum()), int((samples > high).sum()))
    return Histogram(low, high, tuple(inside.tolist()), *outside)
