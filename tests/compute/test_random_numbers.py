"""The generator against SciPy, and against itself."""

import numpy as np
import pytest
from scipy import stats

from cradlegraph.compute.uncertainty import kernels, reports
from cradlegraph.compute.uncertainty.keys import LANES, halves, key_of, numbered, words_of

# Neighbouring exchanges of one process.
KEYS = halves(numbered(np.full(256, key_of("a process"), np.uint64), np.arange(256)))


def uniforms(seed, batches=64):
    return np.hstack([kernels.uniforms(KEYS, words_of(seed, k)) for k in range(batches)])


def test_draws_are_uniform():
    drawn = uniforms(0)
    assert stats.kstest(drawn.ravel(), "uniform").pvalue > 1e-3
    for axis in (0, 1):
        p_values = stats.kstest(drawn, "uniform", axis=axis, method="asymp").pvalue
        assert stats.kstest(p_values, "uniform").statistic < 0.12


def test_neighbours_are_independent():
    drawn = uniforms(0)
    for one, other in (
        (drawn[:-1:2], drawn[1::2]),
        (drawn[:, :-1:2], drawn[:, 1::2]),
        (drawn[:, :-LANES], drawn[:, LANES:]),
        (drawn, uniforms(1)),
    ):
        cells, *_ = np.histogram2d(one.ravel(), other.ravel(), 32, [(0, 1)] * 2)
        assert stats.chisquare(cells.ravel()).pvalue > 1e-4
    pairs = np.corrcoef(drawn)[np.triu_indices(len(drawn), 1)] * np.sqrt(drawn.shape[1])
    assert (pairs.std(), np.abs(pairs).max() < 5.5) == (pytest.approx(1, abs=0.02), True)


@pytest.mark.parametrize("sigma", [0, 0.05, 1, 5])
def test_lognormal_multipliers_are_the_quantiles_of_the_same_draws(sigma):
    sigmas, none = np.full(len(KEYS), sigma, np.float32), np.full(len(KEYS), -1, np.int32)
    multipliers, given = np.empty((len(KEYS), LANES), np.float32), np.empty((0, LANES), np.float32)
    for words in (words_of(0, batch) for batch in range(64)):
        kernels.all_multipliers(KEYS, sigmas, none, given, words, multipliers)
        expected = sigma * stats.norm.ppf(kernels.uniforms(KEYS, words))
        assert np.abs(np.log(multipliers.astype(float)) - expected).max() <= sigma * 2e-4


def test_ranges_leave_out_failed_samples():
    samples = np.random.default_rng(0).lognormal(size=(300, 50)) + 1e6
    samples[::2, ::3] = np.nan
    expected = [
        np.nanmean(samples, 1),
        np.nanmedian(samples, 1),
        np.nanstd(samples, 1, ddof=1),
        *np.nanquantile(samples, (0.025, 0.975), 1),
    ]
    assert reports.ranges(samples) == pytest.approx(np.transpose(expected), rel=1e-9)
