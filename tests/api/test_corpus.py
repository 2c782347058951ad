"""Every public data set imports and computes, and US LCI agrees with openLCA in every format."""

import csv
import math
from collections import defaultdict

import pytest

from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.calculation.methods import method_coverage
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.exporting.exports import Selection, export_database
from cradlegraph.api.services.importing.imports import import_files
from cradlegraph.api.services.quality.audit import audit_of
from cradlegraph.compute.validation import audit
from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from tests.api.systems import assert_same_inventories, assert_same_links, inventories, links


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def errors(report):
    return [problem for problem in report.problems if problem.severity == "error"]


@pytest.fixture(scope="module")
def server(graph):
    return Workspace(graph, resident=True)


@pytest.fixture(scope="module")
def us_lci(corpus, server):
    folders = [corpus / "uslci-2020q3-jsonld", corpus / "lcia-ipcc-fedefl-jsonld"]
    return import_files(server, folders, "uslci")


@pytest.fixture(scope="module")
def original(us_lci, server):
    return links(server, "uslci"), inventories(server, "uslci")


def test_us_lci_counts(us_lci):
    assert (us_lci.processes, us_lci.exchanges, us_lci.impact_categories) == (633, 37_513, 8)
    assert errors(us_lci) == []


def test_us_lci_faults_rank_high(us_lci, server):
    found = audit_of(server.view(), "uslci", server, None).select(audit.Selection())
    first = {own.record.name: own.finding for own in found[:10]}
    assert "3.6 times too large" in first["Electricity, at grid, US, 2000"].cause
    assert first["Natural soda ash (Sodium carbonate), at plant"].rule == "carbon_dioxide"
    assert len(found) < 150


def test_us_lci_scores_are_openlcas(us_lci, server, corpus, tmp_path):
    assert compute_database(server, "uslci", csv=tmp_path / "scores.csv").results == 811
    ours = {
        (r["process_id"], r["product_id"], r["category"]): r for r in rows(tmp_path / "scores.csv")
    }
    expected = rows(corpus / "expected" / "uslci-2020q3-scores.csv")
    assert len(expected) == 437 * 8
    for row in expected:
        found = ours[row["process_id"], row["product_id"], row["category"]]
        assert found["unit"] == row["unit"]
        assert math.isclose(
            float(found["score"]), float(row["score"]), rel_tol=1e-6, abs_tol=1e-15
        ), row


def test_us_lci_inventories_are_openlcas(us_lci, server, corpus):
    expected = defaultdict(list)
    for row in rows(corpus / "expected" / "uslci-2020q3-inventories.csv"):
        expected[row["process_id"], row["product_id"]].append(row)
    assert len(expected) == 4
    for (process, product), flows in expected.items():
        ours = {
            f.flow_id: f for f in find_result(server, process, "uslci", Demand(product)).inventory
        }
        for row in flows:
            flow = ours[row["flow_id"]]
            net_output = -flow.amount if flow.direction == "input" else flow.amount
            assert flow.unit == row["flow_unit"]
            assert math.isclose(net_output, float(row["net_output"]), rel_tol=1e-6), row


@pytest.mark.parametrize("target", ["ecospold1", "ecospold2", "ilcd", "jsonld"])
@pytest.mark.lengthy
def test_us_lci_comes_back_the_same(original, server, tmp_path, target):
    export_database(server, "uslci", ExportFormat(target), tmp_path / "out.zip", Selection())
    report = import_files(server, [tmp_path / "out.zip"], target)
    assert (report.processes, report.exchanges, errors(report)) == (633, 37_513, [])
    assert_same_links(original[0], links(server, target))
    assert_same_inventories(original[1], inventories(server, target))


@pytest.mark.lengthy
def test_us_lci_2017(corpus, server, db):
    report = import_files(server, [corpus / "uslci-2017q4-jsonld"], db)
    assert (report.processes, report.exchanges, errors(report)) == (766, 32_526, [])
    assert compute_database(server, db).processes > 700


@pytest.mark.lengthy
def test_tiangong_with_the_environmental_footprint(corpus, server, db):
    report = import_files(server, [corpus / "tiangong-ilcd", corpus / "lcia-ef31-ilcd"], db)
    assert (report.processes, report.exchanges, report.impact_categories) == (4133, 72_719, 18)
    assert errors(report) == []
    computed = compute_database(server, db)
    with_results_or_named = computed.processes + len({c.process.key for c in computed.left_out})
    assert with_results_or_named >= 4133
    footprint, _ = method_coverage(server.view(), db)
    assert footprint.by_id > footprint.by_name + footprint.by_cas


@pytest.mark.parametrize(
    "folder",
    [
        "ecospold1-samples",
        "ecospold2-samples",
        "ecospold2matrix-test",
        "ilcd-samples",
        "jsonld-samples",
        "simapro-csv",
    ],
)
def test_the_samples(corpus, server, db, folder):
    report = import_files(server, [corpus / folder], db)
    computed = compute_database(server, db, inventories=True)
    named = len({caveat.process.key for caveat in computed.left_out})
    assert computed.processes + named >= report.processes > 0
    assert computed.results > 0
