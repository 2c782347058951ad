"""Statistics of weighted values. With equal weights they are the usual ones."""

import math
from collections.abc import Sequence
from itertools import accumulate

from cradlegraph.graph_model.records.uncertainty import Distribution, Statistics, Uncertainty

# A normal distribution that is narrower than this all but never changes its sign.
_NARROW = 0.25


def statistics_of(values: Sequence[float], weights: Sequence[float]) -> Statistics:
    """The deviation is that of a sample, and one value has none."""
    whole = math.fsum(weights)
    pairs = sorted((value, weight / whole) for value, weight in zip(values, weights, strict=True))
    low, high = pairs[0][0], pairs[-1][0]
    mean = min(max(math.fsum(value * share for value, share in pairs), low), high)
    freedom = math.fsum(share * (1 - share) for _, share in pairs)
    squares = math.fsum(share * (value - mean) ** 2 for value, share in pairs)
    sd = math.sqrt(squares / freedom) if len(pairs) > 1 and freedom > 0 else None
    return Statistics(len(pairs), low, high, mean, _median(pairs), sd)


def _median(pairs: list[tuple[float, float]]) -> float:
    reached = list(accumulate(share for _, share in pairs))
    at = next(k for k, share in enumerate(reached) if share > 0.5 - 1e-12)
    is_between = reached[at] < 0.5 + 1e-12
    return (pairs[at][0] + pairs[at + 1][0]) / 2 if is_between else pairs[at][0]


def distribution(mean: float, sd: float, *, is_never_negative: bool) -> Uncertainty | None:
    """One with just that mean. A lognormal's amount is its median, and would sample too high."""
    if not sd > 1e-12 * abs(mean):
        return None
    if is_never_negative and sd > _NARROW * mean > 0:
        return Uncertainty(Distribution.GAMMA, shape=(mean / sd) ** 2, scale=sd * (sd / mean))
    return Uncertainty(Distribution.NORMAL, sd=sd)
