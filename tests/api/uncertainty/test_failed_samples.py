"""Samples with no result, for one demand and for a whole database, and where ranges are written."""

import asyncio
import csv
import math
import zipfile

import pytest
from lxml import etree
from scipy import stats

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.exporting.exports import Selection, export_database
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.sampling import Sampling
from tests.api.uncertainty.openlca import (
    buys,
    emits,
    lognormal,
    normal,
    parameter,
    process,
    uniform,
    uses,
    write,
)
from tests.api.uncertainty.studies import SURE, assert_follows, warming
from tests.loaders.jsonld.packages import Read

ROOTED = [parameter("x", 1, uniform(-1, 3))]
SYSTEM = (
    process(
        "sound", emits(2, lognormal(0.3)), emits(0.1, name="methane"), uses("ore", 3, normal(1))
    ),
    process("in tonnes", buys("sound", 500, normal(50)), emits(-4, uniform(-5, -3))),
    process("loop", buys("back", 1), buys("sound", 1)),
    process("back", buys("loop", 0.5, uniform(0, 1.25))),
    process("buyer", buys("loop", 1, lognormal(0.1))),
    process("idle loop", buys("idle back", 1)),
    process("idle back", buys("idle loop", 0.5, uniform(0, 1.25))),
    process("idle buyer", buys("idle loop", 1), emits(1, lognormal(0.1))),
    process("own use", buys("own use", 0.5, uniform(0, 2)), emits(1)),
    process("output", emits(1), made=(1, normal(1))),
    process("formula", emits(1, formula="sqrt(x)"), parameters=ROOTED),
    process("unscored", emits(1), uses("ore", 1, formula="sqrt(x)"), parameters=ROOTED),
    process("swinging", buys("credit", 1), emits(1)),
    process("credit", buys("swinging", -2, uniform(-3, -1))),
    process("sacks", emits(100, normal(10))),
    process("hopeless", buys("hopeless", 0.5, uniform(2, 3)), emits(1)),
)
SYSTEM[1]["exchanges"][0]["unit"] = {"@id": "u-t"}
SYSTEM[-2]["exchanges"][0]["unit"] = {"@id": "u-sack"}
NAMES = [own["name"] for own in SYSTEM]
SAMPLING = Sampling(200, seed=7)


@pytest.fixture(scope="module")
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("failures"), *SYSTEM))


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
def test_failures_are_counted_by_cause(study, name, chance, cause):
    found = study.sampled(name, samples=500)
    assert found.failed / 500 == pytest.approx(chance, abs=SURE * math.sqrt(chance / 500))
    [failure] = found.failures
    assert (failure.cause.startswith(cause), failure.count) == (True, found.failed)
    assert f"{found.failed} of 500 samples" in found.warnings[0]
    shape = warming(found).histogram
    assert sum(shape.counts) + shape.below + shape.above == 500 - found.failed
    assert warming(found).p2_5 > 0


def test_a_large_system_fails_in_the_same_samples(study, monkeypatch):
    small = study.sampled("buyer", samples=100)
    monkeypatch.setattr("cradlegraph.compute.uncertainty.equations._EXAMINED", 0)
    assert study.sampled("buyer", samples=100) == small


@pytest.mark.parametrize("large_from", [0, 3000])
def test_a_loop_of_credits_is_solved_though_sweeps_diverge(study, monkeypatch, large_from):
    monkeypatch.setattr("cradlegraph.compute.uncertainty.equations._EXAMINED", large_from)
    found = study.sampled("swinging", samples=200)
    # It is 1 / (1 + u), with u from 1 to 3.
    assert found.failed == 0
    assert warming(found).mean == pytest.approx(math.log(2) / 2, abs=SURE * 0.07 / math.sqrt(200))


def test_the_command_fails_if_every_sample_does(study, cli):
    said = cli("uncertainty", "hopeless", "--db", study.name, "--samples", 10)
    assert (said.status, "10 of 10 samples" in " ".join(said.err.split())) == (1, True)


@pytest.fixture(scope="module")
def table(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("ranges") / "scores.csv"
    report = compute_database(study.workspace, study.name, csv=path, sampling=SAMPLING)
    assert "failed samples, which are not in their ranges: 11 of 16" in report.warnings[-1]
    with path.open(encoding="utf-8-sig") as file:
        return {row["name"]: row for row in csv.DictReader(file) if row["category"] == "warming"}


@pytest.mark.parametrize("name", NAMES)
def test_a_databases_ranges_equal_those_of_each_demand(study, table, name):
    found, row = study.sampled(name, samples=200, seed=7), table[name]
    assert (int(row["samples"]), int(row["failed_samples"])) == (200, found.failed)
    assert bool(found.failed) == (name not in ("sound", "in tonnes", "swinging", "credit", "sacks"))
    for figure in ("mean", "median", "sd", "p2_5", "p97_5"):
        if found.scores:
            assert float(row[figure]) == pytest.approx(getattr(warming(found), figure), rel=1e-5)
        else:
            assert row[figure] == ""


def test_stored_ranges_in_graphql(study, table):
    query = """query($db: String) { database(name: $db) { process(id: "buyer") { storedResults {
        failedSamples sampling { samples seed } ranges { category range { mean sd } } } } } }"""
    found = asyncio.run(schema.execute(query, {"db": study.name}, {"workspace": study.workspace}))
    [result], row = found.data["database"]["process"]["storedResults"], table["buyer"]
    assert result["sampling"] == {"samples": 200, "seed": 7}
    assert result["failedSamples"] == int(row["failed_samples"])
    [figures] = [own["range"] for own in result["ranges"] if own["category"] == "warming"]
    assert figures == pytest.approx({"mean": float(row["mean"]), "sd": float(row["sd"])})


def exported(study, folder, name, sampling=None):
    path, chosen = folder / "cumulative.zip", Selection([name], cumulative=True, sampling=sampling)
    export_database(study.workspace, study.name, ExportFormat.ECOSPOLD1, path, chosen)
    with zipfile.ZipFile(path) as archive:
        roots = [etree.fromstring(archive.read(n)) for n in archive.namelist() if ".xml" in n]
    [root] = [
        own for own in roots if own.find(f".//{{*}}referenceFunction[@name='{name}']") is not None
    ]
    comment = root.find(".//{*}referenceFunction").get("generalComment")
    return comment, {own.get("name"): own.attrib for own in root.iterfind(".//{*}exchange")}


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
    [ore] = [own for own in exchanges if own.flow.name == "Ore"]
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
