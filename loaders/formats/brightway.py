"""Writes a Brightway datapackage directly, since `bw_processing` would bring in pandas."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.calculation import Indicator
from ..exporting.collection import add_member
from ..tables.csv_writer import csv_text

_INDICES = np.dtype([("row", "<i8"), ("col", "<i8")])


@dataclass(frozen=True)
class Arrays:
    """What is exported. Products get the ids from 1, in order, and flows the ids after them."""

    name: str
    technosphere: sparse.csc_array
    biosphere: sparse.csc_array
    characterisation: sparse.csr_array  # a row for each indicator
    products: Sequence[Sequence[object]]
    flows: Sequence[Sequence[object]]
    indicators: Sequence[Indicator]


def write_datapackage(arrays: Arrays, path: Path) -> None:
    first_flow = len(arrays.products) + 1
    files: dict[str, bytes] = {}
    categories = []
    # One package holds one characterisation matrix, so each category is a package of its own.
    for number, indicator in enumerate(arrays.indicators, 1):
        diagonal = arrays.characterisation[[number - 1]].toarray()[0]
        factors = sparse.coo_array(sparse.diags_array(diagonal))
        packed = io.BytesIO()
        matrices = {"characterization": (factors, first_flow, first_flow)}
        _pack(packed, f"{indicator.method} {indicator.category}", matrices, {})
        name = f"categories/{number}.zip"
        files[name] = packed.getvalue()
        categories.append((name, indicator.method, indicator.category, indicator.unit))
    files["categories.csv"] = csv_text(("file", "method", "category", "unit"), categories).encode()
    files["products.csv"] = _listing(
        ("process_id", "product_id", "name", "location", "product", "unit"), arrays.products, 1
    )
    files["flows.csv"] = _listing(
        ("flow_id", "name", "compartment", "location", "direction", "unit"),
        arrays.flows,
        first_flow,
    )
    matrices = {
        "technosphere": (sparse.coo_array(arrays.technosphere), 1, 1),
        "biosphere": (sparse.coo_array(arrays.biosphere), first_flow, 1),
    }
    with path.open("wb") as file:
        _pack(file, arrays.name, matrices, files)


def _listing(header: Sequence[str], rows: Iterable[Sequence[object]], first: int) -> bytes:
    return csv_text(("id", *header), ((k, *row) for k, row in enumerate(rows, first))).encode()


def _pack(
    file: IO[bytes],
    name: str,
    matrices: dict[str, tuple[sparse.coo_array, int, int]],
    files: dict[str, bytes],
) -> None:
    resources: list[dict[str, Any]] = []
    contents = dict(files)
    for group, (matrix, first_row, first_column) in matrices.items():
        indices = np.empty(matrix.nnz, _INDICES)
        indices["row"], indices["col"] = matrix.row + first_row, matrix.col + first_column
        for kind, array in (("indices", indices), ("data", matrix.data)):
            saved = io.BytesIO()
            np.save(saved, array, allow_pickle=False)
            contents[f"{group}.{kind}.npy"] = saved.getvalue()
            resources.append(
                {
                    "profile": "data-resource",
                    "format": "npy",
                    "mediatype": "application/octet-stream",
                    "name": f"{group}.{kind}",
                    "matrix": f"{group}_matrix",
                    "kind": kind,
                    "path": f"{group}.{kind}.npy",
                    "group": group,
                    "category": "vector",
                    "nrows": matrix.nnz,
                }
            )
    description = {
        "profile": "data-package",
        "name": re.sub(r"[^\w.-]+", "_", name, flags=re.ASCII),
        "id": derived_id(name),
        "resources": resources,
        "combinatorial": False,
        "sequential": False,
        "seed": None,
        "64_bit_indices": True,
        "sum_intra_duplicates": True,
        "sum_inter_duplicates": False,
        "matrix_serialize_format_type": "numpy",
    }
    contents["datapackage.json"] = json.dumps(description, indent=1).encode()
    with zipfile.ZipFile(file, "w") as archive:
        for entry, content in contents.items():
            add_member(archive, entry, content)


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
