"""Chooses how to solve a technosphere, having left out the loops that have no solution."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats, Matrix
from cradlegraph.compute.solving.blocks import BlockSolver
from cradlegraph.compute.solving.loops import Loops, examine
from cradlegraph.graph_model.errors import UnsolvableError

# Below this many entries, sparse LU is done before Numba has even been imported.
_LARGE = 50_000


class Solver(Protocol):
    def supply(self, demand: Floats) -> Floats:
        """How much of each product is made, in all, to meet the demand."""

    def cumulative(self, direct: Floats) -> Floats:
        """Each product's total from its direct burden. A column for each kind of burden."""


@dataclass(frozen=True)
class Solvable:
    technosphere: Matrix  # without what is left out
    solver: Solver
    loops: Loops


def solvable(technosphere: Matrix, unallocated: Container[int] = ()) -> Solvable:
    """`needs[i, j]` is how much of product i one unit of product j takes."""
    if technosphere.nnz >= _LARGE:
        from cradlegraph.compute.solving.sweeps import SweepSolver

        if sweeps := SweepSolver.if_convergent(technosphere):
            return Solvable(technosphere, sweeps, Loops())
    loops = examine(technosphere, unallocated)
    technosphere = without(
        technosphere, [k for loop in loops.faulty for k in loop.left_out.tolist()]
    )
    return Solvable(technosphere, BlockSolver(technosphere, loops.factorised), loops)


def solver_of(technosphere: Matrix, circumstance: str) -> Solver:
    """For a part of a solvable network, which is solvable too unless it loses a credit."""
    if (found := solvable(technosphere)).loops.faulty:
        raise UnsolvableError(f"{circumstance}, a loop that lives on credits has no solution.")
    return found.solver


def without(technosphere: Matrix, products: Sequence[int]) -> Matrix:
    """The network with those products neither bought nor buying."""
    if not products:
        return technosphere
    kept = np.ones(technosphere.shape[0])
    kept[list(products)] = 0
    keep = sparse.diags_array(kept)
    rest = sparse.csc_array(keep @ technosphere @ keep)
    rest.eliminate_zeros()
    return rest
