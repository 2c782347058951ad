import pytest

from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import InvalidRequestError
from tests.compute.modelling.looped_kettles import CHAIN, WHOLE
from tests.ecospold import emits, makes, process, score, uses

# Once the grid emits 0.5.
DIRTIER = 2 * 6 / 0.9 + 0.9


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
    assert "all steel" in [row["process"]["name"] for row in kettle["products"]]
    assert "factory" in cli("system", "delete", "all steel", "--db", db).err


def test_results_follow_before_its_exchanges_are_refreshed(
    rollup, load, cli, db, workspace, result
):
    rollup("steelworks", "--name", "inner")
    cli("pin", "steel", "inner", "--process", "factory", "--db", db)
    rollup("factory", "--name", "a kettle")
    load(process("unrelated", makes("other", 1)))
    assert kinds(result("a kettle")) == []
    set_amount(workspace, db, "grid", 1, 0.5)
    for name in ("factory", "a kettle"):
        assert (score(now := result(name)), kinds(now)) == (pytest.approx(DIRTIER), [])
    refreshed = cli("rollup", "refresh", "--db", db, "--json").json["roll_ups"]
    assert [row["name"] for row in refreshed] == ["inner", "a kettle"]
    kettle = result("a kettle")
    assert (score(kettle), kinds(kettle)) == (pytest.approx(DIRTIER), [])


@pytest.mark.parametrize("options", [(), ("--cumulative",)])
def test_an_export_has_its_present_amounts(rollup, cli, db, workspace, tmp_path, options):
    rollup("factory", "--name", "sum")
    set_amount(workspace, db, "grid", 1, 0.5)
    out, copy = tmp_path / "out.zip", f"{db}-copy"
    cli("export", "--process", "sum", "--db", db, "--format", "jsonld", "--out", out, *options)
    cli("import", out, "--db", copy)
    assert score(cli("result", "sum", "--db", copy, "--json").json) == pytest.approx(DIRTIER)


def test_a_pin_for_its_input_holds_for_the_present_sum(rollup, load, cli, db, workspace, result):
    load(process("wind", makes("wind power", 1, "MJ"), emits("CO2", 0.01)))
    rollup("steelworks", "--name", "gate", "--outside", "power")
    assert cli("pin", "power", "wind", "--process", "gate", "--db", db).status == 0
    set_amount(workspace, db, "steelworks", 1, 30)
    assert score(result("gate")) == pytest.approx(1.3)
    with pytest.raises(InvalidRequestError, match="follows its chain"):
        set_amount(workspace, db, "gate", 1, 5)


def test_it_follows_a_background_until_that_is_taken_away(load, cli, db, workspace, result):
    under = f"{db}-under"
    load(*CHAIN, into=under)
    load(process("shop", makes("gift", 1), emits("CO2", 1)), options=["--background", under])
    cli("rollup", "build", "factory", "--name", "sum", "--db", db)
    set_amount(workspace, under, "grid", 1, 0.5)
    assert score(result("sum")) == pytest.approx(DIRTIER)
    assert cli("relink", "--no-background", "--db", db).status == 0
    kept = result("sum")
    assert (score(kept), kinds(kept)) == (pytest.approx(WHOLE), ["stale"])
    assert (under in str(kept), "grid" in str(kept)) == (False, False)


def test_it_outlasts_a_replacing_import_but_has_a_result_only_if_frozen(
    rollup, load, cli, db, result
):
    rollup("factory", "--name", "old", "--frozen")
    rollup("factory", "--name", "following")
    load(process("painter", makes("paint", 1), emits("CO2", 50)), options=["--replace"])
    kettle = result("old")
    assert (score(kettle), kinds(kettle)) == (pytest.approx(WHOLE), ["frozen"])
    assert "cannot be made from its members" in cli("result", "following", "--db", db).err
    listed = cli("system", "list", "--db", db, "--json").json["systems"]
    assert [(row["frozen"], bool(row["stale_because"])) for row in listed] == [
        (False, True),
        (True, False),
    ]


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


def test_it_is_whole_once_a_left_out_provider_is_mended(load, cli, db, result):
    top = process("top", makes("c", 1), uses("a", 1), emits("CO2", 1))
    load(top, process("loop", makes("a", 1), uses("a", 2, provider="loop@GLO")))
    cli("rollup", "build", "top", "--name", "r", "--db", db)
    assert "incomplete" in result("r")["warnings"][0]
    load(process("loop", makes("a", 1), emits("CO2", 5)))
    assert (score(result("r")), kinds(result("r"))) == (6, [])


@pytest.mark.parametrize("target", ["ecospold1", "jsonld"])
def test_its_cut_offs_stay_cut_off_through_an_export(rollup, load, cli, db, tmp_path, target):
    rollup("factory", "--name", "old", "--frozen")
    load(process("painter", makes("paint", 1), emits("CO2", 50)))
    out, copy = tmp_path / "out.zip", f"{db}-copy"
    assert (
        "another tool may link" in cli("export", "--db", db, "--format", target, "--out", out).err
    )
    cli("import", out, "--db", copy)
    assert score(cli("result", "old", "--db", copy, "--json").json) == pytest.approx(WHOLE)
    assert cli("rollup", "refresh", "old", "--db", copy).status == 0
    assert score(cli("result", "old", "--db", copy, "--json").json) == pytest.approx(WHOLE + 5)
