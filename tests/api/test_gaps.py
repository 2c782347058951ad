"""Imports and commands that could give a wrong number in silence."""

import csv

import pytest

from tests import ecospold
from tests.ecospold import emits, makes, process, score, uses


def test_each_method_counts_its_own_gaps(load, cli, db, tmp_path):
    load(process("p", makes("p", 1), emits("gas", 1), emits("dust", 1)), method=False)
    factors = "Narrow,a,u,gas,air,1\nWide,a,u,gas,air,1\nWide,a,u,dust,air,1"
    (tmp_path / "m.csv").write_text(f"method,category,unit,name,compartment,factor\n{factors}")
    assert cli("import", tmp_path / "m.csv", "--db", db).status == 0
    cli("compute", "--db", db, "--csv", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open() as file:
        missed = {row["method"]: row["uncharacterised_flows"] for row in csv.DictReader(file)}
    assert (missed["Narrow"], missed["Wide"]) == ("1", "0")


def test_replacing_keeps_what_could_not_be_read_again(load, result, cli, db, tmp_path):
    bike = process("bike", makes("bike", 1), uses("steel", 1))
    load(bike, process("mill", makes("steel", 1), emits("CO2", 100)))
    broken = process("mill", makes("steel", 1), emits("CO2", "oops"))
    refused = cli(
        "import", ecospold.write(tmp_path / "new", [bike, broken]), "--db", db, "--replace"
    )
    assert refused.status == 1
    assert "oops" in refused.err
    assert score(result("bike")) == 100


@pytest.mark.parametrize("together", [True, False])
def test_one_flow_id_in_two_compartments(load, result, cli, db, tmp_path, together):
    first = ecospold.write(tmp_path / "a", [process("a", makes("a", 1), emits("CO2", 1))])
    text = ecospold.ecospold2(process("b", makes("b", 1), emits("CO2", 1)))
    (tmp_path / "b.spold").write_text(text.replace(">air<", ">water<"))
    if not together:
        cli("import", first, "--db", db)
    paths = [first, tmp_path / "b.spold"][not together :]
    report = cli("import", *paths, "--db", db, "--json").json
    assert [problem["code"] for problem in report["problems"]] == ["conflicting_flow"]
    assert score(result("a")) == 1


def test_a_renumbered_ecospold1_dataset(load, cli, db, tmp_path):
    mill = process("mill", makes("steel", 1))
    load(mill, version=1)
    text = ecospold.ecospold1(mill).replace('<dataset number="', '<dataset number="9')
    (tmp_path / "new.xml").write_text(text)
    report = cli("import", tmp_path / "new.xml", "--db", db, "--json").json
    assert [problem["code"] for problem in report["problems"]] == ["possible_duplicate"]


def test_empty_and_undecodable_arguments(cli):
    assert "The query is empty" in cli("query", "").err
    assert "not valid text" in cli("result", "\udcff").err
