"""Downloads from a server of the test's own."""

import gzip
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import CradlegraphError, InvalidRequestError
from cradlegraph.loaders.feeds.fetching import fetch, redact_source, validate_source

ANSWERS = {
    "moved": b"302 Found\r\nLocation: /table\r\n\r\n",
    "circle": b"302 Found\r\nLocation: /circle?key=secret\r\n\r\n",
    "missing": b"404 secret\r\n\r\n",
    "cut": b"200 OK\r\nContent-Length: 10\r\n\r\nhalf",
    "announced": b"200 OK\r\nContent-Length: 2000\r\n\r\n",
    "large": b"200 OK\r\n\r\n" + b"x" * 2000,
    "packed": b"200 OK\r\nContent-Encoding: gzip\r\n\r\n" + gzip.compress(b"x" * 2000),
    "slow": b"200 OK\r\nX: ",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:].partition("?")[0]
        echo = f"200 OK\r\n\r\n{self.headers['Authorization']}".encode()
        with suppress(OSError):
            self.wfile.write(b"HTTP/1.0 " + ANSWERS.get(name, echo))
            while name == "slow":
                self.wfile.write(b"x")
                time.sleep(0.05)


@pytest.fixture(scope="module")
def host():
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_password_is_sent_and_never_shown(host):
    address = validate_source(f"http://Aladdin:open%20sesame@{host}/moved?key=secret")
    with fetch(address) as path:
        assert path.read_text() == "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="  # RFC 7617's example
    assert not path.exists()
    assert redact_source(address) == f"http://{host}/..."


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("circle", "more than 5 times"),
        ("missing", "404 Not Found"),
        ("cut", "broke off"),
        ("announced", "MAX_ARCHIVE_MB"),
        ("large", "MAX_ARCHIVE_MB"),
        ("packed", "MAX_ARCHIVE_MB"),
        ("slow", "MAX_FEED_SECONDS"),
    ],
)
def test_a_failed_download_says_why(host, monkeypatch, name, message):
    monkeypatch.setenv(settings.MAX_ARCHIVE_MB.name, "0.001")
    monkeypatch.setenv(settings.MAX_FEED_SECONDS.name, "0.4" if name == "slow" else "60")
    address = f"http://me:secret@{host}/{name}?key=secret"
    with pytest.raises(CradlegraphError, match=message) as raised, fetch(address):
        pass
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize("source", ["", "a\nb", "ftp://{}/secret", "http://", "http://{}x/secret"])
def test_what_is_no_source(host, source):
    with pytest.raises(InvalidRequestError) as raised:
        validate_source(source.format(host))
    assert "secret" not in str(raised.value)
