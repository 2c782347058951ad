"""Two apps on one Neo4j, and writers that overlap."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from cradlegraph.api.services.admin.accounts import add_account
from cradlegraph.api.services.importing.imports import import_files
from cradlegraph.graph_model.records.access import AccountRole
from tests.access.visitors import PASSWORD, codes, forget_accounts
from tests.api.faults.bikes import (
    FLEET,
    OLD,
    OTHER,
    UPDATE,
    asker,
    bike,
    census,
    filler,
    mill,
    seen,
    warming,
)
from tests.ecospold import emits, makes, process


@pytest.fixture
def pair(serve, outside_server, neo4j_address, tmp_path):
    def run(caches=("cache", "cache")):
        routed = neo4j_address.uri.replace("bolt://", "neo4j://")
        first = serve(CRADLEGRAPH_CACHE=tmp_path / caches[0])
        return first, serve(CRADLEGRAPH_CACHE=tmp_path / caches[1], NEO4J_URI=routed)

    return run


def set_amount(db, name, position, amount):
    told = f'database: "{db}", process: "{name}", exchange: {position}, amount: {amount}'
    return f"setAmount({told}) {{ revision }}"


def score_of(app, db, name, arguments="amount: 1"):
    result = f"result({arguments}) {{ scores {{ category score }} }}"
    found = app.ask(f'{{ database(name: "{db}") {{ process(id: "{name}") {{ {result} }} }} }}')
    return warming(found["database"]["process"]["result"])


def test_what_one_app_revokes_the_other_refuses(pair, archive, cli, graph, workspace, db):
    one, two = pair()
    one.upload(archive(*OLD), db).raise_for_status()
    try:
        for app, name, role in ((one, "ada", "administrator"), (two, "mary", "member")):
            add_account(workspace, name, AccountRole(role), PASSWORD)
            secret = cli("token", "add", name).out.split()[0]
            app.http.headers["Authorization"] = f"Bearer {secret}"
        one.change(f'setAccess(database: "{db}", add: ["mary"]) {{ name }}')
        assert score_of(two, db, "bike") == 6
        one.change(f'setAccess(database: "{db}", remove: ["mary"]) {{ name }}')
        assert codes(two.answer(f'{{ database(name: "{db}") {{ name }} }}')) == {"NOT_FOUND"}
        [token] = two.ask("{ tokens { id } }")["tokens"]
        one.change(f'revokeToken(id: "{token["id"]}") {{ id }}')
        assert two.http.post("/graphql", json={"query": "{ viewer { name } }"}).status_code == 401
    finally:
        forget_accounts(graph)


def test_neither_app_serves_what_the_other_has_made_stale(pair, archive, cli, db, tmp_path):
    one, two = pair(("one", "two"))

    def both_see(expected, database=db):
        assert seen(two.ask, database) == seen(one.ask, database) == expected

    one.upload(archive(*OLD), db).raise_for_status()
    both_see({"bike": (6,), "mill": (2,)})
    two.change(f'compute(database: "{db}") {{ results }}')
    both_see({"bike": (6, 6, False), "mill": (2, 2, False)})
    one.change(set_amount(db, "bike", 1, 4))
    both_see({"bike": (8, 6, True), "mill": (2, 2, False)})
    two.change(set_amount(db, "mill", 1, 3))
    both_see({"bike": (12, 6, True), "mill": (3, 2, True)})
    one.change(f'compute(database: "{db}") {{ results }}')
    both_see({"bike": (12, 12, False), "mill": (3, 3, False)})

    two.upload(archive(mill(11, "forge")), db).raise_for_status()
    two.upload(archive(FLEET, method=False), f"{db}+", background=db).raise_for_status()
    for app, provider, expected in ((one, "mill", 12), (two, "forge", 44)):
        app.change(f'pin(database: "{db}", flow: "steel", provider: "{provider}") {{ database }}')
        both_see({"bike": (expected, 12, True), "mill": (3, 3, True), "forge": (11,)})
        both_see({"fleet": (10 * expected,)}, f"{db}+")

    for writer, reader, amount in ((one, two, 2), (two, one, 5), (one, two, 6)):
        choices = f'{{amounts: [{{process: "bike", flow: "steel", amount: {amount}}}]}}'
        scenario = f'{{name: "light", choices: {choices}}}'
        writer.change(f'saveScenario(database: "{db}", scenario: {scenario}) {{ name }}')
        for app in (reader, writer):
            assert score_of(app, db, "bike", 'scenario: "light"') == 11 * amount
    key = ""
    for writer, reader, amount in ((one, two, 2), (two, one, 5)):
        flows = f'[{{process: "forge", amount: {amount}}}]'
        system = f'{{name: "stock", key: "{key}", referenceFlows: {flows}}}'
        saved = writer.change(f'saveSystem(database: "{db}", system: {system}) {{ key }}')
        key = saved["saveSystem"]["key"]
        assert score_of(reader, db, "stock") == score_of(writer, db, "stock") == 11 * amount

    # Only the command line maps flows. Methane counts 30 times.
    (table := tmp_path / "map.csv").write_text("name,to_name\nCO2,methane\n")
    assert cli("map", table, "--db", db).status == 0
    assert score_of(one, db, "bike") == score_of(two, db, "bike") == 44 * 30
    both_see({"fleet": (440 * 30,)}, f"{db}+")

    one.change(f'deleteDatabase(name: "{db}+")')
    two.upload(archive(*OLD), f"{db}+").raise_for_status()
    both_see({"bike": (6,), "mill": (2,)}, f"{db}+")
    # The other is not asked in between, so it finds the same name at the same revision.
    one.change(f'deleteDatabase(name: "{db}+")')
    one.upload(archive(*OTHER), f"{db}+").raise_for_status()
    both_see({"bike": (77,), "forge": (11,)}, f"{db}+")


@pytest.mark.parametrize("caches", [("cache", "cache"), ("one", "two")], ids=["shared", "separate"])
def test_models_on_disk_are_never_stale_nor_trusted_when_cut_short(
    pair, archive, db, tmp_path, caches
):
    one, two = pair(caches)

    def both_give(expected):
        assert score_of(two, db, "bike") == score_of(one, db, "bike") == expected

    one.upload(archive(*OLD, *filler(500)), db).raise_for_status()
    both_give(6)
    one.change(set_amount(db, "bike", 1, 4))
    both_give(8)
    two.upload(archive(*UPDATE), db).raise_for_status()
    both_give(20)
    one.upload(archive(bike(7)), db).raise_for_status()
    assert score_of(one, db, "bike") == 35
    models = list(tmp_path.glob("*/systems/*"))
    assert len(models) == len(set(caches))
    for model in models:
        model.write_bytes(model.read_bytes()[:-1000])
    both_give(35)
    two.change(f'deleteDatabase(name: "{db}")')
    two.upload(archive(*OTHER), db).raise_for_status()
    both_give(77)


def test_no_edit_is_lost_among_threads_and_processes(pair, load, db):
    """The negative ones write the whole process again, and so would undo a neighbour's edit."""
    load(process("p", makes("p", 1), *[emits("CO2", 1)] * 6))
    apps, amounts = pair(), [10, -100, 1000, -10_000, 100_000, 1_000_000]
    with ThreadPoolExecutor(6) as pool:
        edits = [
            pool.submit(apps[n % 3 % 2].change, set_amount(db, "p", n + 1, amount))
            for n, amount in enumerate(amounts)
        ]
    assert sorted(edit.result()["setAmount"]["revision"] for edit in edits) == [2, 3, 4, 5, 6, 7]
    assert [score_of(app, db, "p") for app in apps] == [1_090_910] * 2


def test_imports_at_once_all_arrive_and_link(start, outside_server, workspace, archive, db):
    graph = workspace.graph
    parts = [archive(own) for own in (*OLD, FLEET, *filler(1))]
    commands = [start("import", part, "--db", db) for part in parts[:2]]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda part: import_files(workspace, [part], db), parts[2:]))
    for command in commands:
        command.succeeds()
    assert seen(asker(graph), db) == {"bike": (6,), "mill": (2,), "fleet": (60,), "part 0": (2,)}
    import_files(workspace, parts, f"{db}-alone")
    together, alone = (census(graph, name) for name in (db, f"{db}-alone"))
    # Only their logs differ: each of the imports is a revision.
    differing = [
        (one[0], one[2], other[2])
        for one, other in zip(together, alone, strict=True)
        if one != other
    ]
    assert differing == [(["Cradlegraph", "Revision"], 4, 1)]


def test_a_background_and_its_dependent_can_be_imported_at_once(
    start, outside_server, graph, archive, load, db
):
    load(*OLD)
    commands = [
        start("import", archive(FLEET, method=False), "--db", f"{db}+", "--background", db),
        start("import", archive(*OTHER), "--db", db, "--replace"),
    ]
    for command in commands:
        command.succeeds()
    assert seen(asker(graph), f"{db}+") == {"fleet": (770,)}
