"""A spreadsheet, a background and a method from three different sources."""

import pytest

from cradlegraph.api.services.calculation.analysis import (
    MeasureChoice,
    compare,
    differences,
    downstream_of_flow,
)
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.core.lookup import find_one
from cradlegraph.compute.traversal.contributions import Grouping
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.reference.flow import Flow
from tests.ecospold import emits, makes, process, score, uses, uuid_of

BACKGROUND = (
    process("mill", makes("steel", 1), emits("CO2", 2)),
    process("grid", makes("power", 1, "kWh"), emits("CO2", 1)),
    process("landfill", makes("trash", -1), emits("CO2", 5)),
)
OWN = "own,product,thing,1,kg"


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


def doubts(result):
    return [caveat["message"] for caveat in result["caveats"] if caveat["kind"] == "doubtful_link"]


def test_a_co_product_does_not_displace_the_backgrounds_grid(sheet, result):
    chp = "chp,product,heat,9,MJ", "chp,co-product,power,1,kWh", "chp,emission,CO2,100,kg,air"
    sheet(*chp, OWN, "own,input,power,3,kWh", "own,avoided,power,1,kWh")
    assert score(result("own")) == pytest.approx(2)


@pytest.mark.parametrize(
    ("row", "expected", "doubt"),
    [
        ("own,waste,trash,1,kg", 5, None),
        ("own,co-product,trash,1,kg", 5, None),
        ("own,input,trash,-1,kg", 5, "typed as an input"),
        ("own,input,steel,1,kg,,landfill", 5, "typed as an input"),
        ("own,waste,steel,1,kg,,mill", 2, "seems to make it"),
    ],
)
def test_wastes_as_people_type_them(sheet, result, row, expected, doubt):
    report, found = sheet(OWN, row), result("own")
    assert score(found) == expected
    assert [doubt in message for message in doubts(found)] == [True] * bool(doubt)
    assert [p["code"] for p in report["problems"]] == ["doubtful_link"] * bool(doubt)


def test_a_negative_input_on_an_ecospold1_product_says_how_it_was_read(load, result, db):
    load(process("trash", makes("trash", 1), emits("CO2", 5)), version=1, into=f"{db}-base")
    load(process("own", makes("x", 1), uses("trash", -1)), options=["--background", f"{db}-base"])
    assert score(result("own")) == -5
    assert "as a credit" in doubts(result("own"))[0]


def test_a_method_by_id_knows_the_gas_under_another_name(sheet, table, result, base):
    table(base, "method,category,unit,flow_id,factor", f"M,Climate change,kg,{uuid_of('CO2')},1")
    gases = '"Carbon dioxide, fossil",3', '"Carbon dioxide, biogenic",50', "Nitrous oxide,1"
    sheet(OWN, *(f"own,emission,{gas},kg,air" for gas in gases))
    found = result("own")
    assert (score(found, "Climate change"), score(found, "GWP100")) == (3, 276)
    assert any('greenhouse gases "Nitrous oxide"' in warning for warning in found["warnings"])


def test_only_carbon_has_an_origin(table, result, db):
    gases = '"Nitrous oxide, from soil",10024-97-2', "Carbon dioxide (bio),124-38-9"
    rows = (f"own,emission,1,kg,air,{gas}" for gas in gases)
    table(db, "process,type,amount,unit,compartment,flow,CAS", "own,product,1,kg,,thing,", *rows)
    assert score(result("own"), "GWP100") == 273


def test_downstream_follows_a_link_by_name(sheet, workspace, db):
    sheet(OWN, "own,input,steel,3,kg")
    view = workspace.view()
    flow, choice = find_one(view, db, Flow, "steel"), MeasureChoice("warming")
    _, found = downstream_of_flow(workspace, view, flow, choice, AllocationMethod.DEFAULT, None)
    assert [(d.amount, d.value) for d in found[:]] == [(3, 6)]


def test_comparing_two_databases(table, workspace, db, base):
    table(db, "process,type,flow,amount,unit,compartment", OWN, "own,emission,CO2,4,kg,air")
    table(db, "method,category,unit,name,compartment,factor", "Paper,warming,t,CO2,air,0.001")
    demands = [(base, "mill", Demand()), (db, "own", Demand())]
    with pytest.raises(InvalidRequestError, match="cannot be compared"):
        compare(workspace, workspace.view(), demands, MeasureChoice("warming"))
    compared = compare(workspace, workspace.view(), demands, MeasureChoice(flow="CO2"))
    assert [item.values for item in differences(compared, Grouping.FLOW, 5).items] == [(2, 4)]


def test_an_export_reports_a_backgrounds_mappings_and_keeps_a_credit(
    sheet, cli, db, base, tmp_path
):
    (tmp_path / "map.csv").write_text("name,to_name\nCO2,methane\n")
    assert cli("map", tmp_path / "map.csv", "--db", base).status == 0
    sheet(OWN, "own,input,glue,-3,kg")
    out = tmp_path / "out.zip"
    report = cli("export", "--db", db, "--format", "jsonld", "--out", out, "--cumulative", "--json")
    assert any("mappings" in loss["what"] for loss in report.json["losses"])
    cli("import", out, "--db", f"{db}-back")
    [glue] = cli("links", "--db", f"{db}-back", "--json").json["links"]
    assert glue["amount"] == -3
