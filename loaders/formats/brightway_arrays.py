"""Brightway's conventions for the signs of matrices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.calculation import Indicator
from cradlegraph.loaders.formats.brightway import Arrays


def brightway_arrays(
    name: str,
    technosphere: sparse.csr_array,
    biosphere: sparse.csr_array,
    factors: NDArray[np.float64],
    products: Sequence[Sequence[object]],
    flows: Sequence[tuple[Flow, str]],
    indicators: Sequence[Indicator],
) -> Arrays:
    """Converts inputs per unit and net outputs, whose `flows` come with their places.

    Brightway has production on the diagonal and inputs negative, and counts resources as positive.
    """
    sides = [flow.direction or Direction.OUTPUT for flow, _ in flows]
    signs = np.array([-1.0 if side is Direction.INPUT else 1.0 for side in sides])
    return Arrays(
        name,
        sparse.csc_array(sparse.eye_array(len(products)) - technosphere),
        sparse.csc_array(sparse.diags_array(signs) @ biosphere),
        sparse.csr_array(factors * signs),
        products,
        [
            (flow.id, flow.name, "/".join(flow.compartment), place, side, flow.reference_unit)
            for (flow, place), side in zip(flows, sides, strict=True)
        ],
        indicators,
    )
