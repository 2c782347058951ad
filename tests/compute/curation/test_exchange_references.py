import pytest

from cradlegraph.compute.curation.exchange_references import ExchangeReference, is_displaced
from tests.compute.validation.records import process, uses


def coal(*amounts, ids=None):
    pairs = zip(amounts, ids or [""] * len(amounts), strict=True)
    return process(*(uses("coal", amount, id=id) for amount, id in pairs))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        pytest.param(coal(1, 2), coal(2, 1), True, id="amounts swapped"),
        pytest.param(coal(1, 2), coal(3, 2), False, id="amount changed"),
        pytest.param(coal(1, 2), coal(2, 2), False, id="amount comes to equal another"),
        pytest.param(coal(1, 2), coal(3, 1, 2), True, id="one put in front"),
        pytest.param(coal(1, 2), coal(2), True, id="first taken out"),
        pytest.param(coal(1, 1, ids="ab"), coal(1, 1, ids="ba"), True, id="ids swapped"),
        pytest.param(coal(1, 2, ids="ab"), coal(1, 2, ids="cd"), False, id="numbered afresh"),
        pytest.param(coal(1), coal(), False, id="position gone"),
    ],
)
def test_whether_the_first_of_like_exchanges_has_moved(old, new, expected):
    assert is_displaced(ExchangeReference("plant", 0), old, new) is expected


@pytest.mark.parametrize("has_flow", [True, False])
def test_another_flow_counts_only_where_calculating_would_not_notice_it(has_flow):
    reference = ExchangeReference("plant", 0, has_flow)
    assert is_displaced(reference, coal(1), process(uses("gas", 1))) is not has_flow
