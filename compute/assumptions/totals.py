"""Scores of many demands at once, both as they are and as if nothing in them cancelled."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Matrix
from ..matrices.solved import SolvedModel
from ..solving.solver import Solver, prepare_solver


@dataclass(frozen=True)
class Totals:
    """Values demands. `factors` have a row for each category."""

    solver: Solver
    biosphere: Matrix
    factors: Floats

    @classmethod
    def net(cls, solved: SolvedModel) -> "Totals":
        return cls(solved.solver, solved.biosphere, solved.impact.factors)

    @classmethod
    def absolute(cls, solved: SolvedModel) -> "Totals":
        """Counts every credit and every uptake as a burden."""

        def prepare() -> Totals:
            has_credits = (solved.technosphere.data < 0).any()
            solver = damped_solver(abs(solved.technosphere)) if has_credits else solved.solver
            return cls(solver, abs(solved.biosphere), np.abs(solved.impact.factors))

        return solved.memoize(Totals, prepare)

    def supply(self, column: int) -> Floats:
        demand = np.zeros(self.biosphere.shape[1])
        demand[column] = 1.0
        return self.solver.supply(demand)

    def of_supply(self, supply: Floats) -> Floats:
        return np.asarray(self.factors @ (self.biosphere @ supply))

    def of_all(self) -> Floats:
        """Returns a row of scores for one unit of each product."""
        return self.solver.cumulative(np.asarray(self.biosphere.T @ self.factors.T))

    def of(self, demands: Matrix) -> Floats:
        """Returns a row of scores for each column of demands, by whichever takes fewer solves."""
        count, categories = demands.shape[1], len(self.factors)
        if 4 * count > categories:
            return np.asarray(demands.T @ self.of_all())
        supplies = (self.solver.supply(demand) for demand in demands.T.toarray())
        return np.array(list(map(self.of_supply, supplies))).reshape(count, categories)

    def of_columns(self, columns: list[int]) -> Floats:
        entries = np.ones(len(columns)), (columns, np.arange(len(columns)))
        return self.of(sparse.csc_array(entries, shape=(self.biosphere.shape[1], len(columns))))


def damped_solver(sizes: Matrix) -> Solver:
    """Returns a solver for a network whose credits count as inputs.

    A loop that balances only by its credits then has no solution, and is halved until it has one.
    """
    while (prepared := prepare_solver(sizes)).loops.faulty:
        entries = sparse.coo_array(sizes, copy=True)
        for loop in prepared.loops.faulty:
            is_inside = np.isin(entries.row, loop.members) & np.isin(entries.col, loop.members)
            entries.data[is_inside] /= 2
        sizes = sparse.csc_array(entries)
    return prepared.solver
