"""Passes Bolt on to Neo4j, and lets a test act just before each commit."""

import socket
import threading
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

_COMMIT = b"\x00\x02\xb0\x12\x00\x00"


class Relay:
    """`before_commit` gets the commit's number, from 1. If it returns True, the commit is lost."""

    def __init__(self, uri, before_commit=lambda number: False, before_request=lambda: None):
        self.commits = 0
        self._target = (urlsplit(uri).hostname, urlsplit(uri).port)
        self._before_commit, self._before_request = before_commit, before_request
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _close(*self._sockets)

    def cut(self):
        """Ends the connections that are open, as a restart does, and takes new ones."""
        _close(*self._sockets[1:])

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                try:
                    server = socket.create_connection(self._target)
                except ConnectionError:
                    client.close()
                    continue
                self._sockets += [client, server]
                for ends in ((client, server, True), (server, client, False)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, sink, is_request):
        with suppress(OSError), ExitStack() as stack:
            stack.callback(_close, source, sink)
            while data := source.recv(1 << 20):
                if is_request:
                    self._before_request()
                if is_request and data.endswith(_COMMIT):
                    self.commits += 1
                    if self._before_commit(self.commits):
                        break
                sink.sendall(data)


def _close(*sockets):
    for own in sockets:
        with suppress(OSError):
            own.shutdown(socket.SHUT_RDWR)
        own.close()
