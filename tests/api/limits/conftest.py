import os
import socket
import threading
from contextlib import suppress

import pytest

from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.databases.lifecycle import delete_database
from cradlegraph.api.services.importing.imports import import_files
from tests import ecospold
from tests.ecospold import emits, makes, process, uses


@pytest.fixture(scope="module")
def looped(graph, tmp_path_factory):
    """The name of a database in which each process needs both others, so trees never end."""
    names = ("mill", "mine", "grid")
    processes = [
        process(n, makes(n, 1), *(uses(o, 0.45) for o in names if o != n), emits("CO2", 1))
        for n in names
    ]
    folder = ecospold.write(tmp_path_factory.mktemp("looped"), processes)
    import_files(Workspace(graph), [folder], "looped")
    yield "looped"
    delete_database(Workspace(graph), "looped")


class Tripwires:
    """A named pipe and a loopback port of the test's own, which note whoever opens them."""

    def __init__(self, path, listener):
        self.path, self.url = path, f"http://127.0.0.1:{listener.getsockname()[1]}/"
        self.tripped = []
        self._listener, self._ended = listener, threading.Event()
        listener.setblocking(False)
        self._watcher = threading.Thread(target=self._watch)
        self._watcher.start()

    def _watch(self):
        while not self._ended.wait(0.02):
            self.look()

    def look(self):
        with suppress(OSError):  # A pipe opens for writing only while someone waits to read it.
            os.close(os.open(self.path, os.O_WRONLY | os.O_NONBLOCK))
            self.tripped.append("file")
        with suppress(OSError):
            self._listener.accept()[0].close()
            self.tripped.append("network")

    def stop(self):
        self._ended.set()
        self._watcher.join()
        self.look()


@pytest.fixture
def tripwires(tmp_path):
    """Fails the test if either was touched. The pipe's name is also a trial of Cypher's quoting."""
    os.mkfifo(path := tmp_path / "wire'\"`})]$database{0}\\ ZQXJ")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        wires = Tripwires(path, listener)
        yield wires
        wires.stop()
    assert wires.tripped == []
