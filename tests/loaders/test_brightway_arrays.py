import numpy as np
from scipy import sparse

from cradlegraph.loaders.formats.brightway import brightway_arrays
from tests.compute.validation.records import emits, extracts


def test_inputs_are_negative_and_resources_positive():
    """Steel takes 2 of coal and emits 5. Coal takes 3 from the ground, each of which scores 7."""
    arrays = brightway_arrays(
        "db",
        technosphere=sparse.csr_array([[0.0, 0], [2, 0]]),
        biosphere=sparse.csr_array([[5.0, 0], [0, -3]]),
        factors=np.array([[1.0, -7]]),
        products=[("steel",), ("coal",)],
        flows=[(emits("CO2", 1).flow, ""), (extracts("coal", 1).flow, "PL")],
        indicators=[],
    )
    assert arrays.technosphere.toarray().tolist() == [[1, 0], [-2, 1]]
    assert arrays.biosphere.toarray().tolist() == [[5, 0], [0, 3]]
    assert arrays.characterisation.toarray().tolist() == [[1, 7]]
    assert arrays.flows[1] == ("coal", "coal", "resource", "PL", "input", "kg")
