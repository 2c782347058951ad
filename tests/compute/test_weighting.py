from types import SimpleNamespace

import pytest

from cradlegraph.compute.lcia.weighting import weight_scores
from cradlegraph.graph_model.errors import UnsolvableError


@pytest.mark.parametrize(("reference", "weight"), [(1e-320, None), (None, 1e308)])
def test_a_weighted_score_is_never_infinite(reference, weight):
    entry = SimpleNamespace(category="warming", normalisation=reference, weighting=weight)
    chosen = SimpleNamespace(name="per head", weights=[entry], unit="Pt")
    method = SimpleNamespace(name="Paper", weighting_sets=[chosen])
    score = SimpleNamespace(method="Paper", category="warming", score=10.0)
    with pytest.raises(UnsolvableError, match=r'"per head" of "Paper".*too large'):
        list(weight_scores([method], [score]))
