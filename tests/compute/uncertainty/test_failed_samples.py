import math

import pytest
from scipy import stats

from cradlegraph.graph_model.records.study.sampling import why_withheld
from tests.compute.databases import read
from tests.compute.uncertainty.openlca import buys, emits, process, uniform, write
from tests.compute.uncertainty.studies import SURE, sample, warming
from tests.compute.uncertainty.systems import FAILING


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    seldom = process("seldom", buys("seldom", 0.5, uniform(0, 1.004)), emits(1))
    return read(write(tmp_path_factory.mktemp("failures"), *FAILING, seldom))


@pytest.mark.parametrize(
    ("name", "chance", "cause"),
    [
        ("buyer", 0.2, "a loop"),
        ("idle buyer", 0.2, "a loop"),
        ("own use", 0.5, "a loop"),
        ("output", stats.norm.cdf(-1), "a product's amount"),
        ("formula", 0.25, "a formula"),
        ("unscored", 0.25, "a formula"),
    ],
)
def test_failures_are_counted_by_cause(database, name, chance, cause):
    sampled = sample(database, name, samples=500, inventory=True)
    assert sampled.failed / 500 == pytest.approx(chance, abs=SURE * math.sqrt(chance / 500))
    [failure] = sampled.failures
    assert (failure.cause.startswith(cause), failure.count) == (True, sampled.failed)
    assert f"{sampled.failed} of 500 samples" in sampled.warnings[0]
    assert (sampled.scores, sampled.inventory, sampled.withheld) == ((), (), sampled.warnings[0])
    assert cause in sampled.withheld


@pytest.mark.parametrize(("failed", "is_withheld"), [(0, False), (10, False), (11, True)])
def test_statistics_are_withheld_past_one_failure_in_a_hundred(failed, is_withheld):
    assert bool(why_withheld(failed, 1000)) == is_withheld


def test_a_few_failed_samples_are_left_out_of_the_figures(database):
    sampled = sample(database, "seldom", samples=2000)
    assert (0 < sampled.failed <= 20, sampled.withheld) == (True, "")
    assert f"{sampled.failed} of 2,000 samples" in sampled.warnings[0]
    shape = warming(sampled).histogram
    assert sum(shape.counts) + shape.below + shape.above == 2000 - sampled.failed
    assert warming(sampled).p2_5 > 0


def test_a_large_system_fails_in_the_same_samples(database, monkeypatch):
    small = sample(database, "buyer", samples=100)
    monkeypatch.setattr("cradlegraph.compute.uncertainty.equations._EXAMINED", 0)
    assert sample(database, "buyer", samples=100) == small


@pytest.mark.parametrize("large_from", [0, 3000])
def test_a_loop_of_credits_is_solved_though_sweeps_diverge(database, monkeypatch, large_from):
    monkeypatch.setattr("cradlegraph.compute.uncertainty.equations._EXAMINED", large_from)
    sampled = sample(database, "swinging", samples=200)
    # It is 1 / (1 + u), with u from 1 to 3.
    assert sampled.failed == 0
    assert warming(sampled).mean == pytest.approx(math.log(2) / 2, abs=SURE * 0.07 / math.sqrt(200))
