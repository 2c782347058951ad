"""Every figure is worked out beside its system."""

import json

import pytest
from msgspec.structs import replace

from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.records.nomenclatures import Stage
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.loaders.common.reading import Dataset
from tests.ecospold import emits, makes, process, score, uses, uuid_of

GRID = process("grid", makes("power", 1, "MJ"), emits("CO2", 0.2))
WIND = process("wind", makes("wind power", 1, "MJ"), emits("CO2", 0.01))
STEEL = process("steelworks", makes("steel", 1), uses("power", 10, "MJ"), emits("CO2", 1))  # 3
KETTLE = process("factory", makes("kettle", 1, "item"), uses("steel", 2), uses("power", 5, "MJ"))


@pytest.fixture
def save(load, cli, db, toml):
    load(GRID, WIND, STEEL, KETTLE)
    return lambda text: cli("system", "save", toml(text), "--db", db, "--json")


def stages(found):
    return {own["stage"]: score(own) for own in found["stages"]}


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


def test_what_lies_beyond_the_members_counts_unless_it_is_cut_off(save, result):
    text = 'name = "s"\nreference_flows = [{process = "factory"}]\nmembers = ["steelworks"]\n'
    assert save(text).json["members"] == 2
    assert score(result("s")) == pytest.approx(7)
    save(text + "uses_background = false")
    found = result("s")
    assert score(found) == pytest.approx(2)
    assert [(c["name"], c["amount"]) for c in found["cut_offs"]] == [("power", 25)]


def test_a_chosen_link_holds_only_in_the_system(save, result):
    save("""name = "s"
        reference_flows = [{process = "factory"}]
        links = [{consumer = "steelworks", flow = "power", provider = "wind"}]""")
    assert score(result("s")) == pytest.approx(2 * 1.1 + 1)
    assert score(result("factory")) == pytest.approx(7)


LIFE = """name = "tea"
    parameters = [{name = "years", value = 4}, {name = "boils", formula = "years * 250"}]
    functional_unit = {name = "hot water for four years"}
    reference_flows = [{process = "factory", stage = "manufacture"},
        {process = "grid", formula = "boils * 0.1", unit = "kWh", stage = "use"}]
    stages = [{process = "steelworks", stage = "extraction"}]
    """


def test_results_split_by_stage(save, result):
    save(LIFE)
    found = result("tea")
    # The grid supplies all three stages, and counts in each.
    assert stages(found) == pytest.approx({"extraction": 6, "manufacture": 1, "use": 72})
    assert list(stages(found)) == ["extraction", "manufacture", "use"]
    assert score(found) == pytest.approx(79)
    assert stages(result("tea", "--set", "years=2", "--swap", "grid=>wind")) == pytest.approx(
        {"extraction": 2.2, "manufacture": 0.05, "use": 1.8}
    )


def test_systems_nest_with_their_own_links_and_choices(save, result):
    save("""name = "green steel"
        reference_flows = [{process = "steelworks", amount = 5}]
        choices = {swaps = [{replaces = "grid", provider = "wind"}]}""")
    save("""name = "green kettle"
        reference_flows = [{process = "factory"}]
        links = [{consumer = "factory", flow = "steel", provider = "green steel"}]
        stages = [{process = "green steel", stage = "materials"}]""")
    save('name = "both"\nreference_flows = [{process = "green kettle"}, {process = "factory"}]')
    assert stages(result("green kettle")) == pytest.approx({"materials": 2.2, "Not assigned": 1})
    assert score(result("both")) == pytest.approx(3.2 + 7)
    refused = save('name = "green steel"\nreference_flows = [{process = "both"}]')
    assert refused.status == 1
    assert "contains itself" in refused.err


def test_a_definition_saves_again_as_the_same_system(save, cli, db, tmp_path, result):
    save(LIFE + 'links = [{consumer = "factory", flow = "power", provider = "wind"}]')
    path = tmp_path / "again.json"
    path.write_text(json.dumps(cli("system", "show", "tea", "--db", db).json | {"name": "renamed"}))
    assert cli("system", "save", path, "--db", db).status == 0
    assert stages(result("renamed")) == pytest.approx(
        {"extraction": 6, "manufacture": 0.05, "use": 72}
    )
    assert [row["name"] for row in cli("system", "list", "--db", db, "--json").json["systems"]] == [
        "renamed"
    ]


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
    listed = cli("system", "list", "--db", copy, "--json").json["systems"]
    assert [row["name"] for row in listed] == ["s", "t"]


def test_a_name_that_two_systems_have_replaces_neither(save):
    flows = '\nreference_flows = [{process = "factory"}]'
    for head in ('name = "s"', 'name = "t"', 'name = "s"\nkey = "t"'):
        assert save(head + flows).status == 0
    assert "names more than one product system" in save('name = "s"' + flows).err


def test_saving_again_gives_no_member_another_stage(save, cli, db, workspace, tmp_path, result):
    def readings():
        for name, stage in (("steelworks", Stage.EXTRACTION), ("factory", Stage.MANUFACTURE)):
            uid = find_process(view := workspace.view(), db, name, None).uid
            [(_, own)] = whole_processes(view, db, [uid])
            yield Dataset("", replace(own, description=replace(own.description, stages=(stage,))))

    import_readings(workspace, list(readings()), "stages", db)
    save('name = "s"\nreference_flows = [{process = "factory"}]')
    assert stages(result("s")) == pytest.approx({"manufacture": 7})
    path = tmp_path / "again.json"
    path.write_text(json.dumps(cli("system", "show", "s", "--db", db).json))
    assert cli("system", "save", path, "--db", db).status == 0
    assert stages(result("s")) == pytest.approx({"manufacture": 7})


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


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('reference_flows = [{process = "mill"}]', 'no process with the id or name "mill"'),
        (
            'reference_flows = [{process = "grid"}]\nparameters = [{name = "x", formula = "1/0"}]',
            "by zero",
        ),
        ("reference_flows = []", "no reference flow"),
        ('reference_flows = [{process = "grid", unit = "kg"}]', "measures something else"),
        ('reference_flows = [{process = "grid", formula = "1/x"}]', '"x" is not defined'),
        ('reference_flows = [{process = "grid", amount = nan}]', "finite"),
        ('reference_flows = [{proces = "grid"}]', 'The nearest is "process"'),
        (
            """reference_flows = [{process = "grid"}]
            choices = {amounts = [{process = "wind", flow = "CO2", amount = 1}]}""",
            "fits none of its members",
        ),
    ],
)
def test_a_faulty_system_is_refused(save, cli, db, text, message):
    refused = save(text)
    assert refused.status == 1
    assert message in refused.err
    assert cli("system", "list", "--db", db, "--json").json["systems"] == []


def test_deleting_leaves_the_members(save, cli, db, result):
    save('name = "inner"\nreference_flows = [{process = "factory"}]')
    save('name = "outer"\nreference_flows = [{process = "inner"}]')
    assert '"outer"' in cli("system", "delete", "inner", "--db", db).err
    assert cli("system", "delete", "factory", "--db", db).status == 1
    assert [cli("system", "delete", name, "--db", db).status for name in ("outer", "inner")] == [
        0,
        0,
    ]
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


def test_cost_counts_the_first_price_on_each_route(load, cli, db, toml, result):
    def priced(row, name, amount, price, unit="kg"):
        return row(name, amount, unit, properties={"price": (price, "EUR")})

    load(
        process("grid", priced(makes, "power", 1, 0.36, "kWh"), priced(uses, "coal", 1, 9)),
        process("steelworks", makes("steel", 1), uses("power", 10, "MJ"), uses("flux", 1)),
        process(
            "factory",
            priced(makes, "kettle", 1, 30, "item"),
            uses("steel", 2),
            priced(uses, "power", 5, 0.2, "MJ"),
            priced(uses, "labour", 0.5, 20, "h"),
        ),
    )
    cost = result("factory")["cost"]
    assert cost["costs"] == [{"amount": pytest.approx(20 * 0.1 + 5 * 0.2 + 10), "currency": "EUR"}]
    assert (cost["revenue"]["amount"], cost["unpriced"]) == (30, ["flux"])
    assert cli("system", "save", toml(LIFE), "--db", db).status == 0
    split = {own["stage"]: own["costs"] for own in result("tea")["cost"]["stages"]}
    assert [split[stage][0]["amount"] for stage in ("manufacture", "use")] == pytest.approx(
        [30, 36]
    )


COAL = process("coal", makes("power", 1, "MJ"), emits("CO2", 1))
TURBINE = process("turbine", makes("power", 1, "MJ"), emits("CO2", 0.01))


def mix(**shares):
    rows = (uses("power", x, "MJ", provider=f"{name}@GLO") for name, x in shares.items())
    return process("mix", makes("power", 1, "MJ"), *rows)


def saved_again(cli, db, tmp_path, name):
    path = tmp_path / "again.json"
    path.write_text(json.dumps(cli("system", "show", name, "--db", db).json))
    assert cli("system", "save", path, "--db", db).status == 0


def test_a_member_does_not_displace_a_named_provider(load, cli, db, tmp_path, result):
    steel = process("steel", makes("steel", 1), uses("power", 10, "MJ", provider="coal@GLO"))
    rows = (uses("steel", 1), uses("power", 1, "MJ", provider="turbine@GLO"))
    load(COAL, TURBINE, steel, process("factory", makes("kettle", 1), *rows))
    cli("system", "build", "factory", "--depth", 1, "--name", "s", "--db", db)
    saved_again(cli, db, tmp_path, "s")
    assert score(result("s")) == pytest.approx(10.01)


def test_a_system_follows_the_databases_links(load, cli, db, result):
    load(COAL, TURBINE, mix(coal=0.9, turbine=0.1))
    cli("system", "build", "mix", "--name", "s", "--db", db)
    load(mix(turbine=0.8, coal=0.2))
    assert score(result("s")) == pytest.approx(0.208)


def test_a_link_may_be_for_one_exchange_or_cut_it_off(load, cli, db, toml, tmp_path, result):
    load(COAL, TURBINE, mix(coal=0.9, turbine=0.1))
    text = """name = "s"
        reference_flows = [{process = "mix"}]
        links = [{consumer = "mix", flow = "power", provider = "", exchange = 1}]"""
    assert cli("system", "save", toml(text), "--db", db).status == 0
    saved_again(cli, db, tmp_path, "s")
    assert score(result("s")) == pytest.approx(0.001)
    load(mix(turbine=0.8, coal=0.2))
    assert "no longer has" in cli("result", "s", "--db", db).err


def test_a_product_is_not_linked_to_a_treatment(load, cli, db, toml, result):
    landfill = process("landfill", makes("slag", -1), emits("CO2", 3))
    maker = process("maker", makes("slag", 1), emits("CO2", 5))
    load(
        landfill,
        maker,
        process("cement", makes("cement", 1), uses("slag", 1, provider="maker@GLO")),
    )
    text = 'name = "s"\nreference_flows = [{process = "cement"}]\n'
    assert cli("system", "save", toml(text + 'members = ["landfill"]'), "--db", db).status == 0
    assert score(result("s")) == 5
    link = 'links = [{consumer = "cement", flow = "slag", provider = "landfill"}]'
    assert "and the other a waste" in cli("system", "save", toml(text + link), "--db", db).err


def test_a_nested_system_keeps_its_parameter_and_shares_the_outer_members(save, result):
    save("""name = "inner"
        parameters = [{name = "n", value = 2}]
        reference_flows = [{process = "steelworks", formula = "n"}]
        depth = 0""")
    save("""name = "outer"
        parameters = [{name = "n", value = 100}, {name = "idle", value = 1}]
        reference_flows = [{process = "inner"}, {process = "grid", formula = "n"}]
        choices = {amounts = [{process = "grid", flow = "CO2", amount = 0.1}]}""")
    found = result("outer")
    assert score(found) == pytest.approx(2 * 2 + 10)
    [caveat] = found["caveats"]
    assert '"idle", which no formula reaches' in caveat["message"]


def test_a_choice_that_stops_at_the_members_says_so(save, result):
    save("""name = "s"
        reference_flows = [{process = "factory"}]
        depth = 0
        choices = {swaps = [{replaces = "grid", provider = "wind"}]}""")
    found = result("s")
    assert score(found) == pytest.approx(6.05)
    assert [(c["kind"], c["process"]["name"]) for c in found["caveats"]] == [("boundary", "grid")]


def test_more_of_the_only_reference_flow_is_more_product(save, toml, result):
    save('name = "s"\nreference_flows = [{process = "steelworks"}]')
    more = ("--choices", toml('[[choices.amounts]]\nprocess = "s"\nflow = "steel"\namount = 2'))
    assert score(result("s", *more)) == pytest.approx(6)
    assert score(result("s", "--unit", "kg", *more)) == pytest.approx(3)


def test_a_default_name_replaces_nothing(load, cli, db):
    load(*(process("mill", makes("flour", 1), location=place) for place in ("DE", "FR")))
    for place in ("DE", "FR"):
        assert cli("system", "build", uuid_of(f"mill@{place}"), "--db", db).status == 0
        assert cli("rollup", "build", uuid_of(f"mill@{place}"), "--db", db).status == 0
    assert cli("rollup", "build", uuid_of("mill@FR"), "--db", db).status == 0
    assert (
        cli("rollup", "build", uuid_of("mill@FR"), "--allocation", "none", "--db", db).status == 0
    )
    assert len(cli("system", "list", "--db", db, "--json").json["systems"]) == 5


def test_a_faulty_loop_across_the_boundary_is_left_out_as_in_the_chain(load, cli, db, result):
    one = process("one", makes("a", 1), uses("b", 2), emits("CO2", 1))
    other = process("other", makes("b", 1), uses("a", 1), emits("CO2", 1))
    load(one, other, process("top", makes("c", 1), uses("a", 1), emits("CO2", 5)))
    cli("system", "build", "top", "--depth", 1, "--name", "s", "--db", db)
    assert score(result("s")) == score(result("top")) == 5
