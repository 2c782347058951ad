"""The ranges of a whole database, some of whose samples fail, and where they are written."""

import asyncio
import csv
import json
import zipfile

import pytest
from lxml import etree
from scipy import stats

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.exporting.exports import Selection, export_database
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.compute.calculation.stored_results import LabelledResult
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ExportFormat
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.calculation import Calculation, Indicator, StoredResult
from cradlegraph.graph_model.records.study.sampling import Sampling
from tests.compute.uncertainty.openlca import write
from tests.compute.uncertainty.studies import assert_follows, warming
from tests.compute.uncertainty.systems import FAILING
from tests.loaders.jsonld.packages import Read

NAMES = [dataset["name"] for dataset in FAILING]
SAMPLING = Sampling(200, seed=7)


@pytest.fixture(scope="module")
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("failures"), *FAILING))


def test_the_command_fails_if_every_sample_does(study, cli):
    outcome = cli("uncertainty", "hopeless", "--db", study.name, "--samples", 10)
    assert (outcome.status, "10 of 10 samples" in " ".join(outcome.err.split())) == (1, True)


def test_no_odds_are_given_against_a_demand_that_often_fails(study, cli):
    others = ("--versus", "buyer", "--versus", "sacks")
    outcome = cli("uncertainty", "sound", *others, "--db", study.name, "--samples", 200, "--json")
    run = json.loads(outcome.out)
    failing, _ = run["alternatives"]
    assert (outcome.status, failing["scores"]) == (1, [])
    assert "Bound the amounts in that loop" in failing["withheld"]
    assert {(odds["first"], odds["second"]) for odds in run["odds"]} == {(0, 2)}


@pytest.fixture(scope="module")
def table(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("ranges") / "scores.csv"
    report = compute_database(study.workspace, study.name, csv=path, sampling=SAMPLING)
    assert "samples failed and the rest are biased: 11 of 16" in report.warnings[-1]
    with path.open(encoding="utf-8-sig") as file:
        return {row["name"]: row for row in csv.DictReader(file) if row["category"] == "warming"}


@pytest.mark.parametrize("name", NAMES)
def test_a_databases_ranges_equal_those_of_each_demand(study, table, name):
    sampled, row = study.sampled(name, samples=200, seed=7), table[name]
    assert (int(row["samples"]), int(row["failed_samples"])) == (200, sampled.failed)
    assert bool(sampled.failed) == (
        name not in ("sound", "in tonnes", "swinging", "credit", "sacks")
    )
    assert bool(sampled.scores) != bool(sampled.failed)
    for figure in ("mean", "median", "sd", "p2_5", "p97_5"):
        if sampled.scores:
            assert float(row[figure]) == pytest.approx(getattr(warming(sampled), figure), rel=1e-5)
        else:
            assert row[figure] == ""


def stored(study, name):
    query = """query($db: String, $id: String!) { database(name: $db) { process(id: $id) {
        storedResults { failedSamples rangesWithheld sampling { samples seed }
        ranges { category range { mean sd } } } } } }"""
    variables = {"db": study.name, "id": name}
    answer = asyncio.run(schema.execute(query, variables, {"workspace": study.workspace}))
    [result] = answer.data["database"]["process"]["storedResults"]
    return result


def test_stored_ranges_are_withheld_with_the_reason(study, table, tmp_path):
    result, failed = stored(study, "buyer"), int(table["buyer"]["failed_samples"])
    assert (result["failedSamples"], result["ranges"]) == (failed, [])
    assert f"{failed} of 200 samples failed" in result["rangesWithheld"]
    for sampling in (None, SAMPLING):
        comment, flows = exported(study, tmp_path, "buyer", sampling)
        assert (result["rangesWithheld"] in comment, "95% ranges" in comment) == (True, False)
        assert "maxValue" not in flows["Co2"]


def test_biased_ranges_that_are_already_stored_are_withheld():
    indicators = (Indicator("Paper", "warming", "kg"),)
    run = Calculation(1, AllocationMethod.DEFAULT, "", indicators, sampling=SAMPLING)
    record = StoredResult("p", "kg", (2.0,), ranges=(2.0, 2.0, 0.5, 1.0, 3.0), failed_samples=54)
    assert LabelledResult(record, run, False, {}).ranges() == []


def test_stored_ranges_in_graphql(study, table):
    result, row = stored(study, "sound"), table["sound"]
    assert (result["sampling"], result["rangesWithheld"]) == ({"samples": 200, "seed": 7}, "")
    [figures] = [r["range"] for r in result["ranges"] if r["category"] == "warming"]
    assert figures == pytest.approx({"mean": float(row["mean"]), "sd": float(row["sd"])})


def exported(study, folder, name, sampling=None):
    path, chosen = folder / "cumulative.zip", Selection([name], cumulative=True, sampling=sampling)
    export_database(study.workspace, study.name, ExportFormat.ECOSPOLD1, path, chosen)
    with zipfile.ZipFile(path) as archive:
        roots = [etree.fromstring(archive.read(n)) for n in archive.namelist() if ".xml" in n]
    [root] = [r for r in roots if r.find(f".//{{*}}referenceFunction[@name='{name}']") is not None]
    comment = root.find(".//{*}referenceFunction").get("generalComment")
    return comment, {e.get("name"): e.attrib for e in root.iterfind(".//{*}exchange")}


def test_a_cumulative_export_has_the_range_of_each_flow(study, tmp_path):
    comment, flows = exported(study, tmp_path, "sound", Sampling(20_000))
    assert "95% ranges from 20,000 Monte Carlo samples" in comment
    for name, law in (("Co2", stats.lognorm(0.3, scale=2)), ("Ore", stats.norm(3, 1))):
        points = [float(flows[name][bound]) for bound in ("minValue", "maxValue")]
        assert law.cdf(points) == pytest.approx([0.025, 0.975], abs=0.005)


@pytest.mark.parametrize("target", ["ecospold2", "ilcd", "jsonld"])
def test_other_formats_give_the_statistics_back(study, tmp_path, target):
    chosen = Selection(["sound"], cumulative=True, sampling=Sampling(4000))
    export_database(study.workspace, study.name, ExportFormat(target), tmp_path / "a.zip", chosen)
    exchanges = Read(tmp_path / "a.zip").one(Process).exchanges
    [ore] = [e for e in exchanges if e.flow.name == "Ore"]
    assert_follows(ore.documentation.statistics, stats.norm(3, 1))


def test_stored_ranges_are_exported_per_the_unit_that_is_written(study, table, tmp_path):
    # A sack of 50 kg is no standard unit, so the dataset is for 1 kg.
    low, high = (float(table["sacks"][point]) / 50 for point in ("p2_5", "p97_5"))
    assert f"{low:.4g} to {high:.4g}" in exported(study, tmp_path, "sacks")[0]


def test_stored_ranges_are_exported_until_they_are_stale(study, table, tmp_path):
    low, high = (float(table["in tonnes"][point]) for point in ("p2_5", "p97_5"))
    assert f"warming (Paper): {low:.4g} to {high:.4g}" in exported(study, tmp_path, "in tonnes")[0]
    set_amount(study.workspace, study.name, "sound", 1, 20)
    assert "95% ranges" not in exported(study, tmp_path, "in tonnes")[0]
    rows = study.sampled("sound", inventory=True).inventory
    assert rows[0].median == pytest.approx(20, rel=0.03)
    set_amount(study.workspace, study.name, "sound", 1, 2)
