"""Saving, naming, exporting and deleting product systems."""

import json

import pytest
from msgspec.structs import replace

from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.records.nomenclatures import Stage
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.modelling.kettles import GRID, KETTLE, LIFE, STEEL, WIND
from tests.ecospold import makes, process, score, uses, uuid_of


@pytest.fixture
def save(load, cli, db, toml):
    load(GRID, WIND, STEEL, KETTLE)
    return lambda text: cli("system", "save", toml(text), "--db", db, "--json")


def stages(result):
    return {stage["stage"]: score(stage) for stage in result["stages"]}


def system_names(cli, db):
    return [row["name"] for row in cli("system", "list", "--db", db, "--json").json["systems"]]


def test_a_system_from_a_demand_contains_its_chain(save, cli, db, graph, result):
    built = cli("system", "build", "factory", "--amount", 3, "--name", "s", "--db", db, "--json")
    assert (built.json["members"], built.json["flows"]) == (3, 3)
    query = "MATCH (:Process {database: $db, name: 's'})-[:CONTAINS]->(m) RETURN m.name"
    assert sorted(r[0] for r in graph.read(query, db=db)) == ["factory", "grid", "steelworks"]
    assert score(result("s")) == pytest.approx(3 * 7)
    assert score(result("s", "--unit", "item")) == pytest.approx(7)
    tree = cli("tree", "s", "--db", db, "--category", "warming", "--json").json
    assert [child["name"] for child in tree["children"]] == ["factory"]
    computed = cli("compute", "--db", db, "--json").json
    assert (computed["results"], computed["left_out"]) == (4, [])


def test_a_definition_saves_again_as_the_same_system(save, cli, db, tmp_path, result):
    save(LIFE + 'links = [{consumer = "factory", flow = "power", provider = "wind"}]')
    path = tmp_path / "again.json"
    path.write_text(json.dumps(cli("system", "show", "tea", "--db", db).json | {"name": "renamed"}))
    assert cli("system", "save", path, "--db", db).status == 0
    assert stages(result("renamed")) == pytest.approx(
        {"extraction": 6, "manufacture": 0.05, "use": 72}
    )
    assert system_names(cli, db) == ["renamed"]
    changed = result("renamed", "--set", "years=2", "--swap", "grid=>wind")
    assert stages(changed) == pytest.approx({"extraction": 2.2, "manufacture": 0.05, "use": 1.8})


def test_a_renamed_system_is_not_replaced_by_one_with_its_old_name(save, cli, db, result):
    save('name = "s"\nreference_flows = [{process = "factory"}]')
    save('name = "t"\nkey = "s"\nreference_flows = [{process = "factory"}]')
    for amount in (1, 2):
        save(f'name = "s"\nreference_flows = [{{process = "steelworks", amount = {amount}}}]')
    assert (score(result("t")), score(result("s"))) == pytest.approx((7, 6))


def test_nor_after_an_export_and_import(save, cli, db, tmp_path, toml):
    save('name = "s"\nreference_flows = [{process = "factory"}]')
    save('name = "t"\nkey = "s"\nreference_flows = [{process = "factory"}]')
    cli("export", "--db", db, "--format", "jsonld", "--out", tmp_path / "out.zip")
    cli("import", tmp_path / "out.zip", "--db", copy := f"{db}-copy")
    cli("system", "save", toml('name = "s"\nreference_flows = [{process = "grid"}]'), "--db", copy)
    assert system_names(cli, copy) == ["s", "t"]


def test_a_name_that_two_systems_have_replaces_neither(save):
    flows = '\nreference_flows = [{process = "factory"}]'
    for head in ('name = "s"', 'name = "t"', 'name = "s"\nkey = "t"'):
        assert save(head + flows).status == 0
    assert "names more than one product system" in save('name = "s"' + flows).err


def test_links_outlast_a_new_release_in_another_order(save, load, cli, db, result):
    save("""name = "s"
        reference_flows = [{process = "factory"}]
        links = [{consumer = "factory", flow = "power", provider = "wind"}]""")
    rows = (makes("kettle", 1, "item"), uses("power", 50, "MJ"), uses("steel", 2))
    load(GRID, WIND, STEEL, process("factory", *rows), options=["--replace"])
    assert score(result("s")) == pytest.approx(6 + 0.5)
    load(GRID, STEEL, KETTLE, options=["--replace"])
    refused = cli("result", "s", "--db", db)
    assert refused.status == 1
    assert "members that are not in the database" in refused.err


def test_members_may_lie_in_a_background(load, cli, db, toml, result):
    load(GRID, WIND, STEEL, into=f"{db}-back")
    load(KETTLE, method=False, options=["--background", f"{db}-back"])
    definition = toml("""name = "s"
        reference_flows = [{process = "factory"}]
        links = [{consumer = "steelworks", flow = "power", provider = "wind"}]""")
    assert cli("system", "save", definition, "--db", db).status == 0
    assert score(result("s")) == pytest.approx(3.2)
    assert score(result("factory", "--swap", "grid=>wind")) == pytest.approx(2.25)


def test_deleting_leaves_the_members(save, cli, db, result):
    save('name = "inner"\nreference_flows = [{process = "factory"}]')
    save('name = "outer"\nreference_flows = [{process = "inner"}]')
    assert '"outer"' in cli("system", "delete", "inner", "--db", db).err
    assert cli("system", "delete", "factory", "--db", db).status == 1
    for name in ("outer", "inner"):
        assert cli("system", "delete", name, "--db", db).status == 0
    assert score(result("factory")) == pytest.approx(7)


def test_a_system_goes_through_json_ld(save, cli, db, tmp_path):
    save(LIFE)
    cli("system", "build", "factory", "--amount", 2, "--name", "two", "--db", db)
    out = tmp_path / "out.zip"
    assert cli("export", "--db", db, "--format", "jsonld", "--out", out).status == 0
    assert cli("import", out, "--db", f"{db}-copy").status == 0
    for name, expected in (("two", 14), ("tea", 79)):
        assert score(cli("result", name, "--db", f"{db}-copy", "--json").json) == pytest.approx(
            expected
        )


def test_a_default_name_replaces_nothing(load, cli, db):
    load(*(process("mill", makes("flour", 1), location=place) for place in ("DE", "FR")))
    for place in ("DE", "FR"):
        assert cli("system", "build", uuid_of(f"mill@{place}"), "--db", db).status == 0
        assert cli("rollup", "build", uuid_of(f"mill@{place}"), "--db", db).status == 0
    assert cli("rollup", "build", uuid_of("mill@FR"), "--db", db).status == 0
    assert (
        cli("rollup", "build", uuid_of("mill@FR"), "--allocation", "none", "--db", db).status == 0
    )
    assert len(system_names(cli, db)) == 5


def test_a_faulty_system_is_not_saved(save, cli, db):
    refused = save('reference_flows = [{process = "grid", formula = "1/x"}]')
    assert (refused.status, '"x" is not defined' in refused.err) == (1, True)
    assert system_names(cli, db) == []


def test_a_system_is_not_saved_inside_itself(save):
    save('name = "inner"\nreference_flows = [{process = "factory"}]')
    save('name = "outer"\nreference_flows = [{process = "inner"}]')
    assert "contains itself" in save('name = "inner"\nreference_flows = [{process = "outer"}]').err


def test_a_members_documented_stage_counts(save, db, workspace, result):
    view = workspace.view()
    [(_, factory)] = whole_processes(view, db, [find_process(view, db, "factory", None).uid])
    description = replace(factory.description, stages=(Stage.MANUFACTURE,))
    import_readings(workspace, [Dataset("", replace(factory, description=description))], "", db)
    save('name = "s"\nreference_flows = [{process = "factory"}]')
    assert stages(result("s")) == pytest.approx({"manufacture": 7})
