"""Finds the loops of a supply network, and the ones among them that have no meaningful solution."""

from collections.abc import Container
from dataclasses import dataclass, field
from enum import Enum
from graphlib import TopologicalSorter

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Indices, Matrix
from .factorisation import Factorisation, SingularError

_SURE_GAIN = 0.95
_PROOF_ROUNDS = 40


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
    # Those that had to be factorised to be judged, by their first member.
    factorised: dict[int, Factorisation] = field(default_factory=dict)


def submatrix(technosphere: Matrix, members: Indices) -> Matrix:
    return sparse.csc_array(technosphere[:, members][members, :])


def _labels(technosphere: Matrix) -> Indices:
    """Numbers the strongly connected components, each after all that supply it."""
    count, labels = connected_components(technosphere.T, connection="strong")
    entries = technosphere.tocoo()
    providers, consumers = labels[entries.row], labels[entries.col]
    if (providers <= consumers).all():  # So SciPy numbers them, but it does not promise to.
        return labels.astype(np.intp)
    graph: dict[int, set[int]] = {k: set() for k in range(count)}
    for provider, consumer in zip(providers.tolist(), consumers.tolist(), strict=True):
        graph[consumer] |= {provider} - {consumer}
    return np.argsort(list(TopologicalSorter(graph).static_order()))[labels]


def providers_first(technosphere: Matrix) -> tuple[Indices, Indices]:
    """Orders the products after their providers, loop by loop. Returns where each starts too.

    A product in no loop counts as one. The starts end with the number of products.
    """
    labels = _labels(technosphere) if technosphere.shape[0] else np.zeros(0, np.intp)
    return np.argsort(labels, kind="stable"), np.concatenate(([0], np.cumsum(np.bincount(labels))))


def _loops(technosphere: Matrix, among: Indices) -> list[Indices]:
    if not len(among):
        return []
    within = submatrix(technosphere, among)
    order, starts = providers_first(within)
    looping = (np.diff(starts) > 1) | (within.diagonal()[order[starts[:-1]]] != 0)
    return [among[order[starts[k] : starts[k + 1]]] for k in np.flatnonzero(looping)]


def _doubtful_loops(technosphere: Matrix, loops: list[Indices]) -> list[Indices]:
    """Drops at one go the loops that close with room to spare, counting credits as inputs."""
    if not loops:
        return []
    sizes = [len(members) for members in loops]
    label = np.repeat(np.arange(len(loops)), sizes)
    gains = abs(submatrix(technosphere, np.concatenate(loops))).tocoo()
    gains.data *= label[gains.row] == label[gains.col]
    by_rows, trial, cleared = gains.tocsr(), np.ones(len(label)), np.zeros(len(loops), dtype=bool)
    with np.errstate(all="ignore"):
        for _ in range(_PROOF_ROUNDS):
            used = by_rows @ trial
            # Any positive amounts that the loop shrinks, all of them, bound its gain.
            shrinks = (used <= _SURE_GAIN * trial) & (trial > 0) & np.isfinite(trial)
            cleared |= np.bincount(label, shrinks) == sizes
            if cleared.all():
                break
            trial = np.sqrt(trial) * np.sqrt(used + 0.05 * trial)
    return [members for members, is_sound in zip(loops, cleared, strict=True) if not is_sound]


def examine_loops(technosphere: Matrix, unallocated: Container[int] = ()) -> Loops:
    """Finds the faulty loops. It blames few products, so that a large loop survives a bad part."""
    loops = Loops()
    waiting = _doubtful_loops(technosphere, _loops(technosphere, np.arange(technosphere.shape[0])))
    while waiting:
        members = waiting.pop()
        loop = submatrix(technosphere, members)
        factorisation = Factorisation(loop)
        fault = _fault(loop, factorisation)
        on_credit = not fault and _has_credits(loop) and not _is_productive_without_credits(loop)
        culprit = _smaller_faulty_loop(loop) if fault or on_credit else None
        guilty, fault = (members[culprit[0]], culprit[1]) if culprit else (members, fault)
        if fault:
            ranked = guilty[_by_part_in_gain(submatrix(technosphere, guilty))].tolist()
            overburdened = next((k for k in ranked if k in unallocated), None)
            loops.faulty.append(FaultyLoop(guilty, fault, overburdened))
            waiting += _loops(technosphere, np.setdiff1d(members, loops.faulty[-1].left_out))
        else:
            loops.factorised[int(members[0])] = factorisation
            if on_credit:
                loops.living_on_credit.append(members)
    return loops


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
            smaller = submatrix(loop, members)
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
