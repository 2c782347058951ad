"""Managing accounts and members, by GraphQL and from the command line."""

import io
from concurrent.futures import ThreadPoolExecutor

import pytest
import typer

from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.records.access import AccountRole, Viewer
from tests import ecospold
from tests.access.databases import Planted, readings
from tests.access.visitors import PASSWORD, codes


def upload(visitor, database, amount=1, **options):
    kiln = ecospold.process("kiln", ecospold.makes("brick", 1), ecospold.emits("CO2", amount))
    asked = {"database": database, **options}
    return visitor.post("/imports", params=asked, content=ecospold.ecospold2(kiln))


def access_of(visitor, database):
    query = f'{{ database(name: "{database}") {{ visibility members }} }}'
    return tuple(visitor.data(query)["database"].values())


def level(visitor, database):
    found = visitor.ask(f'{{ database(name: "{database}") {{ access }} }}')["data"]["database"]
    return found and found["access"]


@pytest.fixture
def typed(cli, monkeypatch):
    def run(text, *arguments):
        monkeypatch.setattr("sys.stdin", io.StringIO(text))
        return cli(*arguments)

    return run


def test_bad_accounts_are_refused(ada):
    query = """mutation($name: String!, $role: AccountRole!, $password: String!) {
        addAccount(name: $name, role: $role, password: $password) { name } }"""
    good = {"name": "grace", "role": "MEMBER", "password": PASSWORD}
    for fault in (
        *({"name": name} for name in ("", "a b", "\u0430da", "grace\n", "x" * 101)),
        *({"password": password} for password in ("x" * 11, "x" * 1025)),
        {"role": "ANONYMOUS"},
    ):
        assert codes(ada.ask(query, **good | fault)) == {"INVALID_REQUEST"}, fault
    assert codes(ada.ask(query, **good | {"name": "ADA"})) == {"CONFLICT"}
    for call in ('setRole(name: "eve", role: MEMBER)', 'deleteAccount(name: "eve")'):
        assert ada.change(f"{call} {{ name }}") == {"NOT_FOUND"}
    for arguments in ("days: 0", "days: -1", "days: 1e9", f'label: "{"x" * 201}"'):
        assert ada.change(f"addToken({arguments}) {{ secret }}") == {"INVALID_REQUEST"}
    assert ada.data("{ accounts { name } }") == {"accounts": [{"name": "ada"}]}


def test_the_last_administrator_cannot_go(ada, signed_in, workspace):
    assert ada.change('deleteAccount(name: "ada") { name }') == {"CONFLICT"}
    assert ada.change('setRole(name: "ada", role: PROVIDER) { name }') == {"CONFLICT"}
    grace = signed_in("grace", "administrator")
    with ThreadPoolExecutor(2) as pool:
        call = 'setRole(name: "%s", role: MEMBER) { name }'
        list(pool.map(lambda own, name: own.change(call % name), (ada, grace), ("ada", "grace")))
    assert sorted(own.who()[1] for own in (ada, grace)) == ["administrator", "member"]


def test_roles_and_membership_hold_from_the_next_request(ada, signed_in, db):
    grace = signed_in("grace", "member")
    assert upload(grace, db).status_code == 404
    upload(ada, db).raise_for_status()
    for call, expected in (
        (f'setAccess(database: "{db}", visibility: DOCUMENTATION)', "DOCUMENTATION"),
        (f'setAccess(database: "{db}", add: ["GRACE", "grace"])', "NUMBERS"),
        ('setRole(name: "grace", role: PROVIDER)', "WRITE"),
        (f'setAccess(database: "{db}", visibility: PRIVATE, remove: ["Grace"])', None),
    ):
        assert (ada.change(f"{call} {{ name }}"), level(grace, db)) == (set(), expected)
    call = f'setAccess(database: "{db}", visibility: PUBLIC, add: ["grace", "eve"]) {{ name }}'
    assert ada.change(call) == {"NOT_FOUND"}
    assert access_of(ada, db) == ("PRIVATE", ["ada"])


def test_access_survives_every_change_but_deletion(ada, signed_in, db):
    grace, eve = signed_in("grace", "provider"), signed_in("eve", "provider")
    job = upload(grace, db, wait=False).json()["job"]
    assert grace.finish(job)["state"] == "DONE"
    assert access_of(ada, db) == ("PRIVATE", ["grace"])
    assert upload(eve, db, replace=True).status_code == 404
    ada.change(f'setAccess(database: "{db}", visibility: DOCUMENTATION, add: ["eve"]) {{ name }}')
    upload(eve, db, 2, replace=True).raise_for_status()
    for call in (f'relink(database: "{db}")', f'compute(database: "{db}")'):
        assert eve.change(f"{call} {{ database }}") == set()
    assert access_of(ada, db) == ("DOCUMENTATION", ["eve", "grace"])
    assert ada.change(f'deleteDatabase(name: "{db}")') == set()
    upload(eve, db).raise_for_status()
    assert access_of(ada, db) == ("PRIVATE", ["eve"])


def test_a_name_made_again_inherits_nothing(ada, signed_in, visit, workspace, db):
    grace = signed_in("grace", "provider")
    upload(grace, db).raise_for_status()
    secret = grace.data("mutation { addToken { secret } }")["addToken"]["secret"]
    assert ada.change('deleteAccount(name: "Grace") { name }') == set()
    assert access_of(ada, db) == ("PRIVATE", [])
    # An import of hers that was still running
    late = Planted(f"{db}-late", "private", "jadeite", "1")
    hers = workspace.seen_by(Viewer("grace", AccountRole.PROVIDER))
    import_readings(hers, readings(late), "", late.name)
    namesake = signed_in("grace", "provider")
    assert (level(namesake, db), level(namesake, late.name)) == (None, None)
    assert grace.who() == (None, "anonymous")
    program = visit(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/session").status_code == 401


def test_the_account_commands(typed, cli, visit):
    visitor = visit()
    assert "no accounts" in cli("account", "list").out
    assert "12" in typed("", "account", "add", "ada").err
    assert cli("account", "add", "ada", PASSWORD).status == 2
    assert cli("account", "add", "ada", "--password", PASSWORD).status == 2
    for name in ("ada", "grace"):
        made = typed(f"{PASSWORD}\r\n", "account", "add", name)
        assert (made.status, PASSWORD in made.out + made.err) == (0, False)
    roles = [
        (own["name"], own["role"]) for own in cli("account", "list", "--json").json["accounts"]
    ]
    assert roles == [("ada", "administrator"), ("grace", "member")]
    visitor.sign_in("grace")
    assert cli("account", "role", "grace", "Validator").status == 0
    assert visitor.who() == ("grace", "validator")
    assert typed("another long password", "account", "password", "grace").status == 0
    assert visitor.who() == (None, "anonymous")
    assert visitor.sign_in("grace", "another long password").is_success
    statuses = [cli("account", "delete", name).status for name in ("ada", "grace", "ada", "ada")]
    assert statuses == [1, 0, 0, 1]
    assert visitor.get("/session").json()["is_alone"]


def test_a_terminal_is_asked_for_the_password_unseen(cli, visit, monkeypatch):
    asked = []
    monkeypatch.setattr("sys.stdin", type("Terminal", (io.StringIO,), {"isatty": lambda _: True})())
    monkeypatch.setattr(typer, "prompt", lambda _, **options: asked.append(options) or PASSWORD)
    assert cli("account", "add", "ada").status == 0
    assert [(own["hide_input"], own["confirmation_prompt"]) for own in asked] == [(True, True)]
    assert visit().sign_in("ada").is_success


def test_the_token_commands(ada, cli, visit):
    secret = cli("token", "add", "ADA", "--label", "[red]nightly", "--days", 90).out.strip()
    program = visit(headers={"Authorization": f"Bearer {secret}"})
    assert program.who() == ("ada", "administrator")
    table, [token] = cli("token", "list").out, cli("token", "list", "--json").json["tokens"]
    assert ("[red]nightly" in table, secret in table + str(token)) == (True, False)
    assert (
        cli("token", "add", "eve").status == cli("token", "add", "ada", "--days", "nan").status == 1
    )
    assert [cli("token", "revoke", token["id"]).status for _ in range(2)] == [0, 1]
    assert program.get("/session").status_code == 401


def test_the_access_command(ada, cli, visit, db):
    upload(ada, f"{db}-under").raise_for_status()
    upload(ada, db, background=f"{db}-under").raise_for_status()
    opened = cli("access", "--db", db, "--visibility", "public", "--remove", "ada", "--json")
    assert opened.json == {"database": db, "visibility": "public", "members": []}
    assert f'"{db}-under", which is private' in opened.err
    assert level(visit(), db) is None
    assert "Members: ada." in cli("access", "--db", db, "--add", "ADA").out
    assert cli("access", "--db", db, "--add", "eve").status == 1
    assert cli("access", "--db", f"{db}-none").status == 1
