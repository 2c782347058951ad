"""Many distributions at once: their quantiles and moments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cradlegraph.compute.arrays import Floats, Indices
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_2,
    ECOINVENT_2_FACTORS,
    ECOINVENT_3,
    ECOINVENT_3_VARIANCES,
    Distribution,
    Pedigree,
    Uncertainty,
)

# The basic uncertainty of an amount with a perfect pedigree, as a factor on the squared GSD.
USUAL, TRANSPORT, INFRASTRUCTURE = 1.05, 2.0, 3.0
TRANSPORT_UNITS = frozenset({"t*km", "p*km", "v*km"})


class Kind(IntEnum):
    CERTAIN = 0
    LOGNORMAL = 1
    NORMAL = 2
    TRIANGULAR = 3
    UNIFORM = 4
    BETA = 5
    GAMMA = 6
    BINOMIAL = 7


Shape = tuple[int, float, float, float]
CERTAIN: Shape = (Kind.CERTAIN, 0.0, 0.0, 0.0)


def shape_of(own: Uncertainty | None) -> Shape | None:
    """Its kind and three figures. None if it says nothing of the spread."""
    if own is None or own.fault() or own.distribution in (Distribution.UNKNOWN, Distribution.OTHER):
        return None
    kind = Kind[own.distribution.name]
    figures = {
        Kind.LOGNORMAL: (own.sigma, 0, 0),
        Kind.NORMAL: (own.sd, 0, 0),
        Kind.GAMMA: (own.shape, own.scale, own.minimum),
        Kind.BINOMIAL: (own.trials, own.probability, 0),
    }.get(kind, (own.minimum, own.mode, own.maximum))
    a, b, c = (float(figure or 0) for figure in figures)
    widths = {Kind.LOGNORMAL: a, Kind.NORMAL: a, Kind.GAMMA: a * b, Kind.BINOMIAL: a * b * (1 - b)}
    return (kind, a, b, c) if widths.get(kind, c - a) else CERTAIN


@dataclass(frozen=True)
class Distributions:
    """A lognormal amount is the median, and a normal one the mean. `scale` multiplies a draw."""

    kinds: NDArray[np.int8]
    amounts: Floats
    figures: Floats  # a row of three for each
    scale: Floats

    @classmethod
    def of(cls, amounts: Floats, shapes: Floats | Sequence[Shape]) -> "Distributions":
        table = np.asarray(shapes, dtype=float).reshape(-1, 4)
        kinds = table[:, 0].astype(np.int8)
        kinds[(kinds == Kind.LOGNORMAL) & (amounts == 0)] = Kind.CERTAIN
        return cls(kinds, amounts, table[:, 1:], np.ones(len(amounts)))

    def __getitem__(self, chosen: Indices) -> "Distributions":
        return Distributions(*(own[chosen] for own in vars(self).values()))

    def keeping_means(self) -> "Distributions":
        """One whose mean is zero, or of another sign than its amount, stays as it is."""
        means = self.moments()[0]
        is_alike = np.sign(means) * np.sign(self.amounts) > 0
        ratios = np.divide(self.amounts, means, out=np.ones(len(means)), where=is_alike)
        return replace(self, scale=self.scale * ratios)

    def moments(self) -> tuple[Floats, Floats]:
        """The means and the standard deviations."""
        means, deviations = self.amounts.copy(), np.zeros(len(self.amounts))
        for kind in map(Kind, np.unique(self.kinds)):
            own = self.kinds == kind
            with np.errstate(over="ignore"):
                means[own], deviations[own] = _moments(
                    kind, self.amounts[own], *self.figures[own].T
                )
        return means * self.scale, deviations * self.scale

    def quantiles(self, shares: Floats) -> Floats:
        """`shares` has a row for each distribution."""
        found = np.empty_like(shares)
        for kind in map(Kind, np.unique(self.kinds)):
            own = self.kinds == kind
            figures = self.figures[own].T[:, :, None]
            found[own] = _quantiles(kind, shares[own], self.amounts[own, None], *figures)
        return found * self.scale[:, None]


def _beta_shapes(low: Floats, mode: Floats, high: Floats) -> tuple[Floats, Floats]:
    first = 1 + 4 * (mode - low) / (high - low)
    return first, 6 - first


def _moments(kind: Kind, amount: Floats, a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    match kind:
        case Kind.LOGNORMAL:
            mean = amount * np.exp(a**2 / 2)
            return mean, np.abs(mean) * np.sqrt(np.expm1(a**2))
        case Kind.NORMAL:
            return amount, a
        case Kind.TRIANGULAR:
            return (a + b + c) / 3, np.sqrt(((a - b) ** 2 + (b - c) ** 2 + (c - a) ** 2) / 36)
        case Kind.UNIFORM:
            return (a + c) / 2, (c - a) / np.sqrt(12)
        case Kind.BETA:
            first, second = _beta_shapes(a, b, c)
            return a + (c - a) * first / 6, (c - a) * np.sqrt(first * second / 252)
        case Kind.GAMMA:
            return c + a * b, np.sqrt(a) * b
        case Kind.BINOMIAL:
            return a * b, np.sqrt(a * b * (1 - b))
    return amount, np.zeros(len(amount))


def _quantiles(kind: Kind, u: Floats, amount: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    found = amount + 0 * u
    match kind:
        case Kind.LOGNORMAL:
            found = amount * np.exp(a * special.ndtri(u))
        case Kind.NORMAL:
            found = amount + a * special.ndtri(u)
        case Kind.TRIANGULAR:
            rising = a + np.sqrt(u * (c - a)) * np.sqrt(b - a)
            falling = c - np.sqrt((1 - u) * (c - a)) * np.sqrt(c - b)
            found = np.where(u * (c - a) < b - a, rising, falling)
        case Kind.UNIFORM:
            found = a + u * (c - a)
        case Kind.BETA:
            found = a + (c - a) * special.betaincinv(*_beta_shapes(a, b, c), u)
        case Kind.GAMMA:
            found = c + b * special.gammaincinv(a, u)
        case Kind.BINOMIAL:
            from scipy.stats import binom  # Slow to import, and all but never needed.

            found = np.asarray(binom.ppf(u, a, b))
    return found


def _variance(factor: float) -> float:
    return (math.log(factor) / 2) ** 2


_TABLES = {
    ECOINVENT_2: [[_variance(factor) for factor in row] for row in ECOINVENT_2_FACTORS],
    ECOINVENT_3: [list(row) for row in ECOINVENT_3_VARIANCES],
}


def sigma_of(
    pedigree: Pedigree, basic: float, systems: Mapping[str, QualitySystem]
) -> float | None:
    """None if its system gives no figures, or it has a score that the system lacks."""
    table = _table(pedigree, systems)
    if not table or len(pedigree.scores) > len(table) or not any(pedigree.scores):
        return None
    scored = [(row, score) for row, score in zip(table, pedigree.scores, strict=False) if score]
    if not all(1 <= score <= len(row) for row, score in scored):
        return None
    return math.sqrt(_variance(basic) + sum(row[score - 1] for row, score in scored))


def _table(pedigree: Pedigree, systems: Mapping[str, QualitySystem]) -> list[list[float]] | None:
    if pedigree.system in _TABLES:
        return _TABLES[pedigree.system]
    if own := systems.get(pedigree.system):
        factors = [[score.uncertainty or 0 for score in row.scores] for row in own.indicators]
        if any(factor > 1 for row in factors for factor in row):
            return [[_variance(max(factor, 1)) for factor in row] for row in factors]
    if not pedigree.system or "ecoinvent" in pedigree.system.casefold():
        return _TABLES[ECOINVENT_2 if len(pedigree.scores) == 6 else ECOINVENT_3]
    return None
