"""The real `serve`, in a process whose memory is capped, refuses each excess and goes on."""

import gzip
import http.client
import io
import json
import lzma
import os
import re
import stat
import subprocess
import sys
import tarfile
import time
import zlib
from pathlib import Path

import httpx
import py7zr
import pytest
from prometheus_client.parser import text_string_to_metric_families
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from cradlegraph.api.http.routes.explorer import _PAGES
from tests.ecospold import ecospold2, makes, process
from tests.loaders.ecospold.documents import named
from tests.loaders.simapro import exports as simapro
from tests.loaders.test_archives import tarred, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="RLIMIT_AS holds only on Linux")

CAPPED = """import resource
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
from cradlegraph.api.cli.main import main
main()"""
# Lowered only where reaching the default would take minutes.
LOWERED = {"UNPACKED_MB": "60", "DATASET_MB": "3", "ENTRIES": "500"}
PATIENCE = 120
INTERNALS = re.compile(r'Traceback|\.py\b|site-packages|/tmp/|MATCH \(|UNWIND|Error\(|File "')


class Served:
    def __init__(self, address, log, temporary):
        self.http = httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False)
        self.log, self.temporary = log, temporary

    def ask(self, query, **variables):
        return self.http.post("/graphql", json={"query": query, "variables": variables})

    def upload(self, content):
        return self.http.post("/imports", params={"database": "refused"}, content=content)

    def socket(self):
        address = f"ws://127.0.0.1:{self.http.base_url.port}/graphql"
        return connect(address, subprotocols=["graphql-transport-ws"], proxy=None)

    def lines_of(self, response):
        """The request's own line is the last, and is written just after the answer is sent."""
        for _ in range(PATIENCE * 50):
            lines = [json.loads(line) for line in self.log.read_text().split("\n")[:-1]]
            own = [x for x in lines if x.get("request_id") == response.headers["x-request-id"]]
            if own and own[-1]["message"] == "request":
                return own
            time.sleep(0.02)
        raise AssertionError("The request was not logged.")


@pytest.fixture(scope="module")
def served(neo4j_address, looped, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (temporary := folder / "a" / "b" / "tmp").mkdir(parents=True)
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")} | {
        "NEO4J_URI": neo4j_address.uri,
        "NEO4J_USERNAME": neo4j_address.username,
        "NEO4J_PASSWORD": neo4j_address.password,
        "PYTHONPATH": str(Path(__file__).parents[3]),
        "TMPDIR": str(temporary),
        "MALLOC_ARENA_MAX": "2",  # Each arena reserves address space that it does not use.
        **{f"CRADLEGRAPH_MAX_{name}": value for name, value in LOWERED.items()},
    }
    command = [sys.executable, "-u", "-c", CAPPED, "serve", "--port", "0"]
    with (
        (log := folder / "log").open("w") as errors,
        subprocess.Popen(
            command, env=environment, cwd=temporary, stdout=subprocess.PIPE, stderr=errors
        ) as child,
    ):
        try:
            address = re.search(r"http://\S+", child.stdout.readline().decode())
            assert address, log.read_text()
            served = Served(address[0], log, temporary)
            with served.http:
                yield served
        finally:
            child.kill()


def assert_refused(served, response, setting):
    answer = response.json()
    [error] = answer.get("errors", [answer])
    assert error.get("extensions", error)["code"] == "LIMIT_EXCEEDED", error
    assert f"CRADLEGRAPH_MAX_{setting} " in error["message"]
    assert not INTERNALS.search(response.text)
    assert served.http.get("/healthz").json() == {"status": "ok"}


def inflating(start, filler, megabytes):
    """A gzip may be any number of gzips, end to end."""
    return gzip.compress(start) + gzip.compress(filler * (10**6 // len(filler))) * megabytes


def declaring(size):
    member = tarfile.TarInfo("a.xml")
    member.size = size
    return member.tobuf(tarfile.GNU_FORMAT) + bytes(2048)


def nested(content, depth):
    return nested(zipped({"inner": content}), depth - 1) if depth else content


def with_amount(formula):
    return simapro.export(simapro.process(f"Resources|Ore;;kg;{formula}"))


OPEN_DATASET = named("a").partition("<flowData>")[0].encode()
UPLOADS = {
    "4 GB of zeros": ("UNPACKED_MB", lambda: inflating(b"", b"\0", 4000)),
    "a tar that declares 1 TB": ("UNPACKED_MB", lambda: declaring(10**12)),
    "many files": ("ENTRIES", lambda: zipped({str(k): b"" for k in range(2000)})),
    "archives in archives": ("ARCHIVE_DEPTH", lambda: nested(b"", 50)),
    "deep XML": ("XML_DEPTH", lambda: OPEN_DATASET + b"<a>" * 500_000),
    "wide XML": ("DATASET_MB", lambda: inflating(OPEN_DATASET, b"<a b=''/>", 50)),
    "a long table": (
        "DATASET_MB",
        lambda: inflating(b"process,type,flow,amount,unit\n", b"a,\n", 50),
    ),
    "a long block": ("DATASET_MB", lambda: inflating(with_amount(1)[:-7], b"a;\n", 5)),
    "a long formula": ("FORMULA_LENGTH", lambda: with_amount("1+" * 500_000 + "1")),
    "a deep formula": ("FORMULA_DEPTH", lambda: with_amount("(" * 10_000 + "1" + ")" * 10_000)),
}


@pytest.mark.parametrize("case", UPLOADS)
def test_uploads(served, case):
    setting, make = UPLOADS[case]
    assert_refused(served, served.upload(make()), setting)
    assert list(served.temporary.iterdir()) == []


@pytest.mark.parametrize(
    ("path", "setting"), [("/imports?database=refused", "ARCHIVE_MB"), ("/graphql", "REQUEST_MB")]
)
def test_a_declared_size_is_refused_before_it_is_sent(served, path, setting):
    connection = http.client.HTTPConnection("127.0.0.1", served.http.base_url.port, PATIENCE)
    connection.request("POST", path, headers={"Content-Length": str(10**12)})
    answer = connection.getresponse()
    assert_refused(served, httpx.Response(answer.status, content=answer.read()), setting)
    connection.close()


def test_an_xz_that_asks_for_a_dictionary_of_4_gb(served):
    content = bytearray(lzma.compress(named("a").encode()))
    content[16] = 40  # In the header of the first block, whose checksum follows.
    content[20:24] = zlib.crc32(content[12:20]).to_bytes(4, "little")
    answer = served.upload(bytes(content))
    assert answer.status_code == 400
    assert "needs more memory" in answer.text


def test_a_body_of_no_declared_size(served):
    response = served.http.post("/graphql", content=(b" " * 10**6 for _ in range(21)))
    assert response.status_code == 413
    assert_refused(served, response, "REQUEST_MB")


def on_mill(fields):
    return f'{{ database(name: "looped") {{ process(id: "mill") {{ {fields} }} }} }}'


def doubling(times, last):
    spreads = (f"fragment f{k} on Query {{ ...f{k + 1} ...f{k + 1} }}" for k in range(times))
    return f"{{ ...f0 }} {' '.join(spreads)} fragment f{times} on Query {{ {last} }}"


SAMPLING = '{process: "mill", database: "looped"}], sampling: {samples: 2000000000}'
QUERIES = {
    "deep fields": ("QUERY_DEPTH", on_mill("providers { nodes {" * 10 + "name" + "}}" * 10)),
    "deep braces": ("QUERY_DEPTH", "{a" * 100_000),
    "deep values": ("QUERY_DEPTH", "{ database(name: " + "[" * 100_000),
    "a chain of fragments": ("QUERY_DEPTH", doubling(1500, "__typename")),
    "aliases": ("QUERY_ALIASES", on_mill(" ".join(f"a{k}: name" for k in range(101)))),
    "aliases by fragments": ("QUERY_ALIASES", doubling(60, "a: __typename")),
    "repeats": ("QUERY_ALIASES", on_mill("name " * 5000)),
    "tokens": ("QUERY_TOKENS", on_mill("name " * 20_000)),
    "a long string": ("QUERY_TOKENS", f'{{ job(id: "{"x" * 5_000_000}") {{ id }} }}'),
    "comments": ("QUERY_TOKENS", "#\n" * 400_000 + "{ __typename }"),
    "pages of pages": (
        "QUERY_COST",
        on_mill("providers(first: 999) { nodes {" * 3 + "id" + "}}" * 3),
    ),
    "cost by fragments": ("QUERY_COST", doubling(60, "__typename")),
    "a page": ("PAGE_SIZE", on_mill("providers(first: 2000000000) { nodes { id } }")),
    "a tree": ("TREE_NODES", on_mill("analysis { tree(depth: 100, cutoff: 0) { total } }")),
    "its depth": ("TREE_DEPTH", on_mill("analysis { tree(depth: 2000000000) { total } }")),
    "a network": ("TREE_NODES", on_mill("analysis { network(size: 2000000000) { __typename } }")),
    "samples": ("SAMPLES", f"mutation {{ startMonteCarlo(demands: [{SAMPLING}) {{ id }} }}"),
}


@pytest.mark.parametrize("case", QUERIES)
def test_queries(served, case):
    setting, query = QUERIES[case]
    assert_refused(served, served.ask(query), setting)


def greeted(socket):
    socket.send('{"type": "connection_init"}')
    assert json.loads(socket.recv(PATIENCE))["type"] == "connection_ack"


def subscribe(socket, id, query):
    socket.send(json.dumps({"type": "subscribe", "id": id, "payload": {"query": query}}))


def test_a_socket_refuses_queries_and_then_a_long_message(served):
    with served.socket() as socket:
        greeted(socket)
        for query, code in [
            ("subscription {" + "a{" * 5000, "LIMIT_EXCEEDED"),
            ("{", "INVALID_REQUEST"),
        ]:
            subscribe(socket, "1", query)
            assert json.loads(socket.recv(PATIENCE))["payload"][0]["extensions"]["code"] == code
        socket.send(" " * 1_000_001)
        with pytest.raises(ConnectionClosed, match=r"1009.*LIMIT_EXCEEDED.*MAX_MESSAGE_MB"):
            socket.recv(PATIENCE)


@pytest.mark.parametrize(
    "message", ["[" * 100_000, "5", '{"type": "subscribe", "payload": 1}'], ids=len
)
def test_a_socket_closes_on_nonsense(served, message):
    with served.socket() as socket:
        greeted(socket)
        socket.send(message)
        with pytest.raises(ConnectionClosed, match="4400"):
            socket.recv(PATIENCE)


@pytest.mark.parametrize(
    "body",
    [
        *(b"5", b"\xff", b"[" * 100_000, b'{"query": 5}', b'{"query": "fragment f on Query {a}"}'),
        rb'{"query": "query($n: String!) {job(id: $n) {id}}", "variables": {"n": "\ud800"}}',
        rb'{"query": "subscription { job(id: \"a\") { id } }"}',
    ],
    ids=len,
)
def test_a_request_that_makes_no_sense_is_told_so(served, body):
    answer = served.http.post(
        "/graphql", content=body, headers={"content-type": "application/json"}
    )
    assert "INVALID_REQUEST" in answer.text
    assert not INTERNALS.search(answer.text)


def seven_zipped_with_link(target, outside):
    with py7zr.SevenZipFile(buffer := io.BytesIO(), "w") as archive:
        for k, name in enumerate(["soft", outside]):
            archive.writestr(str(target), str(k))
            # py7zr does not take such names when it is asked to write.
            archive.header.files_info.files[k]["filename"] = name
        archive.header.files_info.files[0]["attributes"] = 0x8420 | (stat.S_IFLNK | 0o777) << 16
    return buffer.getvalue()


def test_archives_write_nothing_outside(served, tmp_path):
    def link(name, kind):
        member = tarfile.TarInfo(name)
        member.type, member.linkname = kind, str(tmp_path)
        return member.tobuf()

    files = dict.fromkeys(["../../out", "..\\..\\out", f"{tmp_path}/out", "soft/out"], b"x")
    links = link("soft", tarfile.SYMTYPE) + link("hard", tarfile.LNKTYPE)
    sevens = [seven_zipped_with_link(tmp_path, name) for name in files]
    for archive in (zipped(files), links + tarred(files), *sevens):
        answer = served.upload(archive)
        assert answer.json()["code"] == "INVALID_DATA"
    assert list(tmp_path.iterdir()) == []
    assert sorted(p.name for p in served.log.parent.rglob("*")) == ["a", "b", "log", "tmp"]


def test_a_request_is_logged_without_what_it_carried(served):
    headers = {"cookie": "a=hush1", "x-request-id": "hush2"}
    body = {"query": '{ database(name: "hush3") { name } }'}
    answer = served.http.post("/graphql?hush4=1", json=body, headers=headers)
    [line] = served.lines_of(answer)
    assert line.items() >= {"method": "POST", "route": "/graphql", "status": 200}.items()
    assert line["errors"] == ["NOT_FOUND"]
    for path, route in [("/process/hush5", "/process/{tab}"), ("/hush6", "unmatched")]:
        assert served.lines_of(served.http.get(path))[0]["route"] == route
    served.lines_of(served.http.get("/session", headers={"authorization": "Bearer hush7"}))
    assert "hush" not in served.log.read_text() + served.http.get("/metrics").text


def test_metrics_count_what_happened(served):
    def counts():
        families = text_string_to_metric_families(served.http.get("/metrics").text)
        return {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}

    before, mill = counts(), ecospold2(process("mill", makes("steel", 1)))
    job = served.http.post("/imports?database=counted&wait=false", content=mill).json()["job"]
    with served.socket() as socket:
        greeted(socket)
        subscribe(socket, "1", f'subscription {{ job(id: "{job}") {{ state }} }}')
        while json.loads(socket.recv(PATIENCE))["type"] != "complete":
            pass
    for _ in range(2):
        served.ask('{ database(name: "counted") { process(id: "mill") { result { amount } } } }')
    served.ask('mutation { deleteDatabase(name: "counted") }')
    served.lines_of(served.ask('{ job(id: "none") { id } }'))
    after = counts()
    expected = {
        ("cradlegraph_requests_total", "POST", "/graphql", "200"): 4,
        ("cradlegraph_request_seconds_count", "/imports"): 1,
        ("cradlegraph_graphql_errors_total", "NOT_FOUND"): 1,
        ("cradlegraph_jobs_ended_total", "done"): 1,
        ("cradlegraph_systems_built_total", "database"): 1,
    }
    assert {key: after[key] - before.get(key, 0) for key in expected} == expected
    assert after["process_resident_memory_bytes",] > 0


@pytest.mark.parametrize("path", ["/healthz", "/nowhere", "/exports", "/metrics", "/icon.svg"])
@pytest.mark.parametrize("host", ["localhost", "other.example"])
def test_every_response_is_marked(served, path, host):
    headers = served.http.get(path, headers={"host": host}).headers
    assert headers["x-content-type-options"] == "nosniff"
    assert re.fullmatch("[0-9a-f]{16}", headers["x-request-id"])


def test_every_page_has_the_strict_policy(served):
    for path in (*_PAGES, "/graphql", "/nowhere"):
        policy = served.http.get(path, headers={"accept": "text/html"}).headers[
            "content-security-policy"
        ]
        assert "default-src 'none'; script-src 'self';" in policy
        assert "frame-ancestors 'none'" in policy
        assert ("unsafe" in policy) == (path == "/graphql")  # for the editor's styles


def test_a_bad_parameter_is_explained_in_our_shape(served):
    answer = served.http.get("/exports", params={"database": "looped", "format": "hush"})
    assert (answer.status_code, answer.json()["code"]) == (400, "INVALID_REQUEST")
    assert answer.json()["message"].startswith("`format`: Input should be 'ecospold1'")
    assert "hush" not in answer.text
