import asyncio

import pytest

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.core.workspace import Workspace
from tests.ecospold import co_product, discards, emits, makes, process, score, uses, uuid_of

COAL = process("coal", makes("power", 1, "MJ"), emits("CO2", 0.3))
GAS = process("gas", makes("power", 1, "MJ"), emits("CO2", 0.1))
MIX = process(
    "mix",
    makes("power", 1, "MJ"),
    uses("power", 0.5, "MJ", provider="coal@GLO"),
    uses("power", 0.5, "MJ", provider="gas@GLO"),
)
STEEL = process("steelworks", makes("steel", 1), uses("power", 10, "MJ", provider="mix@GLO"))
KETTLE = process(
    "factory",
    makes("kettle", 1, "item"),
    uses("steel", 2),
    uses("power", 5, "MJ", provider="coal@GLO"),
    uses("varnish", 1),
)
PAINT = process("painter", makes("paint", 1), emits("CO2", 7))


@pytest.fixture
def chosen(load, cli, db, toml):
    load(COAL, GAS, MIX, STEEL, KETTLE, PAINT)
    return lambda text: cli(
        "result", "factory", "--choices", toml(f"[choices]\n{text}"), "--db", db, "--json"
    )


@pytest.mark.parametrize(
    ("swaps", "expected"),
    [
        ('{replaces = "mix", provider = "gas"}', 2 + 1.5),
        ('{replaces = "coal", provider = "gas"}', 2 + 0.5),
        ('{replaces = "coal", provider = "gas", consumer = "mix"}', 2 + 1.5),
        ('{flow = "power", provider = "coal"}', 6 + 1.5),
        ('{replaces = "coal", provider = "mix"}', 4 + 1),
        ('{replaces = "coal", provider = "gas"}, {replaces = "gas", provider = "coal"}', 4 + 0.5),
        (
            '{flow = "power", provider = "coal", consumer = "steelworks"}, '
            '{flow = "power", provider = "gas"}',
            6 + 0.5,
        ),
        ('{flow = "varnish", provider = "painter"}', 5.5 + 7),
    ],
    ids=[
        "at depth",
        "everywhere",
        "for one consumer",
        "a marginal supplier",
        "a mix keeps its own suppliers",
        "two trade places",
        "one consumer's choice wins",
        "a cut-off gets a provider",
    ],
)
def test_swaps(chosen, result, swaps, expected):
    found = chosen(f"swaps = [{swaps}]").json
    assert score(found) == pytest.approx(expected)
    assert all(change["has_effect"] for change in found["changes"][:1])
    assert score(result("factory")) == pytest.approx(5.5)


def test_an_amount_in_another_unit(chosen):
    found = chosen('amounts = [{process = "steelworks", flow = "power", amount = 1, unit = "kWh"}]')
    assert score(found.json) == pytest.approx(2 * 3.6 * 0.2 + 1.5)


def test_a_change_outside_the_chain_is_said(chosen):
    found = chosen('amounts = [{process = "painter", flow = "CO2", amount = 1}]').json
    assert "has no effect on this result" in found["warnings"][-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('swaps = [{replaces = "mix", provider = "painter"}]', "is in MJ, but"),
        ('swaps = [{provider = "gas"}]', "does not say what it replaces"),
        ('swaps = [{replaces = "gas", provider = "coal", consumer = "factory"}]', "no such input"),
        ('amounts = [{process = "mix", flow = "power", amount = 1}]', "positions: 0, 1, 2"),
        ('amounts = [{process = "factory", flow = "kettle", amount = -1}]', "opposite sign"),
        ('amounts = [{process = "factory", flow = "kettle", amount = 0}]', "no reference flow"),
        ('parameters = [{name = "loss", value = 1}]', 'no global parameter "loss"'),
        ('allocations = [{method = "none", property = "mass"}]', "makes no use of property"),
        ('swap = [{replaces = "mix", provider = "gas"}]', 'The nearest is "swaps"'),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(chosen, text, message):
    refused = chosen(text)
    assert refused.status == 1
    assert message in refused.err


def test_a_saved_scenario_leaves_the_data_and_its_results_as_they_are(chosen, cli, db, graph):
    cli("compute", "--db", db)
    context = {"workspace": Workspace(graph, resident=True)}
    saving = """mutation($db: String) { saveScenario(database: $db, scenario: {name: "Gas",
        choices: {swaps: [{replaces: "coal", provider: "gas"}]}}) { name } }"""
    assert not asyncio.run(schema.execute(saving, {"db": db}, context)).errors
    query = """query($db: String) { database(name: $db) { revision process(id: "factory") {
        storedResults { isStale }
        analysis(scenario: "gas", measure: {category: "warming"}, choices: {amounts: [
            {process: "factory", flow: "steel", amount: 1}]}) { total tree(depth: 1) { total } }
        } } }"""
    found = asyncio.run(schema.execute(query, {"db": db}, context)).data["database"]
    assert (found["revision"], found["process"]["storedResults"]) == (1, [{"isStale": False}])
    assert [node["total"] for node in found["process"]["analysis"]["tree"]] == pytest.approx(
        [1.5, 1, 0.5]
    )
    both = cli("scenario", "compare", "factory", "--scenario", "Gas", "--db", db, "--json").json
    assert [score(both[side]["result"]) for side in ("before", "after")] == pytest.approx(
        [5.5, 2.5]
    )
    assert cli("delete", "--db", db, "--yes").status == 0
    assert not graph.read("MATCH (s:Scenario {database: $db}) RETURN s", db=db)


COGENERATION = process(
    "chp",
    makes("power", 1, "kWh", properties={"exergy": (3.6, "MJ")}),
    co_product("heat", 7.2, "MJ", properties={"exergy": (0.25, "MJ")}),
    emits("CO2", 0.9),
    emits("methane", 0.01),
)
BOILER = process("boiler", makes("heat", 1, "MJ"), emits("CO2", 0.05))


@pytest.mark.parametrize(
    ("choice", "power", "heat"),
    [
        ('method = "none"', 1.2, 1.2),
        ('method = "physical"', 0.4, 0.8),
        ('method = "physical"\nproperty = "exergy"', 0.8, 0.4),
        ('method = "substitution"', 1.2 - 0.36, 0.36),
        (
            'method = "economic"\nprocess = "chp"\n'
            'values = [{product = "power", value = 0.216}, {product = "heat", value = 0.01}]',
            0.9,
            0.3,
        ),
        (
            'method = "causal"\nprocess = "chp"\nshares = [{product = "power", fraction = 0.5}, '
            '{product = "heat", fraction = 0.5}, '
            '{product = "power", fraction = 1, flow = "methane"}, '
            '{product = "heat", fraction = 0, flow = "methane"}]',
            0.75,
            0.45,
        ),
        (
            'method = "substitution"\nprocess = "chp"\n'
            'substitutes = [{product = "heat", provider = "coal", ratio = 0.25}]',
            1.2 - 0.54,
            0.54,
        ),
    ],
)
def test_allocation_is_chosen_at_calculation(load, toml, result, choice, power, heat):
    load(COGENERATION, BOILER, COAL)
    options = ("--choices", toml(f"[[choices.allocations]]\n{choice}"))
    found = [result("chp", *options), result("chp", "--product", "heat", "--amount", 7.2, *options)]
    assert [score(own) for own in found] == pytest.approx([power, heat])


def test_what_allocation_assumes_is_said(load, toml, result):
    load(COGENERATION)
    found = result("chp", "--allocation", "substitution")
    assert [(c["name"], c["direction"]) for c in found["cut_offs"]] == [("heat", "output")]
    assert "gets no credit" in found["warnings"][0]
    assert '"power" has no price' in result("chp", "--allocation", "economic")["warnings"][0]
    uneven = toml("""[[choices.allocations]]
        method = "causal"
        process = "chp"
        shares = [{product = "power", fraction = 0.5}, {product = "heat", fraction = 0.4}]""")
    assert "add up to 90.0%" in result("chp", "--choices", uneven)["warnings"][0]


def test_recycling_by_cut_off_and_into_another_process(load, toml, result):
    can = process("canning", makes("can", 1), co_product("scrap", 0.4), uses("sheet", 1.4))
    load(
        can,
        process("rolling", makes("sheet", 1), uses("ingot", 1)),
        process("smelter", makes("ingot", 1), emits("CO2", 10)),
    )
    text = '[[choices.recycling]]\nprocess = "canning"\nflow = "scrap"\n'
    closed = 'method = "closed_loop"\nprovider = "smelter"\nratio = 0.9'
    for choice, expected in (('method = "cut_off"', [14, 0]), (closed, [14 - 3.6, 9])):
        options = ("--choices", toml(text + choice))
        found = [result("canning", "--product", product, *options) for product in ("can", "scrap")]
        assert [score(own) for own in found] == pytest.approx(expected)


def test_a_swap_by_flow_tells_a_waste_from_a_product(load, toml, result):
    load(
        process("landfill", makes("rubble", -1), emits("CO2", 3)),
        process("furnace", makes("iron", 1), uses("slag", -1)),
        process("cement", makes("cement", 1), uses("slag", 2), emits("CO2", 1)),
    )
    swap = ("--choices", toml('[[choices.swaps]]\nflow = "slag"\nprovider = "landfill"'))
    assert [score(result(name, *swap)) for name in ("furnace", "cement")] == [3, 1]


def test_a_closed_loops_credit_is_shared_like_the_waste(load, toml, result):
    rows = (co_product("A", 1), co_product("B", 1), emits("CO2", 100), discards("scrap", 1))
    percent = {"A": {"CO2": 70, "scrap": 70}, "B": {"CO2": 30, "scrap": 30}}
    virgin = process("virgin", makes("metal", 1), emits("CO2", 10))
    load(process("plant", *rows, kind=5, percent=percent), virgin, version=1)
    text = 'process = "plant"\nmethod = "closed_loop"\nflow = "scrap"\nprovider = "virgin"'
    loop = ("--choices", toml(f"[[choices.recycling]]\n{text}"))
    assert [score(result("plant", "--product", p, *loop)) for p in "AB"] == pytest.approx([63, 27])


def test_a_later_open_loop_replaces_an_earlier_one(load, toml, result):
    load(process("paper", makes("paper", 1), co_product("fibre", 0.5), emits("CO2", 10)))
    loop = '[[choices.recycling]]\nprocess = "paper"\nmethod = "open_loop"\n'
    text = f'{loop}flow = "fibre"\nuses = 2\n{loop}flow = "{uuid_of("fibre")}"\nuses = 5'
    assert score(result("paper", "--choices", toml(text))) == pytest.approx(6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "gbk"])
def test_a_file_is_read_as_it_was_saved_or_refused(load, cli, db, tmp_path, encoding):
    load(process("café", makes("tea", 1), emits("CO2", 1)))
    path = tmp_path / "choices.toml"
    text = '[[choices.amounts]]\r\nprocess = "café"\r\nflow = "CO2"\r\namount = 4'
    path.write_bytes(text.encode(encoding))
    outcome = cli("result", "café", "--choices", path, "--db", db, "--json")
    assert "line 2, is not UTF-8" in outcome.err if encoding == "gbk" else score(outcome.json) == 4
