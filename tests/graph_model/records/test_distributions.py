import pytest

from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty

LOGNORMAL = Uncertainty(Distribution.LOGNORMAL, sigma=0.2)
NORMAL = Uncertainty(Distribution.NORMAL, sd=1)
BINOMIAL = Uncertainty(Distribution.BINOMIAL, trials=4, probability=0.5)


def uniform(low, high):
    return Uncertainty(Distribution.UNIFORM, minimum=low, maximum=high)


@pytest.mark.parametrize(
    ("uncertainty", "old", "new", "expected"),
    [
        (LOGNORMAL, 2, 0, LOGNORMAL),
        (LOGNORMAL, 0, 2, LOGNORMAL),
        (LOGNORMAL, 2, None, LOGNORMAL),
        (NORMAL, 2, -6, Uncertainty(Distribution.NORMAL, sd=3)),
        (NORMAL, 0, 0, NORMAL),
        (NORMAL, 2, 0, None),
        (NORMAL, None, 2, None),
        (uniform(1, 3), 2, -4, uniform(-6, -2)),
        (uniform(-1, 1), 0, 2, None),
        (uniform(0, 0), 0, 2, Uncertainty(Distribution.NORMAL, sd=0)),
        (BINOMIAL, 2, 3, None),
    ],
)
def test_a_distribution_follows_its_amount_where_it_can(uncertainty, old, new, expected):
    assert uncertainty.following(old, new) == expected
