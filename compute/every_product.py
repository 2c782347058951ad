"""Results for every product at once, by the transposed solve."""

from collections.abc import Hashable, Iterator

import numpy as np
from scipy import sparse

from compute.factorisation import Floats, Matrix
from compute.results import AmbiguousLink, CaveatKind
from compute.system import System
from graph_model.records.calculation import GapCounts, StoredResult

_FLOWS_A_SOLVE = 128
_COUNTED_AS = {CaveatKind.UNALLOCATED: "unallocated", CaveatKind.LEFT_OUT: "left_out"}


def solve_all(system: System, *, inventories: bool) -> Iterator[tuple[int, StoredResult]]:
    """Each solvable column, with its result for one unit of the product's own exchange."""
    scores = system.solver.cumulative(np.asarray(system.elementary.T @ system.impact.factors.T))
    net_outputs = _inventories(system) if inventories else None
    counts = _gap_counts(system)
    for index, column in enumerate(system.columns):
        if index in system.left_out:
            continue
        own = column.product.first
        inventory = None
        if net_outputs is not None:
            inventory = (net_outputs[index] * own.conversion).astype("<f8").tobytes()
        yield (
            index,
            StoredResult(
                column.product.flow,
                own.unit,
                tuple((scores[index] * own.conversion).tolist()),
                inventory=inventory,
                **counts[index],
            ),
        )


def _inventories(system: System) -> Floats:
    by_flow = sparse.csc_array(system.elementary.T)
    totals = np.empty(by_flow.shape)
    for start in range(0, len(system.flows), _FLOWS_A_SOLVE):
        flows = slice(start, start + _FLOWS_A_SOLVE)
        totals[:, flows] = system.solver.cumulative(by_flow[:, flows].toarray())
    return totals


def _rows(matrix: Matrix, column: int) -> list[int]:
    return list(matrix.indices[matrix.indptr[column] : matrix.indptr[column + 1]].tolist())


def _gap_counts(system: System) -> dict[int, dict[str, int]]:
    """Gives each gap a bit, and passes the bits down the supply chain one loop at a time."""
    bits: dict[tuple[str, Hashable], int] = {}
    masks = dict.fromkeys(GapCounts.__struct_fields__, 0)
    uncovered = (~system.impact.covered_by()).tolist()

    def own_gaps(column: int) -> Iterator[tuple[str, Hashable]]:
        yield from (("cut_offs", row) for row in _rows(system.cut_offs, column))
        flows = _rows(system.elementary, column)
        yield from (("uncharacterised_flows", row) for row in flows if uncovered[row])
        for gap in system.gaps.get(column, ()):
            if isinstance(gap, AmbiguousLink):
                yield "ambiguous_links", gap
            else:
                yield _COUNTED_AS.get(gap.kind, "other"), gap

    reached = [0] * len(system.columns)
    counts: dict[int, dict[str, int]] = {}
    for component in system.solver.components:
        members, found = component.tolist(), 0
        for gap in {gap for column in members for gap in own_gaps(column)}:
            if gap not in bits:
                bits[gap] = len(bits)
                masks[gap[0]] |= 1 << bits[gap]
            found |= 1 << bits[gap]
        for provider in {row for column in members for row in _rows(system.needs, column)}:
            found |= reached[provider]
        tally = {name: (found & mask).bit_count() for name, mask in masks.items()}
        for column in members:
            reached[column], counts[column] = found, tally
    return counts
