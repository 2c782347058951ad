"""Prices from a spreadsheet, weights from a method's table, and the demo's own."""

import pytest

from cradlegraph.api.services.databases.demo import load_demo

SHEET = """process,type,flow,amount,unit,compartment,price,currency
bakery,product,bread,2,kg,,3,EUR
,input,flour,1500,g,,0.0004,EUR
,input,power,2,kWh,,,
,input,yeast,0,kg,,5,EUR
,waste,crusts,0.1,kg,,0.5,EUR
,avoided,feed,0.5,kg,,0.2,EUR
plant,product,power,10,kWh,,0.25,EUR
,emission,CO2,4,kg,air,,
"""
METHOD = """method,category,unit,factor,name,compartment,normalisation,weight,weighting_unit
M,warming,kg CO2 eq,1,CO2,air,8,50,Pt
"""


def test_they_count_and_survive_an_export(cli, db, tmp_path, toml):
    (tmp_path / "sheet.csv").write_text(SHEET)
    (tmp_path / "method.csv").write_text(METHOD)
    assert cli("import", tmp_path, "--db", db).status == 0
    out = tmp_path / "out.xlsx"
    assert (
        cli("export", "--db", db, "--format", "xlsx", "--out", out, "--json").json["losses"] == []
    )
    assert cli("import", out, "--db", f"{db}-back").status == 0
    yeast = toml('choices.amounts = [{process = "bakery", flow = "yeast", amount = 0.02}]')
    for name in (db, f"{db}-back"):
        bread = cli("result", "bakery", "--db", name, "--choices", yeast, "--json").json
        # Flour 0.6, power 0.5, yeast 0.1 and crusts 0.05, less feed 0.1, for two loaves.
        assert bread["cost"]["costs"] == [{"amount": pytest.approx(1.15 / 2), "currency": "EUR"}]
        assert bread["cost"]["revenue"] == {"amount": pytest.approx(3), "currency": "EUR"}
        [weighted] = bread["weighted"]
        assert (weighted["single_score"], weighted["unit"]) == (pytest.approx(0.4 / 8 * 50), "Pt")


def test_the_demo_has_a_study_and_loads_once(workspace, cli):
    revision = load_demo(workspace)[1].revision
    assert load_demo(workspace)[1].revision == revision
    options = ("--db", "demo", "--scenario", "cleaner cans", "--json")
    study = cli("result", "refreshments at a festival", *options).json
    # 2,000 half litres, and 6 fridges at 4 kWh for 3 days, at 0.2 EUR.
    assert [row["amount"] for row in study["reference_flows"]] == pytest.approx([1000, 72])
    costs = {row["stage"]: row["costs"] for row in study["cost"]["stages"]}
    assert costs["use"][0]["amount"] == pytest.approx(14.4)
    assert len(study["stages"]) == 5
    assert study["weighted"][0]["not_weighted"] == study["caveats"] == []
    assert all(change["has_effect"] for change in study["changes"])
