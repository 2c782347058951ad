"""Parameters through the commands."""

import pytest

from tests.compute.planning.mills import write_mill
from tests.ecospold import emits, makes, process, score


@pytest.fixture
def mill(cli, db, tmp_path):
    assert cli("import", write_mill(tmp_path / "olca"), "--db", db).status == 0


def test_an_amount_that_disagrees_with_its_formula_is_listed(load, cli, db):
    rows = (emits("CO2", 5, formula="x * 2"), emits("methane", 1, formula="y"))
    load(process("kiln", makes("clinker", 1), *rows, parameters={"x": 2, "z": 1}))
    [doubtful] = cli("parameters", "--db", db, "--json").json["processes"]
    checked = [(row["value"], row["disagrees"], row["fault"]) for row in doubtful["exchanges"]]
    assert checked == [(4, True, ""), (None, False, '"y" is not defined')]


def test_global_parameters_are_set_and_listed(mill, cli, db, result):
    assert score(result("mill", "--set", "base=5")) == pytest.approx(11)
    assert score(result("mill", "--set", "rate=base^2")) == pytest.approx(10)
    listed = cli("parameters", "mill", "--db", db, "--json").json["global_parameters"]
    assert [(row["name"], row["value"]) for row in listed] == [("base", 3), ("rate", 6)]


def test_an_imported_system_saves_again_as_the_same(mill, cli, db, tmp_path, result):
    path = tmp_path / "again.json"
    path.write_text(cli("system", "show", "study", "--db", db).out)
    assert cli("system", "save", path, "--db", db).status == 0
    assert score(result("study")) == pytest.approx(2000 * 24)
