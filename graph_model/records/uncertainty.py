"""The distribution of an amount, in one convention for every format."""

import math
from enum import StrEnum

from msgspec.structs import replace

from .record import Record

# The 95% interval then reaches from a 360th of the amount to 360 times it.
HUGE_SIGMA = 3.0

ECOINVENT_2 = "ecoinvent 2"
ECOINVENT_3 = "ecoinvent 3"
# For each indicator and score: a factor on the squared GSD, and a variance of the logarithm.
ECOINVENT_2_FACTORS = (
    (1, 1.05, 1.10, 1.20, 1.50),
    (1, 1.02, 1.05, 1.10, 1.20),
    (1, 1.03, 1.10, 1.20, 1.50),
    (1, 1.01, 1.02, 1.02, 1.10),
    (1, 1.00, 1.20, 1.50, 2.00),
    (1, 1.02, 1.05, 1.10, 1.20),
)
ECOINVENT_3_VARIANCES = (
    (0, 0.0006, 0.002, 0.008, 0.04),
    (0, 0.0001, 0.0006, 0.002, 0.008),
    (0, 0.0002, 0.002, 0.008, 0.04),
    (0, 0.000025, 0.0001, 0.0006, 0.002),
    (0, 0.0006, 0.008, 0.04, 0.12),
)


class Distribution(StrEnum):
    """A probability distribution. UNKNOWN leaves the amount certain."""

    UNKNOWN = "unknown"
    LOGNORMAL = "lognormal"
    NORMAL = "normal"
    TRIANGULAR = "triangular"
    UNIFORM = "uniform"
    BETA = "beta"
    GAMMA = "gamma"
    BINOMIAL = "binomial"
    OTHER = "other"


_WITHOUT_UNIT = (Distribution.LOGNORMAL, Distribution.UNKNOWN, Distribution.OTHER)
_PARAMETERS = {
    Distribution.LOGNORMAL: ("sigma",),
    Distribution.NORMAL: ("sd",),
    Distribution.TRIANGULAR: ("minimum", "mode", "maximum"),
    Distribution.UNIFORM: ("minimum", "maximum"),
    Distribution.BETA: ("minimum", "mode", "maximum"),
    Distribution.GAMMA: ("shape", "scale"),
    Distribution.BINOMIAL: ("trials", "probability"),
}


class Uncertainty(Record, frozen=True):
    """A distribution, in the same unit as its amount. A lognormal amount is the median."""

    distribution: Distribution
    """Which distribution; it decides the parameters that apply."""
    sigma: float | None = None
    """Lognormal: the standard deviation of the natural logarithm, pedigree included."""
    sd: float | None = None
    """Normal: the standard deviation, pedigree included."""
    minimum: float | None = None
    """Triangular, uniform and beta: the lower bound. Gamma: the shift."""
    mode: float | None = None
    """Triangular and beta: the most likely value."""
    maximum: float | None = None
    """Triangular, uniform and beta: the upper bound."""
    shape: float | None = None
    """Gamma: the shape."""
    scale: float | None = None
    """Gamma: the scale."""
    trials: int | None = None
    """Binomial: the number of trials."""
    probability: float | None = None
    """Binomial: the chance of success."""
    basic_variance: float | None = None
    """Lognormal (of the logarithm) and normal: the variance before the pedigree was added."""
    comment: str = ""
    """Remarks; for OTHER, a description of the distribution."""

    def fault(self) -> str | None:
        """Returns why no such distribution can exist, if that is so."""
        for name in _PARAMETERS.get(self.distribution, ()):
            value = getattr(self, name)
            if value is None or not math.isfinite(value):
                return f"its {name} is missing or not a finite number"
            if value < 0 and name not in ("minimum", "mode", "maximum"):
                return f"its {name} is negative"
        if self.minimum is not None and self.maximum is not None:
            if self.minimum > self.maximum:
                return "its minimum is above its maximum"
            if self.mode is not None and not self.minimum <= self.mode <= self.maximum:
                return "its mode lies outside its bounds"
        if self.probability is not None and self.probability > 1:
            return "its probability is above 1"
        return None

    def scaled(self, factor: float) -> "Uncertainty | None":
        """Returns the distribution of the amount times a factor. None if there is no such one."""
        kind = self.distribution
        is_scaled_count = kind is Distribution.BINOMIAL and factor != 1
        if is_scaled_count or (kind is Distribution.GAMMA and factor < 0):
            return None
        low, high = (self.maximum, self.minimum) if factor < 0 else (self.minimum, self.maximum)
        variance = factor**2 if kind is Distribution.NORMAL else 1.0
        return replace(
            self,
            sd=_times(self.sd, abs(factor)),
            minimum=_times(low, factor),
            mode=_times(self.mode, factor),
            maximum=_times(high, factor),
            scale=_times(self.scale, factor),
            basic_variance=_times(self.basic_variance, variance),
        )

    @property
    def has_unit(self) -> bool:
        return self.distribution not in _WITHOUT_UNIT

    def following(self, old: float | None, new: float | None) -> "Uncertainty | None":
        """Returns the same relative distribution about a new amount. None if there is none."""
        if old == new or not self.has_unit:
            return self
        if old and new:
            return self.scaled(new / old)
        is_certain = not (self.sd or self.scale or self.trials) and self.minimum == self.maximum
        certain = Uncertainty(Distribution.NORMAL, sd=0.0, comment=self.comment)
        return certain if is_certain else None


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


class Pedigree(Record, frozen=True):
    """Data quality scores, from 1 (best) to 5."""

    scores: tuple[int | None, ...]
    """In the system's order; null where not scored. For ecoinvent: reliability, completeness,
    temporal, geographical and technological correlation and, in version 2, sample size."""
    system: str = ""
    """The data quality system, such as "ecoinvent 3"."""


class Statistics(Record, frozen=True):
    """What is known of the sample behind an amount (R-0300), in the amount's unit."""

    samples: int | None = None
    """The number of samples; null where unknown."""
    minimum: float | None = None
    """The smallest value."""
    maximum: float | None = None
    """The largest value."""
    mean: float | None = None
    """The mean."""
    median: float | None = None
    """The median."""
    sd: float | None = None
    """The standard deviation."""
    p2_5: float | None = None
    """The 2.5% point."""
    p97_5: float | None = None
    """The 97.5% point."""

    def scaled(self, factor: float) -> "Statistics":
        order = -1 if factor < 0 else 1
        minimum, maximum = (_times(v, factor) for v in (self.minimum, self.maximum)[::order])
        p2_5, p97_5 = (_times(v, factor) for v in (self.p2_5, self.p97_5)[::order])
        mean, median = _times(self.mean, factor), _times(self.median, factor)
        sd = _times(self.sd, abs(factor))
        return Statistics(self.samples, minimum, maximum, mean, median, sd, p2_5, p97_5)
