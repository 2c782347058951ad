"""Finds the loops of a supply network, and the ones among them that have no meaningful solution."""

from collections.abc import Container
from dataclasses import dataclass, field
from enum import Enum
from graphlib import TopologicalSorter

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from compute.solving.factorisation import Factorisation, Floats, Indices, Matrix, SingularError


class Fault(Enum):
    SINGULAR = "uses up all that it makes, so its equations have no solution (it is singular)"
    UNPRODUCTIVE = "uses more than it makes, so it would have to run backwards"


@dataclass(frozen=True)
class FaultyLoop:
    members: Indices
    fault: Fault
    # The unallocated co-product without which the others can be solved, if there is one.
    overburdened: int | None

    @property
    def left_out(self) -> Indices:
        return self.members if self.overburdened is None else np.array([self.overburdened])


@dataclass
class Loops:
    faulty: list[FaultyLoop] = field(default_factory=list)
    # Solvable, but only because credits offset inputs that exceed what the loop makes.
    living_on_credit: list[Indices] = field(default_factory=list)
    # Keyed by the loop's first member.
    factorised: dict[int, Factorisation] = field(default_factory=dict)


def part(needs: Matrix, members: Indices) -> Matrix:
    return sparse.csc_array(needs[:, members][members, :])


def _components(needs: Matrix) -> tuple[Indices, list[Indices]]:
    _, labels = connected_components(needs, connection="strong")
    order = np.argsort(labels, kind="stable")
    return labels.astype(np.intp), np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def providers_first(needs: Matrix) -> list[Indices]:
    """The strongly connected components, each after all that supply it."""
    if not needs.shape[0]:
        return []
    labels, components = _components(needs)
    entries = needs.tocoo()
    providers, consumers = labels[entries.row], labels[entries.col]
    between = providers != consumers
    edges = sparse.csr_array(
        (np.ones(between.sum()), (consumers[between], providers[between])),
        shape=(len(components), len(components)),
    )
    graph = {k: row.tolist() for k, row in enumerate(np.split(edges.indices, edges.indptr[1:-1]))}
    return [components[k] for k in TopologicalSorter(graph).static_order()]


def _loops(needs: Matrix, among: Indices) -> list[Indices]:
    if not len(among):
        return []
    within = part(needs, among)
    uses_itself = within.diagonal() != 0
    return [among[c] for c in _components(within)[1] if len(c) > 1 or uses_itself[c[0]]]


def examine(needs: Matrix, unallocated: Container[int] = ()) -> Loops:
    """Blames as few products as it can, so that one bad loop does not take a large one with it."""
    found = Loops()
    waiting = _loops(needs, np.arange(needs.shape[0]))
    while waiting:
        members = waiting.pop()
        loop = part(needs, members)
        factorisation = Factorisation(loop)
        fault = _fault(loop, factorisation)
        on_credit = not fault and _has_credits(loop) and not _is_productive_without_credits(loop)
        culprit = _smaller_faulty_loop(loop) if fault or on_credit else None
        guilty, fault = (members[culprit[0]], culprit[1]) if culprit else (members, fault)
        if fault:
            ranked = guilty[_by_part_in_gain(part(needs, guilty))].tolist()
            overburdened = next((k for k in ranked if k in unallocated), None)
            found.faulty.append(FaultyLoop(guilty, fault, overburdened))
            waiting += _loops(needs, np.setdiff1d(members, found.faulty[-1].left_out))
        else:
            found.factorised[int(members[0])] = factorisation
            if on_credit:
                found.living_on_credit.append(members)
    return found


def _has_credits(loop: Matrix) -> bool:
    return bool((loop.data < 0).any())


def _is_productive(size: int, factorisation: Factorisation) -> bool:
    try:
        return bool((factorisation.solve(np.ones(size)) > 0).all())
    except SingularError:
        return False


def _is_productive_without_credits(loop: Matrix) -> bool:
    return _is_productive(loop.shape[0], Factorisation(sparse.csc_array(loop.maximum(0))))


def _fault(loop: Matrix, factorisation: Factorisation) -> Fault | None:
    if factorisation.is_singular():
        return Fault.SINGULAR
    if not _has_credits(loop):
        return None if _is_productive(loop.shape[0], factorisation) else Fault.UNPRODUCTIVE
    # The determinant changes sign where the gain passes 1, unless credits alone turned it.
    if factorisation.has_negative_determinant() and not _is_productive_without_credits(loop):
        return Fault.UNPRODUCTIVE
    return None


def _smaller_faulty_loop(loop: Matrix) -> tuple[Indices, Fault] | None:
    suspects = _by_part_in_gain(loop)
    count = 1
    while count < len(suspects):
        for members in _loops(loop, np.sort(suspects[:count])):
            smaller = part(loop, members)
            if fault := _fault(smaller, Factorisation(smaller)):
                return members, fault
        count += 1 + count // 16
    return None


def _by_part_in_gain(loop: Matrix) -> Indices:
    # The product of the two dominant eigenvectors is each member's part in the loop's gain.
    magnitudes = abs(loop)
    return np.argsort(-_dominant(magnitudes) * _dominant(magnitudes.T), kind="stable")


def _dominant(magnitudes: sparse.csc_array | sparse.csr_array) -> Floats:
    vector = np.ones(magnitudes.shape[0])
    for _ in range(500):
        vector = vector + magnitudes @ vector  # The shift keeps a pure cycle from oscillating.
        vector /= vector.max()
    return vector
