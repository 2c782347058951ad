import hashlib
import os
import shutil
import socket
import ssl
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock

import pytest

from cradlegraph.graph_model.errors import ServerError
from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.server import jars
from cradlegraph.graph_model.server.jars import ensure_jars
from cradlegraph.graph_model.server.pins import Pin

CONTENTS = {"a-1.jar": b"a" * 50_000, "b-1.jar": b"b" * 50_000, "c-1-linux.jar": b"c" * 50_000}
PINS = [
    Pin(hashlib.sha256(content).hexdigest(), "org.example", *name.removesuffix(".jar").split("-"))
    for name, content in CONTENTS.items()
]


class Mirror(ThreadingHTTPServer):
    """A Maven repository. `faults` lists, by jar, how its next requests go wrong."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), MirrorHandler)
        self.faults = {}
        self.requests = Counter()
        self.closing = threading.Event()


class MirrorHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.rpartition("/")[2]
        if name not in CONTENTS or self.path != f"/maven/org/example/{name[0]}/1/{name}":
            self.send_error(404)
            return
        self.server.requests[name] += 1
        faults = self.server.faults.get(name)
        fault = faults.pop(0) if faults else None
        if fault == "unavailable":
            self.send_error(503)
            return
        content = CONTENTS[name].upper() if fault == "altered" else CONTENTS[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:30_000] if fault in ("cut", "stalled") else content)
        if fault == "stalled":
            self.server.closing.wait()

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def mirror(monkeypatch):
    with Mirror() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}/maven/"
        monkeypatch.setenv("CRADLEGRAPH_MAVEN_MIRROR", address)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(jars, "RETRY_DELAYS", (0, 0))
        yield server
        server.closing.set()
        server.shutdown()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_jars_are_fetched_once_with_progress(tmp_path, mirror, recorder):
    folder = ensure_jars(tmp_path, PINS, recorder)
    assert ensure_jars(tmp_path, PINS, recorder) == folder
    assert contents(folder) == CONTENTS
    assert set(mirror.requests.values()) == {1}
    assert recorder.stages == [("Downloading Neo4j 5.26.30", 3)]
    assert sum(recorder.steps) == 3
    assert [path for path in tmp_path.iterdir() if path.is_dir()] == [folder]


def test_simultaneous_callers_share_one_download(tmp_path, mirror):
    with ThreadPoolExecutor(3) as pool:
        folders = set(pool.map(lambda _: ensure_jars(tmp_path, PINS, SILENT), range(3)))
    assert [contents(folder) for folder in folders] == [CONTENTS]
    assert set(mirror.requests.values()) == {1}


@pytest.mark.parametrize("fault", ["cut", "altered", "unavailable"])
def test_a_passing_fault_is_retried(tmp_path, mirror, fault):
    mirror.faults["b-1.jar"] = [fault, fault]
    assert contents(ensure_jars(tmp_path, PINS, SILENT)) == CONTENTS


def test_a_bad_checksum_is_refused_and_nothing_is_published(tmp_path, mirror):
    mirror.faults["b-1.jar"] = ["altered"] * 3
    with pytest.raises(ServerError, match=r"b-1\.jar.*SHA-256"):
        ensure_jars(tmp_path, PINS, SILENT)
    assert not list(tmp_path.rglob("b-1.jar"))
    assert [path.suffix for path in tmp_path.glob("neo4j-*")] == [".partial"]


def test_an_authority_that_the_system_trusts_is_enough(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl to make a certificate")
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mirror "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out own.pem"
    )
    subprocess.run(request.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "own.pem", tmp_path / "key.pem")
    with Mirror() as server, mock.patch.dict(os.environ):
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            os.environ["CRADLEGRAPH_MAVEN_MIRROR"] = f"https://127.0.0.1:{server.server_port}/maven"
            with pytest.raises(ServerError, match=r"not trusted.*REQUESTS_CA_BUNDLE"):
                ensure_jars(tmp_path, PINS[:1], SILENT)
            for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
                os.environ.pop(name, None)
            os.environ["SSL_CERT_FILE"] = str(tmp_path / "own.pem")
            assert contents(ensure_jars(tmp_path, PINS, SILENT)) == CONTENTS
        finally:
            server.shutdown()


def test_a_killed_download_resumes_with_the_verified_jars(tmp_path, mirror, pytestconfig, until):
    mirror.faults["b-1.jar"] = ["stalled"]
    script = f"""
import pathlib, sys
from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.server.jars import Pin, ensure_jars
ensure_jars(pathlib.Path(sys.argv[1]), [Pin(*p) for p in {list(map(astuple, PINS))}], SILENT)
"""
    command = [sys.executable, "-c", script, tmp_path]
    with subprocess.Popen(command, cwd=pytestconfig.rootpath) as download:
        try:
            until(lambda: len(list(tmp_path.glob("*.partial/*.jar"))) == 2)
            until(lambda: any(file.stat().st_size for file in tmp_path.rglob("b-1.jar")))
        finally:
            download.kill()

    assert contents(ensure_jars(tmp_path, PINS, SILENT)) == CONTENTS
    assert mirror.requests == {"a-1.jar": 1, "b-1.jar": 2, "c-1-linux.jar": 1}


def test_jars_damaged_or_deleted_later_are_fetched_again(tmp_path, mirror):
    folder = ensure_jars(tmp_path, PINS, SILENT)
    (folder / "a-1.jar").write_bytes(b"damaged")
    (folder / "b-1.jar").unlink()
    assert contents(ensure_jars(tmp_path, PINS, SILENT)) == CONTENTS
    assert mirror.requests == {"a-1.jar": 2, "b-1.jar": 2, "c-1-linux.jar": 1}


def test_an_unreachable_mirror_is_named_without_its_password(tmp_path, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://me:opensesame@127.0.0.1:{deaf.getsockname()[1]}"
        monkeypatch.setenv("CRADLEGRAPH_MAVEN_MIRROR", address)
        with pytest.raises(ServerError, match="CRADLEGRAPH_MAVEN_MIRROR") as fault:
            ensure_jars(tmp_path, PINS, SILENT)
    assert "opensesame" not in str(fault.value)


def test_a_mirror_that_is_no_address_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_MAVEN_MIRROR", "my mirror")
    with pytest.raises(ServerError, match="starting with https://"):
        ensure_jars(tmp_path, PINS, SILENT)
