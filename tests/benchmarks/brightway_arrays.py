"""The array tasks in bw2calc. Packing the triplets is not timed: they are its input."""

import bw2calc
import bw_processing
import numpy as np
from scipy import sparse

from compute.solving.factorisation import Floats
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
        self._size, self._flows = arrays.size, arrays.elementary.shape[0]
        self._inventory = bw_processing.create_datapackage()
        _add(self._inventory, "technosphere_matrix", arrays.technosphere, 0)
        _add(self._inventory, "biosphere_matrix", arrays.elementary, self._size)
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
