import pytest

from cradlegraph.api.services.modelling.set_amount import set_amount
from tests.compute.modelling.looped_kettles import CHAIN, WHOLE
from tests.ecospold import emits, makes, process, score, uses


@pytest.fixture
def rollup(load, cli, db):
    load(*CHAIN)
    return lambda *options: cli("rollup", "build", *options, "--db", db, "--json")


def kinds(result):
    return [caveat["kind"] for caveat in result["caveats"]]


def test_gate_to_gate_follows_what_stays_outside(rollup, load, result):
    built = rollup("factory", "--outside", "pow*", "--outside", "landfill").json
    assert (built["type"], built["members"]) == ("partly_aggregated", 2)
    assert score(result(built["id"])) == pytest.approx(WHOLE)
    load(process("grid", makes("power", 1, "MJ")))
    kettle = result(built["id"])
    assert (score(kettle), kinds(kettle)) == (pytest.approx(2.9), [])


def test_a_roll_up_supplies_only_those_who_ask(rollup, cli, db, result):
    rollup("steelworks", "--name", "all steel")
    assert "all steel" not in str(result("factory"))
    assert cli("pin", "steel", "all steel", "--process", "factory", "--db", db).status == 0
    kettle = result("factory")
    assert score(kettle) == pytest.approx(WHOLE)
    assert "grid" not in [row["process"]["name"] for row in kettle["products"]]
    assert "factory" in cli("system", "delete", "all steel", "--db", db).err


def test_it_says_when_it_is_stale_until_it_is_refreshed(rollup, load, cli, db, workspace, result):
    rollup("steelworks", "--name", "inner")
    cli("pin", "steel", "inner", "--process", "factory", "--db", db)
    rollup("factory", "--name", "a kettle")
    load(process("unrelated", makes("other", 1)))
    assert kinds(result("a kettle")) == []
    set_amount(workspace, db, "grid", 1, 0.5)
    for name in ("inner", "factory", "a kettle"):
        assert "is a stale roll-up" in " ".join(result(name)["warnings"])
    refreshed = cli("rollup", "refresh", "--db", db, "--json").json["roll_ups"]
    assert [row["name"] for row in refreshed] == ["inner", "a kettle"]
    kettle = result("a kettle")
    assert (score(kettle), kinds(kettle)) == (pytest.approx(2 * 6 / 0.9 + 0.9), [])


@pytest.mark.parametrize("target", ["jsonld", "brightway"])
def test_an_export_says_that_it_is_stale(rollup, cli, db, workspace, tmp_path, target):
    def says_stale():
        out = tmp_path / "out.zip"
        report = cli("export", "--db", db, "--format", target, "--out", out, "--json").json
        return any("stale" in loss["what"].lower() for loss in report["losses"])

    rollup("factory")
    assert not says_stale()
    set_amount(workspace, db, "grid", 1, 0.5)
    assert says_stale()


def test_it_outlasts_a_replacing_import_and_keeps_its_cut_offs(rollup, load, result):
    rollup("factory", "--name", "old")
    load(process("painter", makes("paint", 1), emits("CO2", 50)), options=["--replace"])
    kettle = result("old")
    assert (score(kettle), kinds(kettle)) == (pytest.approx(WHOLE), ["stale"])


@pytest.mark.parametrize("target", ["ecospold1", "ecospold2", "ilcd", "jsonld", "xlsx"])
def test_it_exports(rollup, cli, db, tmp_path, target):
    rollup("factory", "--name", "cradle")
    rollup("factory", "--name", "gate", "--outside", "grid")
    rollup("landfill", "--name", "buried")
    out = tmp_path / ("out.xlsx" if target == "xlsx" else "out.zip")
    assert cli("export", "--db", db, "--format", target, "--out", out).status == 0
    cli("import", out, *tmp_path.glob("import-*/method.csv"), "--db", f"{db}-copy")
    for name, expected in (("cradle", WHOLE), ("gate", WHOLE), ("buried", 0.3), ("factory", WHOLE)):
        imported = cli("result", name, "--db", f"{db}-copy", "--json").json
        assert score(imported) == pytest.approx(expected)


def test_a_name_that_was_given_by_default_is_replaced_too(rollup, result):
    built = rollup("factory").json
    assert built["name"] == "factory, cradle to gate"
    assert (built["type"], built["members"]) == ("aggregated", 4)
    rollup("steelworks", "--name", "factory, cradle to gate")
    assert score(result("factory, cradle to gate")) == pytest.approx(3 / 0.9)


def test_it_is_stale_once_a_left_out_provider_is_mended(load, cli, db, result):
    top = process("top", makes("c", 1), uses("a", 1), emits("CO2", 1))
    load(top, process("loop", makes("a", 1), uses("a", 2, provider="loop@GLO")))
    cli("rollup", "build", "top", "--name", "r", "--db", db)
    assert "incomplete" in result("r")["warnings"][0]
    load(process("loop", makes("a", 1), emits("CO2", 5)))
    assert "stale" in kinds(result("r"))
    cli("rollup", "refresh", "--db", db)
    assert (score(result("r")), kinds(result("r"))) == (6, [])


@pytest.mark.parametrize("target", ["ecospold1", "jsonld"])
def test_its_cut_offs_stay_cut_off_through_an_export(rollup, load, cli, db, tmp_path, target):
    rollup("factory", "--name", "old")
    load(process("painter", makes("paint", 1), emits("CO2", 50)))
    out, copy = tmp_path / "out.zip", f"{db}-copy"
    assert (
        "another tool may link" in cli("export", "--db", db, "--format", target, "--out", out).err
    )
    cli("import", out, "--db", copy)
    assert score(cli("result", "old", "--db", copy, "--json").json) == pytest.approx(WHOLE)
    assert cli("rollup", "refresh", "--db", copy).status == 0
    assert score(cli("result", "old", "--db", copy, "--json").json) == pytest.approx(WHOLE + 5)
