"""The array tasks in bw2calc. Packing the triplets is not timed: they are its input."""

from collections.abc import Iterator

import bw2calc
import bw_processing
import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats
from tests.benchmarks.report import require
from tests.benchmarks.world import Arrays

# An iterative route counts only where its answer agrees. If it stalls, it falls back to Pardiso.
_ITERATIVE = {"rtol": 1e-11, "direct_first_solve": False, "jacobi_pairing": "diagonal"}
FIRST_ROUTES = {
    "Pardiso": (bw2calc.LCA, {}),
    "BiCGSTAB": (bw2calc.IterativeLCA, {**_ITERATIVE, "maxiter": 200}),
    "GMRES": (bw2calc.JacobiGMRESLCA, {**_ITERATIVE, "maxiter": 4}),
}


class Brightway:
    def __init__(self, arrays: Arrays) -> None:
        require(bw2calc.PYPARDISO, "bw2calc has no pypardiso, so it would not be at its fastest")
        self._size, self._flows = arrays.size, arrays.biosphere.shape[0]
        self._inventory = bw_processing.create_datapackage()
        _add(self._inventory, "technosphere_matrix", arrays.technosphere, 0)
        _add(self._inventory, "biosphere_matrix", arrays.biosphere, self._size)
        self._methods = {}
        for k, factors in enumerate(arrays.factors.toarray()):
            name, column = (str(k),), sparse.coo_array(factors[:, None])
            package = self._methods[name] = bw_processing.create_datapackage()
            about = {"identifier": list(name), "global_index": 0}
            _add(package, "characterization_matrix", column, self._size, **about)

    def first(self, product: int, route: str = "Pardiso") -> Floats:
        kind, options = FIRST_ROUTES[route]
        self._lca = kind({product: 1}, data_objs=[self._inventory], **options)
        self._lca.load_lci_data()
        self._rows = self._lca.biosphere_mm.row_mapper.map_array(
            np.arange(self._flows) + self._size
        )
        return self.further(product)

    def further(self, product: int) -> Floats:
        """Faster than `lci`, which also splits the inventory by process."""
        self._lca.build_demand_array({product: 1})
        inventory = self._lca.biosphere_matrix @ self._lca.solve_linear_system()
        return np.where(self._rows >= 0, inventory[self._rows], 0)

    def every_product(self) -> Floats:
        """One demand is enough, since the adjoint mode keeps every product's scores."""
        lca = bw2calc.FastScoresOnlyMultiLCA(
            {"any": {0: 1}},
            {"impact_categories": list(self._methods)},
            [self._inventory, *self._methods.values()],
            direction="adjoint",
            residual_tolerance=None,
        )
        lca.calculate()
        order = [list(lca.precalculated).index(name) for name in self._methods]
        return lca.product_scores.values[order].T


def sampled_scores(arrays: Arrays, product: int, variances: tuple[float, float]) -> Iterator[float]:
    """In the first category. Every entry but the reference amounts is lognormal."""
    package = bw_processing.create_datapackage()
    matrices = {"technosphere_matrix": arrays.technosphere, "biosphere_matrix": arrays.biosphere}
    for (name, entries), variance, first_row in zip(
        matrices.items(), variances, (0, arrays.size), strict=True
    ):
        spreads = np.zeros(entries.nnz, dtype=bw_processing.UNCERTAINTY_DTYPE)
        for field in ("shape", "minimum", "maximum"):
            spreads[field] = np.nan
        is_fixed = (entries.row == entries.col) & (first_row == 0) & (np.abs(entries.data) == 1)
        spreads["uncertainty_type"] = np.where(is_fixed, 0, 2)
        spreads["loc"] = np.where(is_fixed, entries.data, np.log(np.abs(entries.data)))
        spreads["scale"], spreads["negative"] = np.sqrt(variance), entries.data < 0
        _add(package, name, entries, first_row, distributions_array=spreads)
    sign = np.sign(arrays.technosphere.tocsr()[product, product])
    lca = bw2calc.IterativeLCA(
        {product: sign}, data_objs=[package], use_distributions=True, seed_override=1
    )
    lca.lci()
    rows = lca.biosphere_mm.row_mapper.map_array(np.arange(arrays.biosphere.shape[0]) + arrays.size)
    factors = arrays.factors.toarray()[0]
    while True:
        inventory = lca.biosphere_matrix @ lca.supply_array
        yield float(factors @ np.where(rows >= 0, inventory[rows], 0))
        next(lca)


def _add(
    package: bw_processing.Datapackage,
    matrix: str,
    entries: sparse.coo_array,
    first_row: int,
    **about: object,
) -> None:
    indices = np.empty(entries.nnz, dtype=bw_processing.INDICES_DTYPE)
    indices["row"], indices["col"] = entries.row + first_row, entries.col
    package.add_persistent_vector(
        matrix=matrix, indices_array=indices, data_array=entries.data, **about
    )
