"""Solves by sweeping through the products in order, again and again, with no factorisation."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import linalg

from ..arrays import Floats, Matrix
from .tearing import Equations, Tearing

# Sweeps are used only where each is proved to shrink the error at least this much.
_SLOWEST = 0.95
_PROOF_ROUNDS = 60
_TOLERANCE = 1e-13
_MAX_SWEEPS = 2000
_STEADY = 0.99
_MAX_LEAPS = 30  # after which plain sweeps finish, as they are proved to
# Reducing the equations costs about as much as this many solves by sweeps.
_SOLVES_BEFORE_REDUCING = 32
_MAX_TORN = 4000
_COLUMNS_PER_PASS = 32


class SweepSolver:
    """Solves by sweeps, and reduces the equations once it is used enough to repay the work."""

    def __init__(self, technosphere: Matrix, tearing: Tearing) -> None:
        self._technosphere, self._tearing = technosphere, tearing
        self._solves = 0
        self._reduced: Reduced | None = None
        self._reducing = threading.Lock()

    @classmethod
    def if_convergent(cls, technosphere: Matrix) -> "SweepSolver | None":
        """Returns a solver if the loops would close with every credit counted as an input.

        That also shows that no loop is singular or uses more than it makes.
        """
        if (technosphere.diagonal() > _SLOWEST).any():
            return None
        tearing = Tearing(technosphere)
        return cls(technosphere, tearing) if _contracts(tearing.supply) else None

    def supply(self, demand: Floats) -> Floats:
        if reduced := self._reduced_for(1):
            return reduced.supply(demand)
        return _iterate(self._tearing.supply, demand)

    def cumulative(self, direct: Floats) -> Floats:
        # Side by side, four columns cost about as much as one alone.
        if reduced := self._reduced_for(1 if direct.ndim == 1 else direct.shape[1] / 4):
            return reduced.cumulative(direct)
        return _iterate(self._tearing.burden, direct)

    def _reduced_for(self, solves: float) -> "Reduced | None":
        self._solves += max(1, int(solves))
        # The lock is never released: one thread reduces, once, while the others go on sweeping.
        if self._solves >= _SOLVES_BEFORE_REDUCING and self._reducing.acquire(blocking=False):
            tearing = Tearing(self._technosphere, thorough=True)
            if len(tearing.torn) <= _MAX_TORN:
                self._reduced = Reduced(tearing)
        return self._reduced


def _contracts(equations: Equations) -> bool:
    """Looks for positive amounts of the torn products that one sweep makes smaller, all of them."""
    sizes = replace(equations, amounts=np.abs(equations.amounts))
    nothing, torn = np.zeros(len(sizes.order)), slice(sizes.free, None)
    trial = np.ones(len(sizes.torn_rows))
    with np.errstate(all="ignore"):
        for _ in range(_PROOF_ROUNDS):
            swept = nothing.copy()
            swept[torn] = trial
            sizes.sweep(nothing, swept, range(len(swept)))
            if not np.isfinite(swept).all():
                return False
            if (swept[torn] <= _SLOWEST * trial).all():
                return True
            # A geometric mean soon evens out units that lie many magnitudes apart.
            trial = np.sqrt(trial) * np.sqrt(swept[torn] + 0.05 * trial)
    return False


def _iterate(equations: Equations, right: Floats) -> Floats:
    given = equations.to_sweep_order(right)
    solution, torn = np.zeros_like(given), slice(equations.free, None)
    # Where credits cancel burdens, rounding is of the size that an entry has had on its way.
    largest = np.zeros_like(given[torn])
    equations.sweep(given, solution, range(equations.looping.start))
    last, leaps = np.zeros_like(largest), _MAX_LEAPS
    for _ in range(_MAX_SWEEPS):
        before = solution[torn].copy()
        equations.sweep(given, solution, equations.looping)
        equations.sweep(given, solution, equations.torn_rows)
        change = solution[torn] - before
        np.maximum(largest, np.abs(solution[torn]), out=largest)
        if not (np.abs(change) > _TOLERANCE * largest).any():
            break
        if leaps and (rate := _steady_rate(last, change, largest)):
            solution[torn] += change * (rate / (1 - rate))
            change, leaps = np.zeros_like(change), leaps - 1
        last = change
    equations.sweep(given, solution, equations.free_rows)
    return equations.from_sweep_order(solution)


def _steady_rate(last: Floats, change: Floats, sizes: Floats) -> float:
    """Returns the factor by which each change follows from the last, or 0 if they disagree.

    The sweeps to come then form a geometric series, and its sum saves most of them.
    """
    weights = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 1e-300)
    old, new = (last * weights).ravel(), (change * weights).ravel()
    if not (along := float(old @ new)):
        return 0.0
    rate = along / float(old @ old)
    return rate if abs(rate) < _SLOWEST and rate * along > _STEADY * float(new @ new) else 0.0


class Reduced:
    """The dense Schur complement on the torn products, after which a solve is two sweeps."""

    def __init__(self, tearing: Tearing) -> None:
        self._supply, self._burden = tearing.supply, tearing.burden
        gains = _gains(self._supply)
        # In these units the diagonal dominates, so no rows are exchanged: small entries stay
        # accurate, and a product that is not upstream stays exactly zero.
        weights, sizes = np.ones(len(gains)), np.abs(gains).T
        for _ in range(_MAX_SWEEPS):
            if ((grown := sizes @ weights) <= weights).all():
                break
            weights = 1 + grown / 0.99
        scaled = np.eye(len(gains)) - gains * weights[:, None] / weights
        self._inverse = linalg.inv(scaled) / weights[:, None] * weights if len(gains) else scaled

    def supply(self, demand: Floats) -> Floats:
        return _two_sweeps(self._supply, demand, lambda torn: self._inverse @ torn)

    def cumulative(self, direct: Floats) -> Floats:
        # Both sets of equations are scaled by row, so the transposed inverse needs it undone.
        scale = self._burden.scale[self._burden.free :]
        scale = scale if direct.ndim == 1 else scale[:, None]
        return _two_sweeps(self._burden, direct, lambda t: scale * (self._inverse.T @ (t / scale)))


def _gains(equations: Equations) -> Floats:
    """Returns what each torn product takes of the others, directly or through free ones."""
    count, free = len(equations.torn_rows), equations.free
    gains = np.empty((count, count))
    nothing, known, needed = (np.zeros((len(equations.order), _COLUMNS_PER_PASS)) for _ in range(3))
    for start in range(0, count, _COLUMNS_PER_PASS):
        width = min(_COLUMNS_PER_PASS, count - start)
        known[free:] = np.eye(count, _COLUMNS_PER_PASS, -start)
        equations.sweep(nothing, known, equations.free_rows)
        equations.sweep(nothing, known, equations.torn_rows, needed)
        gains[:, start : start + width] = needed[free:, :width]
    return gains


def _two_sweeps(equations: Equations, right: Floats, close: Callable[[Floats], Floats]) -> Floats:
    given = equations.to_sweep_order(right)
    solution, needed = np.zeros_like(given), np.empty_like(given)
    equations.sweep(given, solution, equations.free_rows)
    equations.sweep(given, solution, equations.torn_rows, needed)
    solution[equations.free :] = close(needed[equations.free :])
    equations.sweep(given, solution, equations.free_rows)
    return equations.from_sweep_order(solution)
