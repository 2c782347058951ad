"""The compiled inner loops. Numba caches them on disk, so that each is compiled once."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Indices, Whole

Words = NDArray[np.uint32]
_RANKS = 256


@njit(cache=True, nogil=True)
def _rank(routes: int) -> int:
    return int(4 * np.log2(routes))


@njit(cache=True, nogil=True)
def tear(
    starts: Whole, providers: Whole, row_starts: Whole, consumers: Whole, torn: Flags
) -> tuple[Indices, int, int]:
    """Marks nodes as `torn` until the others have no loop, and returns those, consumers first.

    The graph has no edge from a node to itself. The best connected node goes first. With the
    order come the numbers of nodes at its start and its end that lie on no route between loops.
    """
    size = len(torn)
    buys, sells = np.diff(starts).astype(np.int64), np.diff(row_starts).astype(np.int64)
    queued = torn | (buys == 0) | (sells == 0)
    waiting, count = np.empty(size, np.intp), int(queued.sum())
    waiting[:count] = np.flatnonzero(queued)
    order, front, back = np.empty(size, np.intp), 0, size
    outside = (0, 0) if torn.any() else (-1, -1)
    # Nodes wait in lists by rank, which is several times quicker than a heap.
    heads, after, top = np.full(_RANKS, -1), np.empty(size, np.intp), _RANKS - 1
    for node in np.flatnonzero(~queued):
        rank = _rank(buys[node] * sells[node])
        after[node], heads[rank] = heads[rank], node
    for _step in range(size):
        if count == 0 and outside[0] < 0:
            outside = (front, size - back)
        while count == 0:
            while heads[top] < 0:
                top -= 1
            node = heads[top]
            heads[top] = after[node]
            if queued[node]:
                continue
            rank = _rank(buys[node] * sells[node])
            if rank < top:  # It has lost neighbours since it was ranked.
                after[node], heads[rank] = heads[rank], node
            else:
                torn[node] = queued[node] = True
                waiting[0], count = node, 1
        count -= 1
        node = waiting[count]
        if not torn[node] and sells[node] == 0:
            order[front], front = node, front + 1
        elif not torn[node]:
            order[back - 1], back = node, back - 1
        for k in range(starts[node], starts[node + 1]):
            other = providers[k]
            sells[other] -= 1
            if sells[other] == 0 and not queued[other]:
                queued[other], waiting[count], count = True, other, count + 1
        for k in range(row_starts[node], row_starts[node + 1]):
            other = consumers[k]
            buys[other] -= 1
            if buys[other] == 0 and not queued[other]:
                queued[other], waiting[count], count = True, other, count + 1
    return np.concatenate((order[:front], order[back:])), max(outside[0], 0), max(outside[1], 0)


@njit(cache=True, nogil=True)
def reorder(
    starts: Whole, others: Whole, amounts: Floats, scale: Floats, order: Indices
) -> tuple[Whole, Words, Floats]:
    """Returns the rows in that order, renumbered to match, scaled, and without the diagonal."""
    place = np.empty(len(order), np.uint32)
    place[order] = np.arange(len(order))
    new_starts = np.zeros(len(order) + 1, np.int32)
    new_others, new_amounts, at = np.empty(len(others), np.uint32), np.empty(len(others)), 0
    for position, row in enumerate(order):
        for k in range(starts[row], starts[row + 1]):
            if others[k] != row:
                new_others[at], new_amounts[at] = place[others[k]], amounts[k] * scale[row]
                at += 1
        new_starts[position + 1] = at
    return new_starts, new_others[:at], new_amounts[:at]


@njit(cache=True, nogil=True, fastmath={"contract", "reassoc"})
def sweep_one(
    starts: Whole,
    others: Words,
    amounts: Floats,
    given: Floats,
    known: Floats,
    into: Floats,
    first: int,
    last: int,
) -> None:
    """Sets into = given + amounts @ known, for rows `first` to `last` in turn."""
    for row in range(first, last):
        total = given[row]
        for k in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            total += amounts[k] * known[others[k]]
        into[row] = total


@njit(cache=True, nogil=True, fastmath={"contract"})
def sweep_many(
    starts: Whole,
    others: Words,
    amounts: Floats,
    given: Floats,
    known: Floats,
    into: Floats,
    first: int,
    last: int,
) -> None:
    """Does what `sweep_one` does, with several columns side by side."""
    width = given.shape[1]
    total = np.empty(width)
    for row in range(first, last):
        for column in range(width):
            total[column] = given[row, column]
        k, end = starts[row], starts[row + 1]
        while k + 4 <= end:  # Four at a time, to load and store the totals less often.
            a, b, c, d = amounts[k], amounts[k + 1], amounts[k + 2], amounts[k + 3]
            p, q, r, s = others[k], others[k + 1], others[k + 2], others[k + 3]
            for column in range(width):
                total[column] += (a * known[p, column] + b * known[q, column]) + (
                    c * known[r, column] + d * known[s, column]
                )
            k += 4
        for rest in range(k, end):
            a, p = amounts[rest], others[rest]
            for column in range(width):
                total[column] += a * known[p, column]
        for column in range(width):
            into[row, column] = total[column]
