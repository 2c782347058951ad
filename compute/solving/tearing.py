"""Takes a few hub products out of a supply network, so that the rest has no loops."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Flags, Floats, Indices, Matrix, Whole, without_zeros
from . import kernels


@dataclass(frozen=True)
class Equations:
    """x = scale * given + amounts @ x, with each row after those it depends on, but for the torn.

    The torn rows come last, from `free` on.
    """

    order: Indices
    free: int
    looping: range  # the free rows that both depend on torn ones and have a part in them
    scale: Floats
    starts: Whole
    others: NDArray[np.uint32]
    amounts: Floats

    def sweep(self, given: Floats, known: Floats, rows: range, into: Floats | None = None) -> None:
        kernel = kernels.sweep_one if given.ndim == 1 else kernels.sweep_many
        into = known if into is None else into
        kernel(self.starts, self.others, self.amounts, given, known, into, rows.start, rows.stop)

    @property
    def free_rows(self) -> range:
        return range(self.free)

    @property
    def torn_rows(self) -> range:
        return range(self.free, len(self.order))

    def to_sweep_order(self, given: Floats) -> Floats:
        scale = self.scale if given.ndim == 1 else self.scale[:, None]
        return np.ascontiguousarray(given[self.order] * scale)

    def from_sweep_order(self, solution: Floats) -> Floats:
        return solution[self._places]

    @cached_property
    def _places(self) -> Indices:
        places = np.empty_like(self.order)
        places[self.order] = np.arange(len(self.order))
        return places


class Tearing:
    """Orders a network for sweeps. No product may use up its own output."""

    def __init__(self, technosphere: Matrix, *, thorough: bool = False) -> None:
        self._columns, self._rows = technosphere, technosphere.tocsr()
        self._scale = 1 / (1 - technosphere.diagonal())
        graph = _without_diagonal(technosphere)
        torn = _tear_after_contraction(graph) if thorough else np.zeros(graph.shape[0], dtype=bool)
        self._free, self._buyers, self._sellers = _tear(graph, torn)
        self.torn = np.flatnonzero(torn)

    @cached_property
    def supply(self) -> Equations:
        return self._equations(self._rows, self._free, self._buyers, self._sellers)

    @cached_property
    def burden(self) -> Equations:
        return self._equations(self._columns, self._free[::-1], self._sellers, self._buyers)

    def _equations(
        self, rows: sparse.csr_array | Matrix, free: Indices, before: int, after: int
    ) -> Equations:
        order = np.concatenate((free, self.torn))
        starts, others, amounts = kernels.reorder(*_pointers(rows), rows.data, self._scale, order)
        looping = range(before, len(free) - after)
        return Equations(order, len(free), looping, self._scale[order], starts, others, amounts)


def _pointers(rows: sparse.csr_array | Matrix) -> tuple[Whole, Whole]:
    return rows.indptr.astype(np.int32, copy=False), rows.indices.astype(np.int32, copy=False)


def _without_diagonal(technosphere: Matrix) -> Matrix:
    rows, starts = technosphere.indices.copy(), technosphere.indptr.copy()
    columns = np.repeat(np.arange(technosphere.shape[1]), np.diff(starts))
    return without_zeros(sparse.csc_array((rows != columns, rows, starts), technosphere.shape))


def _tear(graph: Matrix, torn: Flags) -> tuple[Indices, int, int]:
    return kernels.tear(*_pointers(graph), *_pointers(graph.tocsr()), torn)


def _tear_after_contraction(graph: Matrix) -> Flags:
    """Tears fewer, by first merging each product that has a single buyer or provider into it.

    Every loop through such a product runs through that neighbour, which is the better one to tear.
    """
    size = graph.shape[0]
    torn = np.zeros(size, dtype=bool)
    edges = sparse.coo_array(graph)
    sources, targets = edges.row, edges.col
    for _ in range(12):
        count = len(sources)
        for _side in range(2):
            sources, targets = targets, sources
            out, into = np.bincount(sources, minlength=size), np.bincount(targets, minlength=size)
            in_a_loop = (into[sources] > 0) & (out[targets] > 0)
            # A neighbour that is itself being merged waits for the next round.
            single = (out[sources] == 1) & (out[targets] != 1)
            merged = np.arange(size, dtype=sources.dtype)
            merged[sources[single]] = targets[single]
            remains = in_a_loop & ~single
            sources, targets = merged[sources[remains]], merged[targets[remains]]
            torn[sources[sources == targets]] = True
            remains = ~(torn[sources] | torn[targets])
            flags = np.ones(remains.sum(), dtype=bool)
            ends = (sources[remains], targets[remains])
            edges = sparse.csr_array((flags, ends), (size, size)).tocoo()
            sources, targets = edges.row, edges.col
        if len(sources) > 0.99 * count:
            break
    _tear(sparse.csc_array(edges), torn)
    return torn
