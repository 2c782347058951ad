"""The kinds of array that calculations pass around, and what several do with them."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Whole = NDArray[np.int32]
Matrix = sparse.csc_array


def columns_with(matrix: Matrix, rows: list[int]) -> Indices:
    """The column of every entry in those rows."""
    at = np.flatnonzero(np.isin(matrix.indices, rows))
    return np.searchsorted(matrix.indptr, at, side="right") - 1


def net_of(whole: Matrix, part: Matrix) -> Matrix:
    """With no remainder of rounding where the part is all."""
    rest = sparse.csc_array(whole - part)
    rest = sparse.csc_array(rest.multiply(abs(rest) > 1e-12 * abs(whole)))
    rest.eliminate_zeros()
    return rest
