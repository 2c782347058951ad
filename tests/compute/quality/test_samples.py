import statistics

import pytest
from scipy import stats

from cradlegraph.compute.averages.exchanges import fit_distribution, statistics_of


@pytest.mark.parametrize("values", [[3, 1], [2, 0, 7], [4, -1, 4, 9], [0.1] * 3, [*range(10)]])
def test_equal_weights_give_the_usual_statistics(values):
    sample = statistics_of(values, [1 / 3] * len(values))
    assert (sample.samples, sample.minimum, sample.maximum) == (
        len(values),
        min(values),
        max(values),
    )
    expected = statistics.fmean(values), statistics.median(values), statistics.stdev(values)
    assert (sample.mean, sample.median, sample.sd) == pytest.approx(expected)


def test_weights():
    # The squares weigh 0.6 * 0.36 + 0.3 * 0.16 + 0.1 * 5.76 = 0.84, and 1 - 0.46 is free.
    sample = statistics_of([1, 2, 4], [6, 3, 1])
    assert (sample.mean, sample.median, sample.sd) == pytest.approx((1.6, 1, (0.84 / 0.54) ** 0.5))
    assert statistics_of([5], [2]).sd is None


def test_a_distribution_keeps_the_mean_and_the_sign():
    wide = fit_distribution(2, 3, is_never_negative=True)
    sampled = stats.gamma(wide.shape, scale=wide.scale)
    assert (sampled.mean(), sampled.std()) == pytest.approx((2, 3))
    assert fit_distribution(2, 0.1, is_never_negative=True).sd == 0.1
    assert fit_distribution(0, 3, is_never_negative=False).sd == 3
    assert fit_distribution(2, 0, is_never_negative=True) is None
