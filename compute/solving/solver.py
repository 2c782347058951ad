"""Chooses a solver, having left out the loops that have no solution, and solves by sparse LU."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from cradlegraph.graph_model.errors import UnsolvableError
from ..arrays import Floats, Indices, Matrix, without_zeros
from .factorisation import Factorisation, SingularError
from .loops import Loops, examine_loops, providers_first, submatrix

# Below this many entries, sparse LU is done before Numba has even been imported.
_LARGE = 50_000
# Smaller loops are factorised together with the chains between them.
_LARGE_LOOP = 50


class Solver(Protocol):
    def supply(self, demand: Floats) -> Floats:
        """Returns how much of each product is made, in all, to meet the demand."""

    def cumulative(self, direct: Floats) -> Floats:
        """Returns each product's total from its direct burden, with a column for each kind."""


@dataclass(frozen=True)
class Solvable:
    technosphere: Matrix  # without what is left out
    solver: Solver
    loops: Loops


def prepare_solver(technosphere: Matrix, unallocated: Container[int] = ()) -> Solvable:
    """Prepares a solver. Entry [i, j] is how much of product i one unit of product j takes."""
    if technosphere.nnz >= _LARGE:
        from .sweeps import SweepSolver

        if sweeps := SweepSolver.if_convergent(technosphere):
            return Solvable(technosphere, sweeps, Loops())
    loops = examine_loops(technosphere, unallocated)
    left_out = [k for loop in loops.faulty for k in loop.left_out.tolist()]
    technosphere = drop_products(technosphere, left_out)
    return Solvable(technosphere, BlockSolver(technosphere, loops.factorised), loops)


def solver_of(technosphere: Matrix, circumstance: str) -> Solver:
    """Returns a solver for part of a solvable network, which fails only if it loses a credit."""
    if (prepared := prepare_solver(technosphere)).loops.faulty:
        raise UnsolvableError(f"{circumstance}, a loop that lives on credits has no solution.")
    return prepared.solver


def drop_products(technosphere: Matrix, products: Sequence[int]) -> Matrix:
    """Returns the network with those products neither bought nor buying."""
    if not products:
        return technosphere
    flags = np.ones(technosphere.shape[0])
    flags[list(products)] = 0
    keep = sparse.diags_array(flags)
    return without_zeros(keep @ technosphere @ keep)


@dataclass(frozen=True)
class _Block:
    members: Indices
    factorisation: Factorisation
    technosphere: Matrix  # the members' columns, whole


class BlockSolver:
    """Solves by sparse LU, block by block, so that what is not upstream stays exactly zero.

    No loop may be faulty.
    """

    def __init__(self, technosphere: Matrix, factorised: dict[int, Factorisation]) -> None:
        self._blocks: list[_Block] = []
        order, starts = providers_first(technosphere)

        def add(members: Indices, *, ordered: bool) -> None:
            if len(members):
                cached = None if ordered else factorised.get(int(members[0]))
                lu = cached or Factorisation(submatrix(technosphere, members), ordered=ordered)
                columns = sparse.csc_array(technosphere[:, members])
                self._blocks.append(_Block(members, lu, columns))

        start = 0
        for k in np.flatnonzero(np.diff(starts) >= _LARGE_LOOP):
            add(order[start : starts[k]], ordered=True)
            add(order[starts[k] : starts[k + 1]], ordered=False)
            start = starts[k + 1]
        add(order[start:], ordered=True)

    def supply(self, demand: Floats) -> Floats:
        wanted, supply = demand.copy(), np.zeros_like(demand)
        for block in reversed(self._blocks):
            if wanted[block.members].any():
                supply[block.members] = _solve(block, wanted[block.members], transposed=False)
                wanted += block.technosphere @ supply[block.members]
        return supply

    def cumulative(self, direct: Floats) -> Floats:
        total = np.zeros_like(direct)
        for block in self._blocks:
            burden = direct[block.members] + block.technosphere.T @ total
            total[block.members] = _solve(block, burden, transposed=True)
        return total


def _solve(block: _Block, right: Floats, *, transposed: bool) -> Floats:
    try:
        return block.factorisation.solve(right, transposed=transposed)
    except SingularError as error:
        raise UnsolvableError(
            "The supply chain cannot be solved accurately, because its amounts multiply to more "
            "than a number can hold. Look for an amount or a reference amount that is far off."
        ) from error
