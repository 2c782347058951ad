"""The kinds of array that calculations pass around, and what several do with them."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Whole = NDArray[np.int32]
Matrix = sparse.csc_array


def columns_with(matrix: Matrix, rows: list[int]) -> Indices:
    """Returns the column of every entry in those rows."""
    at = np.flatnonzero(np.isin(matrix.indices, rows))
    return np.searchsorted(matrix.indptr, at, side="right") - 1


def net_of(whole: Matrix, part: Matrix) -> Matrix:
    """Subtracts a part, and leaves no remainder of rounding where the part is all."""
    rest = sparse.csc_array(whole - part)
    return without_zeros(rest.multiply(abs(rest) > 1e-12 * abs(whole)))


def without_zeros(matrix: sparse.sparray) -> Matrix:
    """Drops the stored zeros, in place, since a search of the graph would take them for links."""
    pruned = sparse.csc_array(matrix)
    pruned.eliminate_zeros()
    return pruned


def upstream_of(technosphere: Matrix, column: int) -> Indices:
    """Returns the column and all that it draws on, in order, even where their amounts cancel."""
    columns = breadth_first_order(technosphere.T, column, return_predecessors=False)
    return np.sort(columns).astype(np.intp)
