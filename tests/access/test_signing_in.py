"""Passwords, sessions and tokens."""

import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from argon2 import PasswordHasher, extract_parameters
from websockets.exceptions import InvalidStatus

from cradlegraph.api.services.admin import sign_in
from tests.access.visitors import CSRF, PASSWORD, codes

COOKIE = "cradlegraph_session"
ADA, NO_ONE = ("ada", "administrator"), (None, "anonymous")
NEW = "another long password"
AS_SHIPPED = sign_in._hasher


def token_of(visitor, arguments=""):
    made = visitor.data(f"mutation {{ addToken{arguments} {{ secret token {{ id }} }} }}")
    return made["addToken"]["token"]["id"], made["addToken"]["secret"]


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def status_from(visitor, address, name, password="wrong"):
    return visitor.sign_in(name, password, headers={"X-Forwarded-For": address}).status_code


def test_no_secret_is_stored_or_logged(signed_in, graph, monkeypatch, caplog):
    caplog.set_level("DEBUG", "cradlegraph")
    monkeypatch.setattr(sign_in, "_hasher", AS_SHIPPED)
    ada = signed_in("ada", "administrator")
    cookie, (_, secret) = ada.cookies[COOKIE], token_of(ada)
    stored = str(graph.read("MATCH (n:Account|Session|Token|Throttle) RETURN properties(n)"))
    logged = str([vars(record) for record in caplog.records if record.name == "cradlegraph"])
    for clear in (PASSWORD, cookie, secret, ada.headers[CSRF]):
        assert clear not in stored + logged
    for hashed in (cookie, secret):
        assert hashlib.sha256(hashed.encode()).hexdigest() in stored
    [(hashed,)] = graph.read("MATCH (a:Account) RETURN a.password_hash")
    assert hashed.startswith("$argon2id$")
    assert extract_parameters(hashed).memory_cost >= 19 * 1024  # OWASP's least
    assert PasswordHasher().verify(hashed, PASSWORD)


def test_the_cookie(ada, visit, monkeypatch):
    def flags(**options):
        header = visit().sign_in("ADA", **options).headers["set-cookie"]
        return set(header.lower().split("; ")[1:])

    assert flags() == {"httponly", "samesite=lax", "path=/", f"max-age={14 * 86400}"}
    assert "secure" in flags(headers={"X-Forwarded-Proto": "https"})
    monkeypatch.setenv("CRADLEGRAPH_PUBLIC_URL", "HTTPS://lci.example")
    assert "secure" in flags()


def test_signing_out_or_in_again_ends_the_session(ada, visit):
    first = visit(cookies={COOKIE: ada.cookies[COOKIE]})
    assert first.who() == ADA
    ada.sign_in("ada")
    second = visit(cookies={COOKIE: ada.cookies[COOKIE]})
    assert (first.who(), second.who()) == (NO_ONE, ADA)
    assert ada.delete("/session").is_success
    assert ada.who() == second.who() == NO_ONE


def test_a_cookie_alone_changes_nothing(ada, visit):
    other = visit()
    other.sign_in("ada")
    mutation = {"query": "mutation { addToken { secret } }"}
    for headers in ({}, {CSRF: ""}, {CSRF: other.headers[CSRF]}, {CSRF: "é".encode()}):
        page = visit(cookies={COOKIE: ada.cookies[COOKIE]}, headers=headers)
        assert page.post("/graphql", json=mutation).status_code == 403
        assert page.post("/imports?database=x").status_code == 403
        assert page.delete("/session").status_code == 403
    assert page.get("/graphql", params=mutation).status_code == 400
    assert [answer["data"] for answer in page.watch(mutation["query"])] == [None]
    assert ada.data("{ tokens { id } }") == {"tokens": []}


@pytest.mark.parametrize("kind", ["text/plain", "application/x-www-form-urlencoded", None])
def test_a_form_cannot_sign_in(ada, visit, kind):
    body = json.dumps({"name": "ada", "password": PASSWORD})
    response = visit().post(
        "/session", content=body, headers={"Content-Type": kind} if kind else {}
    )
    assert response.status_code == 400
    assert PASSWORD not in response.text


def test_a_wrong_name_is_answered_like_a_wrong_password(ada, visit):
    visitor = visit(headers={"Content-Type": "application/json"})
    wrong = visitor.sign_in("ada", "wrong")
    assert (wrong.status_code, wrong.json()["code"]) == (401, "UNAUTHENTICATED")
    odd = ("eve", "", "x" * 100_000, "a\0", "\ud800", "' OR true //")
    for name, password in [*((own, PASSWORD) for own in odd), ("ada", ""), ("ada", "\ud800")]:
        response = visitor.post(
            "/session", content=json.dumps({"name": name, "password": password})
        )
        assert response.json() == wrong.json() or response.status_code == 400, ascii(name[:20])


def test_sessions_and_tokens_expire(ada, visit, monkeypatch):
    day, lasting = (visit(headers=bearer(token_of(ada, own)[1])) for own in ("(days: 1)", ""))
    now = sign_in.now
    for days, expected in ((0.9, (200, ADA)), (1.1, (401, ADA)), (14.1, (401, NO_ONE))):
        monkeypatch.setattr(sign_in, "now", lambda on=0, days=days: now(on + days))
        assert (day.get("/session").status_code, ada.who()) == expected
        assert lasting.who() == ADA


def test_a_token_is_revoked_by_its_owner_or_an_administrator(ada, signed_in, visit):
    grace, eve = signed_in("grace", "member"), signed_in("eve", "provider")
    for revoker in (grace, ada):
        own, secret = token_of(grace)
        program, call = visit(headers=bearer(secret)), f'revokeToken(id: "{own}") {{ id }}'
        assert eve.data("{ tokens { id } }") == {"tokens": []}
        assert eve.change(call) == {"NOT_FOUND"}
        assert program.data("{ viewer { name } }") == {"viewer": {"name": "grace"}}
        assert revoker.change(call) == set()
        assert codes(program.ask("{ viewer { name } }")) == {"UNAUTHENTICATED"}
    with pytest.raises(InvalidStatus):
        next(program.watch('subscription { job(id: "x") { id } }'))


def test_a_token_and_a_cookie_do_not_stand_for_each_other(ada, visit):
    assert visit(headers=bearer(ada.cookies[COOKIE])).get("/session").status_code == 401
    assert visit(cookies={COOKIE: token_of(ada)[1]}).who() == NO_ONE


def test_a_token_cannot_outlive_itself(ada, visit):
    program = visit(headers=bearer(token_of(ada)[1]))
    for call in (
        f'addAccount(name: "eve", role: ADMINISTRATOR, password: "{NEW}") {{ name }}',
        f'resetPassword(name: "ada", password: "{NEW}") {{ name }}',
        f'changePassword(current: "{PASSWORD}", password: "{NEW}") {{ name }}',
        'setRole(name: "ada", role: ADMINISTRATOR) { name }',
        "addToken { secret }",
    ):
        assert program.change(call) == {"FORBIDDEN"}


def test_a_new_password_ends_the_other_sessions(ada, signed_in, visit):
    grace, elsewhere = signed_in("grace", "member"), visit()
    elsewhere.sign_in("grace")
    change = 'changePassword(current: "%s", password: "%s") { name }'
    assert grace.change(change % ("wrong", NEW)) == {"UNAUTHENTICATED"}
    assert grace.change(change % (PASSWORD, "short")) == {"INVALID_REQUEST"}
    assert elsewhere.who() == ("grace", "member")
    assert grace.change(change % (PASSWORD, NEW)) == set()
    assert (grace.who(), elsewhere.who()) == (("grace", "member"), NO_ONE)
    assert [elsewhere.sign_in("grace", own).status_code for own in (PASSWORD, NEW)] == [401, 200]
    assert (
        ada.change('resetPassword(name: "grace", password: "café au lait, chaud") { name }')
        == set()
    )
    assert (ada.who(), grace.who(), elsewhere.who()) == (ADA, NO_ONE, NO_ONE)
    assert grace.sign_in("grace", "cafe\u0301 au lait, chaud").is_success


def test_five_wrong_passwords_for_a_name_from_one_address(ada, visit, graph):
    visitor, here = visit(), "192.0.2.1"
    assert [status_from(visitor, here, "ada") for _ in range(4)] == [401] * 4
    assert status_from(visitor, here, "ada", PASSWORD) == 200
    names = ("ada", "ADA", " ada", "Ada ", "aDa", "ada")
    assert [status_from(visitor, here, name) for name in names] == [401] * 5 + [429]
    assert status_from(visitor, here, "ada", PASSWORD) == 429
    assert status_from(visitor, "192.0.2.2", "ada", PASSWORD) == 200
    graph.write("MATCH (t:Throttle) SET t.expires_at = '2000-01-01'")
    assert status_from(visitor, here, "ada", PASSWORD) == 200


def test_attempts_at_once_gain_nothing(ada, visit, graph):
    visitors = [visit() for _ in range(12)]
    for _ in range(2):  # The second time, they race to clear the counters that have ended.
        with ThreadPoolExecutor(len(visitors)) as pool:
            found = pool.map(lambda own: status_from(own, "192.0.2.1", "ada"), visitors)
        assert sorted(found) == [401] * 5 + [429] * 7
        graph.write("MATCH (t:Throttle) SET t.expires_at = '2000-01-01'")


def test_the_wider_limits(ada, visit, monkeypatch):
    assert sign_in._ATTEMPTS == (5, 30, 100)
    monkeypatch.setattr(sign_in, "_ATTEMPTS", (1, 3, 4))
    visitor, program = visit(), visit(headers=bearer(token_of(ada)[1]))
    one_network = [status_from(visitor, f"2001:db8::{k}", f"name{k}") for k in range(1, 5)]
    assert one_network == [401, 401, 401, 429]
    # One address cannot use up the name's attempts.
    assert [status_from(visitor, "192.0.2.1", "ada") for _ in range(6)] == [401] + [429] * 5
    assert [status_from(visitor, f"192.0.2.{k}", "ada") for k in range(2, 6)] == [401] * 3 + [429]
    assert ada.who() == program.who() == ADA
