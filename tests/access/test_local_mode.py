"""A server with no accounts, and what keeps others from it."""

import pytest
from websockets.exceptions import InvalidStatus

from cradlegraph.api.http import listening
from tests.access.visitors import PASSWORD, codes, serving

ALONE, NO_ONE = (None, "administrator"), (None, "anonymous")
WATCH = 'subscription { job(id: "none") { id } }'


def add(name, role):
    return f'addAccount(name: "{name}", role: {role}, password: "{PASSWORD}") {{ name }}'


def test_the_first_account_ends_it(visit):
    visitor = visit()
    assert visitor.get("/session").json()["is_alone"]
    assert visitor.change(add("ada", "MEMBER")) == {"CONFLICT"}
    assert visitor.who() == ALONE
    assert visitor.change(add("ada", "ADMINISTRATOR")) == set()
    assert visitor.who() == NO_ONE
    assert visitor.change(add("eve", "ADMINISTRATOR")) == {"FORBIDDEN"}
    assert "Sign in" in visitor.ask('{ database(name: "x") { name } }')["errors"][0]["message"]
    visitor.sign_in("ada")
    assert visitor.who() == ("ada", "administrator")


@pytest.mark.parametrize(
    "header",
    ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Via"],
)
def test_a_forwarded_request_is_not_local(visit, header):
    visitor = visit(headers={header: "127.0.0.1"})
    assert visitor.who() == NO_ONE
    assert visitor.change(add("eve", "ADMINISTRATOR")) == {"FORBIDDEN"}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "lci.example"},
        {"Host": "localhost.example"},
        {"Host": "127.0.0.1.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
    ],
    ids=str,
)
def test_other_names_and_pages_are_refused(visit, headers):
    visitor = visit(headers=headers)
    assert visitor.get("/session").status_code == 403
    assert visitor.post("/imports?database=x").status_code == 403
    assert visitor.ask("{ viewer { role } }")["code"] == "FORBIDDEN"


def test_its_own_pages_and_links_to_it_are_welcome(visit, address):
    assert visit(headers={"Origin": address}).who() == ALONE
    linked = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert visit(headers=linked).get("/healthz").is_success
    assert [codes(answer) for answer in visit().watch(WATCH, address)] == [{"NOT_FOUND"}]
    with pytest.raises(InvalidStatus, match="403"):
        next(visit().watch(WATCH, "http://other.example"))


def test_a_server_for_others_never_opens_up(visit, workspace, monkeypatch):
    """Not even when its last account has been deleted."""
    with serving(workspace, loopback_only=False) as address:
        assert visit(address).who() == NO_ONE
    monkeypatch.setenv("CRADLEGRAPH_PUBLIC_URL", "https://lci.example")
    with serving(workspace, loopback_only=False) as address:
        own = {"Host": "lci.example", "Origin": "https://lci.example"}
        assert visit(address).who() == visit(address, headers=own).who() == NO_ONE
        other = visit(address, headers={"Host": "other.example"})
        assert [other.get(path).status_code for path in ("/session", "/healthz")] == [403, 200]


def test_serving_others_needs_an_account(cli, visit, signed_in, monkeypatch):
    served = []
    monkeypatch.setattr(listening, "run", lambda *_: served.append(True))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    with monkeypatch.context() as patch:
        patch.setenv("CRADLEGRAPH_PUBLIC_URL", "https://lci.example")
        assert "account add" in cli("serve", "--port", 0).err
    # So that the test opens no port to the network.
    monkeypatch.setattr(listening, "is_loopback", lambda _: False)
    refused = cli("serve", "--host", "127.0.0.1", "--port", 0)
    assert (refused.status, "account add" in refused.err, served) == (1, True, [])
    signed_in("ada", "administrator")
    assert (cli("serve", "--port", 0).status, served) == (0, [True])
