"""Sparse LU whose accuracy is judged entry by entry, since amounts span many magnitudes."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Floats, Matrix

_GOOD_ERROR = 1e-14
_WORST_ERROR = 1e-10
_SMALLEST_SCALE = np.finfo(float).tiny / _GOOD_ERROR
# Beyond this, rounding in the data alone moves a result in its sixth digit.
_WORST_CONDITION = 1e10


class SingularError(ArithmeticError):
    pass


class Factorisation:
    """Solves (I - technosphere) x = b. A column holds the inputs for one unit of its product."""

    def __init__(self, technosphere: Matrix, *, ordered: bool = False) -> None:
        identity = sparse.eye_array(technosphere.shape[0], format="csc")
        self._matrix = sparse.csc_array(identity - technosphere)
        self._magnitudes = sparse.csc_array(identity + abs(technosphere))
        self._ordered = ordered
        # Pivots on the diagonal do not care what units the products are in. Only credits can
        # make them unstable, and then rows are exchanged after all.
        self._lu, self._has_pivoted = self._decompose(0.0), False

    def solve(self, right: Floats, *, transposed: bool = False) -> Floats:
        solution = self._solve_and_refine(right, "T" if transposed else "N")
        if solution is None and not self._has_pivoted:
            self._lu, self._has_pivoted = self._decompose(1.0), True
            solution = self._solve_and_refine(right, "T" if transposed else "N")
        if solution is None:
            raise SingularError
        return solution

    def is_singular(self) -> bool:
        """Estimates the spectral radius of |inverse| |matrix|, which no choice of units changes."""
        size = self._matrix.shape[0]
        signs = np.random.default_rng(0).uniform(0.5, 1.0, size)
        probe, growth = np.ones(size), np.inf
        try:
            for _ in range(4):
                grown = probe + np.abs(self.solve(signs * (self._magnitudes @ probe)))
                growth = min(growth, float(np.max(grown / probe)))
                if growth < _WORST_CONDITION:
                    return False
                probe = grown / np.sqrt(grown.max()) / np.sqrt(grown.min())
        except SingularError:
            pass
        return True

    def has_negative_determinant(self) -> bool:
        assert self._lu is not None
        flips = int((self._lu.U.diagonal() < 0).sum())
        for order in (self._lu.perm_r, self._lu.perm_c):
            moves = sparse.csr_array((np.ones(len(order)), (np.arange(len(order)), order)))
            flips += len(order) - connected_components(moves)[0]
        return flips % 2 == 1

    def _decompose(self, threshold: float) -> SuperLU | None:
        try:
            return splu(
                self._matrix,
                permc_spec="NATURAL" if self._ordered else "MMD_AT_PLUS_A",
                diag_pivot_thresh=threshold,
                options={"SymmetricMode": True, "Equil": False},
            )
        except RuntimeError:
            return None

    def _solve_and_refine(self, right: Floats, trans: Literal["N", "T"]) -> Floats | None:
        if self._lu is None:
            return None
        solve: Callable[..., Floats] = self._lu.solve
        matrix = self._matrix.T if trans == "T" else self._matrix
        magnitudes = self._magnitudes.T if trans == "T" else self._magnitudes
        solution = solve(right, trans)
        with np.errstate(all="ignore"):
            for remaining in (3, 2, 1, 0):
                residual = right - matrix @ solution
                scale = magnitudes @ np.abs(solution) + np.abs(right) + _SMALLEST_SCALE
                error = np.max(np.abs(residual) / scale, initial=0.0)
                if error <= _GOOD_ERROR or not remaining:
                    break
                solution = solution + solve(residual, trans)
        return solution if error <= _WORST_ERROR else None
