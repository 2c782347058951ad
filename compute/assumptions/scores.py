"""Scores with the measure of our guesses, and those that cannot be given."""

from collections.abc import Sequence

import numpy as np

from cradlegraph.graph_model.records.study.calculation import Indicator
from ..arrays import Floats, Indices
from ..matrices.solved import SolvedModel
from ..results import WIDE, Caveat, CaveatKind, Score, Unscored
from .bounds import bounds_of
from .guesses import guesses_of
from .totals import Totals

DECLARED_ONLY = (
    "A dataset declares impact results instead of an inventory, so there is nothing to score. "
    "Enter its emissions, or use a dataset that has them."
)
# For each category: the guessed share, the low and the high.
Figures = tuple[Floats, Floats, Floats]


def labelled_scores(
    indicators: Sequence[Indicator],
    scores: Floats,
    figures: Figures | None,
    unscored: Sequence[int],
) -> tuple[Score, ...]:
    """Returns the scores of all categories but the `unscored`."""
    rows = [(score, None, None, None, False) for score in scores.tolist()]
    if figures:
        is_wide = figures[2] - figures[1] > WIDE * np.abs(scores)
        rows = list(zip(*(each.tolist() for each in (scores, *figures, is_wide)), strict=True))
    skipped = set(unscored)
    return tuple(
        Score(indicator.method, indicator.category, row[0], indicator.unit, *row[1:])
        for k, (indicator, row) in enumerate(zip(indicators, rows, strict=True))
        if k not in skipped
    )


def labelled_unscored(indicators: Sequence[Indicator], rows: Sequence[int]) -> tuple[Unscored, ...]:
    return tuple(
        Unscored(indicators[k].method, indicators[k].category, DECLARED_ONLY) for k in rows
    )


def measure(
    solved: SolvedModel, column: int, upstream: Indices, amount: float, scores: Floats
) -> Figures:
    """Measures the guesses behind the scores of an amount of one product."""
    if not np.isin([guess.column for guess in guesses_of(solved)], upstream).any():
        return np.zeros_like(scores), scores, scores
    return _figures(scores, amount, _absolute(solved, column), *bounds_of(solved).of(column))


def measure_all(solved: SolvedModel, scores: Floats) -> dict[int, Figures]:
    """Does the same for one reference unit of each product that has guesses upstream."""
    if not guesses_of(solved):
        return {}
    absolute = Totals.absolute(solved).of_all()
    return {
        column: _figures(scores[column], 1.0, absolute[column], *bounds)
        for column, bounds in bounds_of(solved).of_all().items()
        if column < len(scores)
    }


def _absolute(solved: SolvedModel, column: int) -> Floats:
    totals = Totals.absolute(solved)
    return totals.of_supply(totals.supply(column))


def _figures(
    scores: Floats, amount: float, absolute: Floats, guessed: Floats, fall: Floats, rise: Floats
) -> Figures:
    share = np.divide(guessed, absolute, out=np.zeros_like(guessed), where=absolute > 0)
    # What is left of rounding, where tied providers are alike, is no range.
    fall, rise = (np.where(move > 1e-12 * absolute, move, 0.0) for move in (fall, rise))
    ends = [scores - amount * fall, scores + amount * rise]
    for end in ends:  # Nor is it a burden, where another choice would remove all.
        end[np.abs(end) < 1e-12 * np.abs(scores)] = 0.0
    return share.clip(0, 1), np.minimum(*ends), np.maximum(*ends)


def unscorable(solved: SolvedModel, column: int, per_unit: Floats) -> list[int]:
    """Returns the categories in which a product that draws on declared results has no score.

    `per_unit` are its scores. A dataset that only declares results has none. Its buyer has none
    where it would be zero.
    """
    caveats = (gap for gap in solved.gaps.get(column, ()) if isinstance(gap, Caveat))
    return np.flatnonzero((per_unit == 0) | any(map(is_declared, caveats))).tolist()


def is_declared(caveat: Caveat) -> bool:
    """Whether it says that a dataset declares results instead of an inventory."""
    return caveat.kind is CaveatKind.DECLARED_RESULTS
