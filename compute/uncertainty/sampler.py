"""Draws and solves samples. It holds only arrays and formulas, so any worker can run it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cradlegraph.compute.arrays import Flags, Floats, Indices
from cradlegraph.compute.uncertainty.equations import SampledEquations
from cradlegraph.compute.uncertainty.keys import LANES
from cradlegraph.compute.uncertainty.variables import Variables
from cradlegraph.compute.uncertainty.warnings import Failure


@dataclass(frozen=True)
class Batch:
    """A column for each sample."""

    values: Floats
    failures: NDArray[np.int8]


class DemandSampler:
    """Its values are the scores, and then any sums of elementary rows that `inventory` asks for."""

    def __init__(
        self, variables: Variables, root: int, amount: float, inventory: sparse.csr_array | None
    ) -> None:
        self._equations = SampledEquations(variables, transposed=False)
        self._root, self._amount, self._inventory = self._equations.place[root], amount, inventory

    def batch(self, seed: int, number: int) -> Batch:
        equations, factors = self._equations, self._equations.factors
        with np.errstate(all="ignore"):
            drawn, words = equations.draw(seed, number)
            demand = np.zeros((equations.size, LANES))
            demand[self._root] = self._amount
            levels, failures = equations.solve(drawn, words, demand)
            net_outputs = np.zeros((equations.flow_count, LANES))
            equations.biosphere.add(drawn, words, levels, net_outputs)
            values = np.asarray(factors.fixed @ net_outputs)
            np.add.at(
                values, factors.categories, factors.changes(words) * net_outputs[factors.flows]
            )
            if self._inventory is not None:
                values = np.vstack((values, self._inventory @ net_outputs))
        is_finite = np.all([np.isfinite(x).all(axis=0) for x in (levels, net_outputs, values)], 0)
        failures = np.where(is_finite, Failure.NONE, np.where(failures, failures, Failure.OVERFLOW))
        return Batch(values, failures.astype(np.int8))


class DatabaseSampler:
    """Its answers have a row for each of some columns, and a column for each sample."""

    def __init__(self, variables: Variables, columns: Indices) -> None:
        self._equations = SampledEquations(variables, transposed=True)
        self._rows = self._equations.place[columns]

    def failing(self, seed: int, number: int) -> Flags:
        """Every product gets a burden, since sweeps see no fault in a loop that carries none."""
        equations, every = self._equations, self._equations.biosphere
        with np.errstate(all="ignore"):
            drawn, words = equations.draw(seed, number)
            direct = np.ones((equations.size, LANES))
            # A formula with no value fails its sample even if no category counts its flow.
            lost = every[np.append(np.isnan(drawn).any(axis=1), False)[every.drawn_at]]
            lost.add(drawn, words, np.zeros((equations.flow_count, LANES)), direct)
            totals, _ = equations.solve(drawn, words, direct)
        return np.isnan(totals[self._rows])

    def scores(self, seed: int, number: int, category: int) -> Floats:
        equations, factors = self._equations, self._equations.factors
        with np.errstate(all="ignore"):
            drawn, words = equations.draw(seed, number)
            fixed, own = factors.fixed[[category]].toarray().ravel(), factors.categories == category
            values = np.repeat(fixed[:, None], LANES, axis=1)
            values[factors.flows[own]] += factors.changes(words)[own]
            every = equations.biosphere
            covered = every[np.asarray(values.any(axis=1))[every.others]]
            direct = covered.add(drawn, words, values, np.zeros((equations.size, LANES)))
            totals, _ = equations.solve(drawn, words, direct)
        return totals[self._rows]
