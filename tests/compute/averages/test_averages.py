"""Averages of like processes, against footprints that are worked out by hand."""

import statistics

import pytest

from cradlegraph.compute.averages.dataset import dataset_of
from cradlegraph.compute.derived.following import Follower
from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.records.study.average import AverageWeighting, Unreported
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.averages.steelworks import CATEGORY, RECORDS, recipe
from tests.compute.databases import from_readings, score, warns
from tests.compute.uncertainty.studies import sample


@pytest.fixture(scope="module")
def works():
    return from_readings(Dataset("", record) for record in (*RECORDS, CATEGORY))


def average(database, recipe):
    library = database.library
    return Follower(library.model(recipe.allocation), library).average(recipe, library.name)[0]


def with_mean(database, recipe):
    return database.with_records(dataset_of(average(database, recipe), "mean", "mean", ""))


def by_name(flows):
    return {flow.name: flow for flow in flows}


def test_treatments_of_two_formats(works):
    result = with_mean(works, recipe("pit", "landfill")).result("mean")
    assert score(result, "harm") == pytest.approx((2 + 0.5) / 2)
    assert result.product.is_treatment


def test_statistics_tell_not_reported_from_zero(works):
    mean = average(works, recipe())
    flows, coal = by_name(mean.flows), [1, 3, 1.5]
    assert (flows["coal"].values, len(flows["coal"].providers)) == (pytest.approx(coal), 2)
    figures = flows["coal"].statistics
    assert (figures.samples, figures.minimum, figures.maximum) == pytest.approx((3, 1, 3))
    expected = (statistics.fmean(coal), statistics.median(coal), statistics.stdev(coal))
    assert (figures.mean, figures.median, figures.sd) == pytest.approx(expected)
    assert flows["slag"].values == pytest.approx((0.4, 0.2, None))
    assert flows["steam"].values == (None, None, -0.75)
    methane = flows["methane"]
    assert (methane.values, methane.statistics.samples) == ((0.1, 0, None), 2)
    assert methane.amount == pytest.approx(0.1 / 3)
    assert "counts as zero" in mean.warnings[0]

    leaving = recipe(unreported=Unreported.LEFT_OUT)
    assert by_name(average(works, leaving).flows)["methane"].amount == pytest.approx(0.05)
    assert warns(with_mean(works, leaving).result("mean"), "not the members' mean")


def test_monte_carlo_finds_the_deviation_between_the_members(works):
    sampled = sample(with_mean(works, recipe("deep mine", "open mine")), "mean", seed=1)
    [harm] = [row for row in sampled.scores if row.category == "harm"]
    assert (harm.mean, harm.sd) == pytest.approx((1.5, statistics.stdev([1, 2])), rel=0.05)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (recipe("first"), "two or more"),
        (recipe("first", "first"), "named twice"),
        (recipe("first", "grid"), "one quantity"),
        (recipe("landfill", "slag maker"), "only treatments"),
        (recipe("first", "nothing"), "no process"),
        (recipe(weights=(1, 0, 1)), '"second" .* needs a weight'),
        (recipe(weights=(1, float("nan"), 1)), "needs a weight"),
        (recipe(weights=(1, 1, 1), weighting=AverageWeighting.EQUAL), "Leave the weights out"),
        (recipe("first", "forge", weighting=AverageWeighting.PRODUCTION), "no production volume"),
        (recipe(amount=0), "more than 0"),
        (recipe(amount=1e300), "too large"),
        (recipe(unit="kWh"), "kWh"),
    ],
)
def test_what_cannot_be_averaged_is_refused(works, given, message):
    with pytest.raises(CradlegraphError, match=message):
        average(works, given)
