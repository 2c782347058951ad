import csv
import io
import json
import zipfile

import pytest
from fastapi.testclient import TestClient
from msgspec.structs import replace

from cradlegraph.api.http.app import create_app
from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.records.process import DeclaredResult
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.planning.mills import write_outdated_press
from tests.ecospold import (
    avoids,
    co_product,
    discards,
    emits,
    extracts,
    makes,
    process,
    score,
    uses,
)

FORMATS = ["ecospold1", "ecospold2", "ilcd", "jsonld", "xlsx"]
# Power: 1 / (1 - 0.2) = 1.25 a kWh. A tonne of metal: 800 * 1.25 + 100 * 3 - 50 * 2 = 1,200, of
# which the metal carries 75% and each of 5 kg of slag 5%.
SMELTER = process(
    "smelter",
    makes("metal", 1, "t"),
    co_product("slag", 5),
    uses("power", 800, "kWh"),
    discards("dross", 100),
    avoids("heat", 50, "MJ"),
    uses("flux", 2),
    extracts("ore", 4, "t"),
    percent={
        product: dict.fromkeys(("power", "dross", "heat", "flux", "ore"), percent)
        for product, percent in (("metal", 75), ("slag", 25))
    },
)
SYSTEM = (
    SMELTER,
    process("grid", makes("power", 1, "kWh"), uses("power", 0.2, "kWh"), emits("CO2", 1)),
    process("landfill", makes("dross", 1), emits("CO2", 3)),
    process("boiler", makes("heat", 1, "MJ"), emits("CO2", 2)),
    process("unrelated", makes("tin", 1)),
)


@pytest.fixture
def export(load, cli, db, tmp_path):
    load(*SYSTEM, version=1)

    def run(target, *options):
        path = tmp_path / ("out.xlsx" if target == "xlsx" else "out.zip")
        report = cli("export", "--db", db, "--format", target, "--out", path, "--json", *options)
        return path, report.json

    return run


@pytest.fixture
def back(cli, db):
    def run(path, name):
        cli("import", path, "--db", f"{db}-back")
        return cli("result", name, "--db", f"{db}-back", "--json").json

    return run


@pytest.mark.parametrize("target", FORMATS)
def test_a_selection_with_its_supply_chain(export, back, target):
    path, report = export(target, "--process", "smelter", "--upstream")
    assert report["processes"] == 4
    assert score(back(path, "smelter"), "GWP100") == pytest.approx(900)


@pytest.mark.parametrize("target", FORMATS)
def test_cumulative_results(export, back, target):
    path, report = export(target, "--process", "smelter", "--cumulative")
    assert report["processes"] == 2
    metal = back(path, "smelter")
    assert (metal["unit"], len(metal["products"])) == ("t", 1)
    assert {f["name"]: f["amount"] for f in metal["inventory"]} == pytest.approx(
        {"CO2": 900, "ore": 3000}
    )
    assert [(c["name"], c["amount"]) for c in metal["cut_offs"]] == [("flux", pytest.approx(1.5))]
    assert score(back(path, "smelter: slag"), "GWP100") == pytest.approx(60)


def test_a_cumulative_dataset_declares_results_for_its_own_amount(
    load, cli, db, workspace, tmp_path
):
    def stored(database):
        uid = find_process(view := workspace.view(), database, "kiln", None).uid
        return next(whole_processes(view, database, [uid]))[1]

    load(process("kiln", makes("brick", 4)))
    epd = replace(stored(db), declared_results=(DeclaredResult("GWP", "kg", amount=10),))
    import_readings(workspace, [Dataset("", epd)], "an EPD", db)
    cli("export", "--db", db, "--format", "ilcd", "--cumulative", "--out", tmp_path / "out.zip")
    cli("import", tmp_path / "out.zip", "--db", f"{db}-back")
    back = stored(f"{db}-back")
    assert (back.exchanges[0].amount, back.declared_results[0].amount) == (1, 10 / 4)


def test_a_method_by_name_leaves_with_flow_ids(export):
    from olca_schema import ImpactCategory, zipio

    path, _ = export("jsonld")
    with zipio.ZipReader(path) as archive:
        factors = {
            (category.name, factor.flow.name, factor.value)
            for category in archive.read_each(ImpactCategory)
            for factor in category.impact_factors
        }
    assert factors == {("warming", "CO2", 1), ("mining", "ore", 1)}


def test_providers_that_stay_behind_are_reported(export):
    _, report = export("jsonld", "--process", "smelter")
    assert report["losses"][0]["changes_results"]
    assert "--upstream" in report["losses"][0]["what"]


@pytest.mark.filterwarnings("ignore::UserWarning:bw2calc")
def test_brightway_gives_the_same_scores(export, tmp_path):
    import bw2calc
    from bw_processing import load_datapackage
    from fsspec.implementations.zip import ZipFileSystem

    path, _ = export("brightway")
    with zipfile.ZipFile(path) as archive:
        products, categories = (
            list(csv.DictReader(io.StringIO(archive.read(name).decode())))
            for name in ("products.csv", "categories.csv")
        )
        archive.extractall(tmp_path / "unpacked")
    ids = {row["product"]: int(row["id"]) for row in products}
    files = {row["category"]: tmp_path / "unpacked" / row["file"] for row in categories}
    for product, category, expected in (
        ("metal", "warming", 900),
        ("metal", "mining", 3000),
        ("slag", "GWP100", 60),
        ("power", "warming", 1.25),
    ):
        packages = [load_datapackage(ZipFileSystem(str(p))) for p in (path, files[category])]
        lca = bw2calc.LCA({ids[product]: 1}, data_objs=packages)
        lca.lci()
        lca.lcia()
        assert lca.score == pytest.approx(expected, rel=1e-9)


def test_a_failed_export_leaves_the_old_file(load, cli, db, tmp_path):
    load(*SYSTEM, version=1)
    folder = tmp_path / "exports"
    arguments = ("export", "--db", db, "--format", "jsonld", "--out", folder / "out.zip")
    assert "cannot be written" in cli(*arguments).err
    folder.mkdir()
    (folder / "out.zip").write_text("old")
    assert cli(*arguments, "--process", "absent").status == 1
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("out.zip", "old")]


def test_a_download(load, workspace):
    name = 'a "name";\u6c34'
    load(*SYSTEM, version=1, into=name)
    client = TestClient(create_app(workspace), base_url="http://localhost")
    answer = client.get(
        "/exports", params={"database": name, "format": "jsonld", "process": "smelter"}
    )
    assert answer.headers["content-disposition"] == 'attachment; filename="a_name_-jsonld.zip"'
    assert json.loads(answer.headers["cradlegraph-losses"])[0]["changes_results"]
    with zipfile.ZipFile(io.BytesIO(answer.content)) as archive:
        assert sum(entry.startswith("processes/") for entry in archive.namelist()) == 1


@pytest.mark.parametrize("target", ["jsonld", "ilcd"])
def test_shares_that_we_chose_are_written_out(load, cli, db, back, tmp_path, target):
    load(process("press", makes("oil", 1), co_product("cake", 2), emits("CO2", 12)))
    path = tmp_path / "out.zip"
    report = cli("export", "--db", db, "--format", target, "--out", path, "--json").json
    assert [loss["count"] for loss in report["losses"] if "chose" in loss["what"]] == [1]
    assert score(back(path, "press")) == pytest.approx(4)


def test_formulas_hold_in_the_graph_and_in_an_export(cli, db, back, tmp_path):
    cli("import", write_outdated_press(tmp_path / "in"), "--db", db)
    assert score(cli("result", "buyer", "--db", db, "--json").json) == pytest.approx(5)
    cli("export", "--db", db, "--format", "ilcd", "--out", path := tmp_path / "out.zip")
    assert score(back(path, "press")) == pytest.approx(22.5)
