"""How a Monte Carlo run draws its samples, and the ranges that it finds."""

from ..record import Record
from ..uncertainty import Pedigree, Uncertainty

# Failed samples lie at one end. With this many gone, the 97.5% point of the rest is the true 96.5%
# point, and with 2.5% gone the true one is itself among the failed.
MAX_FAILED_SHARE = 0.01


def why_withheld(failed: int, drawn: int) -> str:
    """Says why no statistics are given when so many samples have failed, or returns ""."""
    if failed <= MAX_FAILED_SHARE * drawn:
        return ""
    return (
        f"No statistics are given, since {failed:,} of {drawn:,} samples failed. Those are the "
        f"extreme ones, so with more than {MAX_FAILED_SHARE:.0%} failed the rest are biased. "
        "Correct or narrow the distributions that make them fail."
    )


class Sampling(Record, frozen=True, omit_defaults=False):
    """The settings of a Monte Carlo run. The same settings and data give the same figures."""

    samples: int = 1000
    """How many samples to draw."""
    seed: int = 0
    """Chooses the random numbers."""
    from_pedigree: bool = True
    """Whether an amount with a pedigree and no distribution gets the spread that it stands for."""
    assume_spread: bool = False
    """Whether an exchange with neither is lognormal, with a relative standard deviation of 1."""
    preserve_mean: bool = False
    """Whether each distribution is scaled so that its mean is the stored amount."""


class Range(Record, frozen=True):
    """The distribution of a result over the samples that did not fail."""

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


class Stated(Record, frozen=True):
    """What is stored about the spread of one exchange."""

    uncertainty: Uncertainty | None = None
    pedigree: Pedigree | None = None
    is_infrastructure: bool = False
