"""A spreadsheet, a background and a method from three different sources."""

import pytest

from cradlegraph.api.services.calculation.analysis import MeasureChoice, compare, differences
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.compute.traversal.contributions import Grouping
from cradlegraph.graph_model.errors import InvalidRequestError
from tests.ecospold import emits, makes, process

BACKGROUND = (
    process("mill", makes("steel", 1), emits("CO2", 2)),
    process("grid", makes("power", 1, "kWh"), emits("CO2", 1)),
    process("landfill", makes("trash", -1), emits("CO2", 5)),
)
SHOP = "shop,product,thing,1,kg"


@pytest.fixture
def base(load, db):
    load(*BACKGROUND, into=f"{db}-base")
    return f"{db}-base"


@pytest.fixture
def table(cli, tmp_path):
    def run(database, header, *rows, options=()):
        (tmp_path / "table.csv").write_text("\n".join((header, *rows)))
        return cli("import", tmp_path / "table.csv", "--db", database, "--json", *options).json

    return run


@pytest.fixture
def sheet(table, db, base):
    header = "process,type,flow,amount,unit,compartment,provider"
    return lambda *rows: table(db, header, *rows, options=["--background", base])


def test_comparing_two_databases(table, workspace, db, base):
    table(db, "process,type,flow,amount,unit,compartment", SHOP, "shop,emission,CO2,4,kg,air")
    table(db, "method,category,unit,name,compartment,factor", "Paper,warming,t,CO2,air,0.001")
    demands = [(base, "mill", Demand()), (db, "shop", Demand())]
    with pytest.raises(InvalidRequestError, match="cannot be compared"):
        compare(workspace, workspace.view(), demands, MeasureChoice("warming"))
    compared = compare(workspace, workspace.view(), demands, MeasureChoice(flow="CO2"))
    assert [item.values for item in differences(compared, Grouping.FLOW, 5).items] == [(2, 4)]


def test_an_export_reports_a_backgrounds_mappings_and_keeps_a_credit(
    sheet, cli, db, base, tmp_path
):
    (tmp_path / "map.csv").write_text("name,to_name\nCO2,methane\n")
    assert cli("map", tmp_path / "map.csv", "--db", base).status == 0
    sheet(SHOP, "shop,input,glue,-3,kg")
    out = tmp_path / "out.zip"
    report = cli("export", "--db", db, "--format", "jsonld", "--out", out, "--cumulative", "--json")
    assert any("mappings" in loss["what"] for loss in report.json["losses"])
    cli("import", out, "--db", f"{db}-back")
    [glue] = cli("links", "--db", f"{db}-back", "--json").json["links"]
    assert glue["amount"] == -3
