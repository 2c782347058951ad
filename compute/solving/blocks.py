"""Solves the technosphere block by block, so that what is not upstream stays exactly zero."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats, Indices, Matrix
from cradlegraph.compute.solving.factorisation import Factorisation, SingularError
from cradlegraph.compute.solving.loops import part, providers_first
from cradlegraph.graph_model.errors import UnsolvableError

# Smaller loops are factorised together with the chains between them.
_LARGE_LOOP = 50


@dataclass(frozen=True)
class _Block:
    members: Indices
    factorisation: Factorisation
    technosphere: Matrix  # the members' columns, whole


class BlockSolver:
    """Sparse LU. No loop may be faulty."""

    def __init__(self, technosphere: Matrix, factorised: dict[int, Factorisation]) -> None:
        self._blocks: list[_Block] = []
        order, starts = providers_first(technosphere)

        def add(members: Indices, *, ordered: bool) -> None:
            if len(members):
                known = None if ordered else factorised.get(int(members[0]))
                factorisation = known or Factorisation(part(technosphere, members), ordered=ordered)
                self._blocks.append(
                    _Block(members, factorisation, sparse.csc_array(technosphere[:, members]))
                )

        done = 0
        for k in np.flatnonzero(np.diff(starts) >= _LARGE_LOOP):
            add(order[done : starts[k]], ordered=True)
            add(order[starts[k] : (done := starts[k + 1])], ordered=False)
        add(order[done:], ordered=True)

    def supply(self, demand: Floats) -> Floats:
        wanted, made = demand.copy(), np.zeros_like(demand)
        for block in reversed(self._blocks):
            if wanted[block.members].any():
                made[block.members] = _solve(block, wanted[block.members], transposed=False)
                wanted += block.technosphere @ made[block.members]
        return made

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
