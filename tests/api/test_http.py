import re

import pytest
from fastapi.testclient import TestClient

from cradlegraph.api.http.app import create_app
from cradlegraph.api.services.core.workspace import Workspace
from tests.ecospold import ecospold2, emits, makes, process

MILL = ecospold2(process("mill", makes("steel", 1), emits("CO2", 2)))


@pytest.fixture
def client(graph):
    return TestClient(create_app(Workspace(graph, resident=True)), base_url="http://localhost:8000")


def test_health(client):
    assert client.get("/healthz").json() == {"status": "ok"}


def test_an_upload_is_imported_and_answers(client, db):
    report = client.post("/imports", params={"database": db}, content=MILL).json()
    assert (report["processes"], report["exchanges"]) == (1, 2)
    fields = 'process(id: "mill") { result { inventory { amount } } }'
    query = f'{{ database(name: "{db}") {{ {fields} }} }}'
    answer = client.post("/graphql", json={"query": query}).json()
    assert answer == {"data": {"database": {"process": {"result": {"inventory": [{"amount": 2}]}}}}}


def test_a_bad_upload_is_explained(client, db, monkeypatch):
    parameters = {"database": db, "filename": "../cut.spold"}
    refused = client.post("/imports", params=parameters, content=MILL[:300])
    assert (refused.status_code, refused.json()["code"]) == (400, "INVALID_DATA")
    assert "_cut.spold" in refused.json()["message"]
    monkeypatch.setenv("CRADLEGRAPH_MAX_ARCHIVE_MB", "0.0001")
    for body in (MILL, iter([MILL.encode()])):
        assert client.post("/imports", params=parameters, content=body).status_code == 413


@pytest.mark.parametrize(
    ("path", "status"),
    [("/", 200), ("/process/tree?process=a%2Fb", 200), ("/graphql", 200), ("/nowhere", 404)],
)
def test_browsers_get_the_explorer_under_a_strict_policy(client, path, status):
    page = client.get(path, headers={"accept": "text/html"})
    assert (page.status_code, page.headers["cache-control"]) == (status, "no-cache")
    assert '<div id="root">' in page.text
    assert "default-src 'none'; script-src 'self';" in page.headers["content-security-policy"]


def test_programs_get_json(client):
    assert client.get("/nowhere").json() == {"detail": "Not Found"}
    answer = client.get("/graphql", params={"query": "{ __typename }"})
    assert answer.json() == {"data": {"__typename": "Query"}}


def test_only_files_named_by_their_content_are_cached_for_good(client):
    script = re.search(r'src="(/assets/[^"]+)"', client.get("/").text)[1]
    assert "immutable" in client.get(script).headers["cache-control"]
    assert client.get("/icon.svg").headers["cache-control"] == "no-cache"
    missing = client.get("/assets/gone.js")
    assert (missing.status_code, missing.headers.get("cache-control")) == (404, None)


def test_a_missing_build_is_explained(client, monkeypatch, tmp_path):
    monkeypatch.setattr("cradlegraph.api.http.routes.explorer.BUILT", tmp_path)
    page = client.get("/")
    assert page.status_code == 503
    assert "Install Cradlegraph again" in page.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"origin": "http://localhost:8000"}, 200),
        ({"origin": "http://other.example"}, 403),
        ({"origin": "null"}, 403),
        ({"host": "other.example", "origin": "http://other.example"}, 403),
    ],
)
def test_other_sites_pages_are_turned_away(client, headers, status):
    answer = client.post("/graphql", json={"query": "{ __typename }"}, headers=headers)
    assert answer.status_code == status
