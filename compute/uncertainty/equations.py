"""Draws batches of samples, and solves them by sweeps.

A sampler holds only arrays and formulas, so any worker can run it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from cradlegraph.graph_model.errors import UnsolvableError
from ..arrays import Flags, Floats, Indices, Whole, without_zeros
from ..matrices.terms import Part
from ..solving.solver import prepare_solver
from ..solving.tearing import Tearing
from . import kernels
from .distributions import Distributions, Kind
from .kernels import Singles, Words
from .keys import LANES, halves, words_of
from .variables import Variables
from .warnings import Failure

# Up to this size, sparse LU has the last word on a sample whose sweeps explode.
_EXAMINED = 3000


@dataclass(frozen=True)
class _Group:
    """Terms as the kernels take them: into[row] += weight * multiplier * known[other]."""

    rows: Words
    others: Words
    weights: Floats
    keys: Words
    sigmas: Singles
    drawn_at: Whole

    def __getitem__(self, chosen: Indices | Flags) -> "_Group":
        return _Group(*(array[chosen] for array in vars(self).values()))

    def add(self, drawn: Singles, words: Words, known: Floats, into: Floats) -> Floats:
        arrays = (self.rows, self.others, self.weights, self.keys, self.sigmas, self.drawn_at)
        kernels.accumulate(*arrays, drawn, words, known, into)
        return into


class _Draws:
    """The multipliers that the kernels cannot draw: other distributions, and formulas."""

    def __init__(self, variables: Variables) -> None:
        terms, distributions, drivers = variables.terms, variables.distributions, variables.drivers
        others = variables.used[distributions.kinds[variables.used] > Kind.LOGNORMAL]
        self._distributions, self._keys = distributions[others], halves(variables.keys[others])
        self._drivers = drivers
        self._inputs, self._input_keys = variables.input_distributions, halves(variables.input_keys)
        # A multiplier is near 1, since single precision cannot hold every amount.
        self.sizes = distributions.amounts * distributions.scale
        means, deviations = self._distributions.moments()
        self._sizes = self.sizes[others] = np.abs(means) + deviations
        self.rows = np.full(len(terms.amounts), -1, np.int32)
        self.rows[others] = np.arange(len(others))
        self._centres = np.where(drivers.centres == 0, 1.0, drivers.centres)
        self.factors: list[tuple[int, int]] = []  # a column, and the row of its allocation factor
        for k, (owner, what) in enumerate(drivers.outputs):
            if isinstance(what, int):
                at = variables.exchange_at[owner, what]
                self.rows[at] = len(others) + k
                self.sizes[at] = self._centres[k] * variables.per_formula(at, drivers.centres[k])
            elif drivers.centres[k]:
                uid = variables.solved.columns[owner].process.uid
                column = variables.solved.model.matrices.index[uid, what]
                self.factors.append((column, len(others) + k))

    def of(self, words: Words) -> Singles:
        shares = kernels.uniforms(self._keys, words)
        drawn = self._distributions.quantiles(shares) / self._sizes[:, None]
        if self._drivers.outputs:
            inputs = self._inputs.quantiles(kernels.uniforms(self._input_keys, words))
            outputs = np.column_stack([self._drivers.values(lane) for lane in inputs.T])
            drawn = np.vstack((drawn, outputs / self._centres[:, None]))
        return drawn.astype(np.float32)


class _Factors:
    """The characterisation factors, for some elementary rows."""

    def __init__(self, variables: Variables) -> None:
        self.fixed = sparse.csr_array(variables.solved.impact.factors)
        self.categories = np.array([factor.category for factor in variables.factors], np.intp)
        self.flows = np.array([factor.flow for factor in variables.factors], np.intp)
        self._weights = np.array([factor.weight for factor in variables.factors])
        self._distributions: Distributions = variables.factor_distributions
        self._keys = halves(variables.factor_keys)

    def changes(self, words: Words) -> Floats:
        values = self._distributions.quantiles(kernels.uniforms(self._keys, words))
        return np.asarray((values - self._distributions.amounts[:, None]) * self._weights[:, None])


class SampledEquations:
    """The equations of the supply or, `transposed`, of all burdens. Rows are in sweep order."""

    def __init__(self, variables: Variables, *, transposed: bool) -> None:
        terms, distributions = variables.terms, variables.distributions
        size = len(variables.columns)
        self._draws, self.factors = _Draws(variables), _Factors(variables)
        local = np.zeros(len(variables.solved.columns), np.intp)
        local[variables.columns] = np.arange(size)
        is_link = (terms.parts == Part.TECHNOSPHERE) & (terms.rows != terms.columns)
        ends = (local[terms.rows[is_link]], local[terms.columns[is_link]])
        tearing = Tearing(sparse.csc_array((np.ones(is_link.sum()), ends), shape=(size, size)))
        order = tearing.burden if transposed else tearing.supply
        self._spans = (order.looping.start, order.looping.stop, order.free)
        self.place = np.full(len(local), -1, np.intp)
        self.place[variables.columns[order.order]] = np.arange(size)

        at, is_elementary = terms.exchanges, terms.parts == Part.BIOSPHERE
        rows = terms.rows.astype(np.intp)
        rows[~is_elementary] = self.place[rows[~is_elementary]]
        ends = (rows.astype(np.uint32), self.place[terms.columns].astype(np.uint32))
        is_own_use = (terms.parts == Part.TECHNOSPHERE) & ~is_link
        sigmas = np.where(distributions.kinds == Kind.LOGNORMAL, distributions.figures[:, 0], 0)
        group = _Group(
            *(ends[::-1] if transposed else ends),
            terms.weights * self._draws.sizes[at] * np.where(is_own_use, -1, 1),
            halves(variables.keys)[at],
            sigmas.astype(np.float32)[at],
            self._draws.rows[at],
        )
        links = np.flatnonzero(is_link)
        self._links = group[links[np.argsort(group.rows[links], kind="stable")]]
        self._starts = np.searchsorted(self._links.rows, np.arange(size + 1)).astype(np.uint32)
        self._outputs, self._own_use = group[terms.parts == Part.OUTPUT], group[is_own_use]
        self.biosphere, self.size = group[is_elementary], size
        self.flow_count = len(variables.solved.flows)

    def draw(self, seed: int, batch: int) -> tuple[Singles, Words]:
        words = words_of(seed, batch)
        return self._draws.of(words), words

    def solve(self, drawn: Singles, words: Words, given: Floats) -> tuple[Floats, NDArray[np.int8]]:
        """Returns the solution, with NaN wherever a failure affects it, and each lane's failure."""
        ones, links = np.ones((self.size, LANES)), self._links
        outputs = self._outputs.add(drawn, words, ones, np.zeros_like(ones))
        failures = np.full(LANES, Failure.NONE, np.int8)
        failures[(outputs <= 0).any(axis=0)] = Failure.OUTPUT
        outputs[outputs <= 0] = np.nan
        for column, row in self._draws.factors:
            if self.place[column] >= 0:
                outputs[self.place[column]] /= drawn[row]
        net = self._own_use.add(drawn, words, ones, outputs)
        failures[(failures == Failure.NONE) & (net == 0).any(axis=0)] = Failure.LOOP
        is_spent = (net <= 0) & (self._own_use.add(drawn, words, ones, np.zeros_like(ones)) < 0)
        failures[(failures == Failure.NONE) & is_spent.any(axis=0)] = Failure.LOOP
        failures[np.isnan(drawn).any(axis=0)] = Failure.FORMULA
        scale = np.where(is_spent | (net == 0), np.nan, 1 / net)
        factors = np.empty((len(links.weights), LANES), np.float32)
        kernels.all_multipliers(links.keys, links.sigmas, links.drawn_at, drawn, words, factors)
        arrays = (self._starts, links.others, links.weights, factors, scale, given)
        x, states = kernels.solve(*arrays, *self._spans)
        for lane in np.flatnonzero(states.any(axis=0)).tolist():
            weights = links.weights * factors[:, lane] * scale[links.rows, lane]
            right = given[:, lane] * scale[:, lane]
            x[:, lane] = self._solve_exactly(weights, right, x[:, lane], states[:, lane])
            if not failures[lane] and np.isnan(x[:, lane]).any():
                failures[lane] = Failure.LOOP
        return x, failures

    def _solve_exactly(
        self, weights: Floats, given: Floats, x: Floats, states: NDArray[np.int8]
    ) -> Floats:
        """Solves one sample whose sweeps did not settle, as a stored model would be."""
        links, shape = self._links, (self.size, self.size)
        if self.size > _EXAMINED and np.isin(states, (kernels.SETTLED, kernels.GROWING)).all():
            faulty = self._spans[2] + np.flatnonzero(states)
        else:
            entries = (np.nan_to_num(weights), (links.rows, links.others))
            solved = prepare_solver(without_zeros(sparse.csc_array(entries, shape)))
            lost = [k for loop in solved.loops.faulty for k in loop.members.tolist()]
            broken = [*np.flatnonzero(~np.isfinite(given)), *links.rows[~np.isfinite(weights)]]
            faulty = np.array([*lost, *broken], np.intp)
            try:
                x = solved.solver.supply(np.nan_to_num(given))
            except UnsolvableError:
                faulty = np.arange(self.size)
        # One more node leads to all that is faulty, so that one search finds what that reaches.
        sources = np.concatenate((links.others, np.full(len(faulty), self.size)), dtype=np.intp)
        pairs = (sources, np.concatenate((links.rows, faulty), dtype=np.intp))
        graph = sparse.csr_array((np.ones(len(sources)), pairs), shape=(self.size + 1,) * 2)
        x[breadth_first_order(graph, self.size, return_predecessors=False)[1:]] = np.nan
        return x


@dataclass(frozen=True)
class Batch:
    """The values of some samples, with a column for each."""

    values: Floats
    failures: NDArray[np.int8]


class DemandSampler:
    """Samples a demand's scores, and then any sums of elementary rows that `inventory` asks for."""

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
            changes = factors.changes(words) * net_outputs[factors.flows]
            np.add.at(values, factors.categories, changes)
            if self._inventory is not None:
                values = np.vstack((values, self._inventory @ net_outputs))
        is_finite = np.all([np.isfinite(x).all(axis=0) for x in (levels, net_outputs, values)], 0)
        failures = np.where(is_finite, Failure.NONE, np.where(failures, failures, Failure.OVERFLOW))
        return Batch(values, failures.astype(np.int8))


class DatabaseSampler:
    """Samples many products at once. Answers have a row for each, and a column for each sample."""

    def __init__(self, variables: Variables, columns: Indices) -> None:
        self._equations = SampledEquations(variables, transposed=True)
        self._rows = self._equations.place[columns]

    def failing(self, seed: int, number: int) -> Flags:
        """Flags the samples that fail.

        Every product gets a burden, since sweeps see no fault in a loop that carries none.
        """
        equations, biosphere = self._equations, self._equations.biosphere
        with np.errstate(all="ignore"):
            drawn, words = equations.draw(seed, number)
            direct = np.ones((equations.size, LANES))
            # A formula with no value fails its sample even if no category counts its flow.
            lost = biosphere[np.append(np.isnan(drawn).any(axis=1), False)[biosphere.drawn_at]]
            lost.add(drawn, words, np.zeros((equations.flow_count, LANES)), direct)
            totals, _ = equations.solve(drawn, words, direct)
        return np.isnan(totals[self._rows])

    def scores(self, seed: int, number: int, category: int) -> Floats:
        equations, factors = self._equations, self._equations.factors
        with np.errstate(all="ignore"):
            drawn, words = equations.draw(seed, number)
            fixed = factors.fixed[[category]].toarray().ravel()
            chosen = factors.categories == category
            values = np.repeat(fixed[:, None], LANES, axis=1)
            values[factors.flows[chosen]] += factors.changes(words)[chosen]
            biosphere = equations.biosphere
            covered = biosphere[np.asarray(values.any(axis=1))[biosphere.others]]
            direct = covered.add(drawn, words, values, np.zeros((equations.size, LANES)))
            totals, _ = equations.solve(drawn, words, direct)
        return totals[self._rows]
