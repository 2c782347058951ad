"""Whatever a user writes or uploads is never run as Cypher, opened as a path or fetched."""

import asyncio
import json
import re
import socket
from xml.sax.saxutils import quoteattr

import graphql
import neo4j
import pytest
from fastapi.testclient import TestClient

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.http.app import create_app
from cradlegraph.api.services.core.workspace import Workspace
from tests.fuzzing.mutations import unzipped, zipped
from tests.fuzzing.originals import original
from tests.fuzzing.outcomes import imported
from tests.loaders.ecospold.documents import dataset1, exchange1, file1

SCHEMA = schema._schema
MARK = "zqxj"
# What lets a request get past its other arguments.
SOUND = {"database": "looped", "Query.database.name": "looped", "Database.process.id": "mill"}
SOUND |= {"process": "mill", "consumer": "mill", "provider": "mine", "flow": "mine"}
# With an account, the test run's Neo4j would ask every other test to sign in.
SOUND |= {"Mutation.addAccount.password": "", "Mutation.addAccount.name": ""}


@pytest.fixture
def cypher(monkeypatch):
    """Fails the test if the mark is in the text of any query, or in none of their parameters."""
    texts, values = [], []
    for runner in (neo4j.Session, neo4j.ManagedTransaction):

        def run(own, query, *arguments, real=runner.run, **more):
            texts.append(str(query))
            values.append(MARK in str((arguments, more)).lower())
            return real(own, query, *arguments, **more)

        monkeypatch.setattr(runner, "run", run)
    yield
    assert [text for text in texts if MARK in text.lower()] == []
    assert any(values)


def sound(place, kind):
    kind = graphql.get_nullable_type(kind)
    if graphql.is_list_type(kind):
        return f"[{sound(place, kind.of_type)}]"
    if graphql.is_input_object_type(kind):
        return f"{{{filled(kind.name, kind.fields)}}}"
    if graphql.is_enum_type(kind):
        return next(iter(kind.values))
    text = SOUND.get(place, SOUND.get(place.rpartition(".")[2], "a"))
    return {"String": json.dumps(text), "Boolean": "true"}.get(kind.name, "1")


def filled(owner, arguments, **given):
    needed = {
        name: sound(f"{owner}.{name}", argument.type)
        for name, argument in arguments.items()
        if graphql.is_required_argument(argument) or name == "database" or owner == "Query.database"
    }
    return ", ".join(f"{name}: {value}" for name, value in (needed | given).items())


def with_text(owner, arguments, seen):
    """The arguments, once for each string in them, with $text in that place."""
    for name, argument in arguments.items():
        kind, values = graphql.get_named_type(argument.type), []
        if kind.name == "String":
            values = ["$text"]
        elif graphql.is_input_object_type(kind) and kind not in seen:
            seen.add(kind)
            values = [f"{{{inner}}}" for inner in with_text(kind.name, kind.fields, seen)]
        is_list = graphql.is_list_type(graphql.get_nullable_type(argument.type))
        for value in values:
            yield filled(owner, arguments, **{name: f"[{value}]" if is_list else value})


def every_string_argument():
    """Each field by the shortest way, and each input type once in reading and once in writing."""
    for word, root in (("query", SCHEMA.query_type), ("mutation", SCHEMA.mutation_type)):
        ways, seen = [(root, f"{word}($text: String!) {{ @ }}")], set()
        for kind, way in ways:
            for name, field in sorted(kind.fields.items(), key=lambda f: f[0] != "database"):
                owner, inner = f"{kind.name}.{name}", graphql.get_named_type(field.type)
                is_leaf = graphql.is_leaf_type(inner)
                for arguments in with_text(owner, field.args, seen):
                    # A search does nothing until it is asked for something.
                    wanted = "facets { others }" if inner.name == "Search" else "__typename"
                    yield way.replace("@", f"{name}({arguments})" + f"{{{wanted}}}" * (not is_leaf))
                if word == "query" and not is_leaf and inner not in seen:
                    seen.add(inner)
                    call = f"{name}({filled(owner, field.args)})".replace("()", "")
                    ways.append((inner, way.replace("@", f"{call} {{ @ }}")))


def test_the_tripwires_work(tripwires):
    tripwires.path.read_bytes()
    with socket.create_connection(("127.0.0.1", int(tripwires.url[17:-1])), 30) as connection:
        connection.recv(1)
    tripwires.stop()
    assert set(tripwires.tripped) == {"file", "network"}
    tripwires.tripped.clear()


def test_every_string_argument_of_the_schema(graph, looped, tripwires, cypher):
    workspace, queries = Workspace(graph, resident=True), list(every_string_argument())
    assert len(queries) > 150

    async def send():
        for query in queries:
            for text in (str(tripwires.path), tripwires.url + tripwires.path.name):
                answer = await schema.execute(query, {"text": text}, {"workspace": workspace})
                for error in answer.errors or ():
                    assert error.path, (query, error)
                    assert error.extensions["code"] not in ("INTERNAL", "NEO4J_UNAVAILABLE"), query

    asyncio.run(send())
    workspace.jobs.cancel_all()


def test_every_parameter_of_the_routes(graph, looped, tripwires, cypher):
    app = create_app(Workspace(graph, resident=True))
    client = TestClient(app, base_url="http://localhost")
    usual = {"database": "looped", "format": "xlsx", "process": "mill"}
    for path, methods in app.openapi()["paths"].items():
        for method, operation in methods.items():
            for parameter in operation.get("parameters", ()):
                for text in (str(tripwires.path), tripwires.url):
                    given = usual | {parameter["name"]: text}
                    answer = client.request(method, path, params=given, content=text)
                    assert answer.status_code < 500, (path, given)
    for path in ("/assets/", "/assets/" + "..%2f" * 20):
        assert client.get(path + str(tripwires.path).replace("/", "%2f")).status_code == 404


def test_uploaded_names_come_back_as_they_were(graph, db, tripwires, cypher):
    client = TestClient(create_app(Workspace(graph)), base_url="http://localhost")
    name, text = f"{db} {tripwires.path.name}", str(tripwires.path)
    more = f"<technology text={quoteattr(tripwires.url)}/>"
    content = file1(dataset1(exchange1(text, unit=text, category=text), name=text, more=more))
    assert client.post("/imports", params={"database": name}, content=content).status_code == 200
    query = """query($db: String, $text: String!) { database(name: $db) {
        search(text: $text) { processes { nodes { name exchanges { unit } } } } } }"""
    found = client.post("/graphql", json={"query": query, "variables": {"db": name, "text": MARK}})
    [node] = found.json()["data"]["database"]["search"]["processes"]["nodes"]
    assert node == {"name": text, "exchanges": [{"unit": text}]}
    removal = "mutation($db: String!) { deleteDatabase(name: $db) }"
    assert (
        "errors"
        not in client.post("/graphql", json={"query": removal, "variables": {"db": name}}).json()
    )


def pointing_to(address):
    """Each way for XML to name something to fetch: what precedes the root, and what is in it."""
    laughs = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{address}" parse="text"/>'
    for lead in ("", f"<!--{' ' * 5000}-->"):
        yield f'{lead}<!DOCTYPE a SYSTEM "{address}">', ""
        yield f'{lead}<!DOCTYPE a [<!ENTITY e SYSTEM "{address}">]>', "&e;"
        yield f'{lead}<!DOCTYPE a [<!ENTITY % p SYSTEM "{address}"> %p;]>', ""
        yield f'{lead}<!DOCTYPE a [<!ENTITY e0 "ha">{laughs}]>', "&e12;"
    yield f'<?xml-stylesheet href="{address}"?>', include


@pytest.mark.parametrize("kind", ["ecospold1", "ecospold2", "ilcd", "xlsx"])
def test_xml_fetches_nothing(tmp_path, tripwires, kind):
    def changed(content, before, inside):
        body = content.split(b"?>", 1)[-1] if content.startswith(b"<?xml") else content
        return before.encode() + body.replace(b"</", inside.encode() + b"</", 1)

    files = unzipped(original(kind))
    for address in (tripwires.path.as_uri(), tripwires.url):
        for trick in pointing_to(address):
            archive = zipped({name: changed(content, *trick) for name, content in files.items()})
            (tmp_path / "upload").write_bytes(archive)
            imported(tmp_path / "upload")


@pytest.mark.parametrize("kind", ["ecospold1", "ecospold2", "ilcd", "jsonld", "xlsx"])
def test_no_reference_in_a_file_is_followed(tmp_path, tripwires, kind):
    (link := tmp_path / "plain").symlink_to(tripwires.path)
    references = re.compile(
        rb'((?:uri|url|Url|Target|schemaLocation|refObjectId)="|"@(?:context|id)": ?")[^"]*'
    )
    for address in (str(link), "../" * 20 + str(link), link.as_uri(), tripwires.url):
        (folder := tmp_path / "upload").mkdir(exist_ok=True)
        files = {
            name: references.sub(rb"\g<1>" + address.encode(), content)
            for name, content in unzipped(original(kind)).items()
        }
        (folder / "data").write_bytes(zipped(files))
        imported(folder)
