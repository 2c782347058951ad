"""Real servers. Starting one takes seconds, so tests share a home and chain their scenarios."""

import os
import shutil
import signal
import socket
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import psutil
import pytest
from neo4j import GraphDatabase

from cradlegraph.graph_model.errors import ServerError
from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.server.folder import ServerFolder, State
from cradlegraph.graph_model.server.jars import ensure_jars
from cradlegraph.graph_model.server.launch import launch
from cradlegraph.graph_model.server.managed import ManagedServer
from cradlegraph.graph_model.server.pins import read_pins
from cradlegraph.graph_model.server.process import command_line, find_server, servers_at
from cradlegraph.graph_model.server.watcher import WATCH_SECONDS
from tests.neo4j_server import USER_CACHE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and permissions")

PRELUDE = """
import os, pathlib, signal, sys
from cradlegraph.graph_model.server.managed import ManagedServer
home, cache = map(pathlib.Path, sys.argv[1:])
server = ManagedServer(home, cache)
"""


@pytest.fixture(scope="module")
def jars():
    return ensure_jars(USER_CACHE, read_pins(), SILENT)


@pytest.fixture(scope="module")
def cache(tmp_path_factory, jars):
    cache = tmp_path_factory.mktemp("cache") / "mes téléchargements"
    shutil.copytree(jars, cache / jars.name)
    yield cache
    shutil.rmtree(cache)


@pytest.fixture(scope="module")
def home(tmp_path_factory, cache):
    home = tmp_path_factory.mktemp("home") / "Ökobilanz 100% 数据"
    yield home
    ManagedServer(home, cache).stop()


@pytest.fixture(autouse=True)
def default_idle_time(monkeypatch):
    monkeypatch.delenv("CRADLEGRAPH_IDLE_MINUTES", raising=False)


@pytest.fixture
def folder(home):
    return ServerFolder(home / "neo4j")


@pytest.fixture
def server(home, cache, recorder):
    return ManagedServer(home, cache, recorder)


@pytest.fixture
def command(home, cache, pytestconfig):
    """Runs Python in another process, under the C locale, with `server` at hand."""
    with ExitStack() as stack:

        def run(script):
            process = subprocess.Popen(
                [sys.executable, "-c", PRELUDE + script, home, cache],
                cwd=pytestconfig.rootpath,
                env={**os.environ, "LANG": "C", "LC_ALL": "C"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield run


@pytest.fixture
def bystander():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield process
        process.kill()


@contextmanager
def occupied(port):
    """Takes a port, and checks afterwards that nobody connected to it."""
    with socket.create_server(("127.0.0.1", port)) as listener:
        yield
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def query(address, text):
    with GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as driver:
        return [record.value() for record in driver.execute_query(text).records]


def watchers(folder):
    tail = ["cradlegraph.graph_model.server.watcher", str(folder.root)]
    return [pid for pid in psutil.pids() if command_line(pid)[-3:-1] == tail]


def let_the_watcher_look():
    time.sleep(2 * WATCH_SECONDS)


def test_status_and_stop_create_nothing(tmp_path):
    server = ManagedServer(tmp_path / "home", tmp_path / "cache")
    status = server.status()
    assert (status.is_running, status.pid, status.uri) == (False, None, None)
    assert server.stop() is False
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["", "{", "[]", '{"pid": -1, "watcher_pid": 0, "phase": 3}'])
def test_a_garbled_state_file_means_not_running(tmp_path, text):
    folder = ServerFolder(tmp_path / "neo4j")
    folder.create()
    folder.state_file.write_text(text)
    assert ManagedServer(tmp_path, tmp_path).stop() is False


def test_a_home_that_cannot_be_written_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ServerError, match="CRADLEGRAPH_HOME"):
        ManagedServer(tmp_path / "file", tmp_path).start()


def test_two_commands_at_once_get_one_server_that_outlives_them(command, server, folder):
    commands = [command("print(server.start().uri)") for _ in range(2)]
    # This also shows that the server and its watcher hold none of the commands' pipes.
    outputs = [each.communicate(timeout=300)[0].strip() for each in commands]

    status = server.status()
    assert outputs == [status.uri, status.uri]
    assert [each.pid for each in servers_at(folder)] == [status.pid]
    assert len(watchers(folder)) == 1
    versions = "CALL dbms.components() YIELD versions RETURN versions[0]"
    assert query(server.start(), versions) == [status.version]


def test_the_server_is_private(server, folder):
    address = server.start()
    java = psutil.Process(server.status().pid)
    listening = [each.laddr for each in java.net_connections() if each.status == "LISTEN"]
    assert [f"bolt://{host}:{port}" for host, port in listening] == [address.uri]
    assert address.uri.startswith("bolt://127.0.0.1:")
    assert stat.S_IMODE(folder.root.stat().st_mode) == 0o700
    assert stat.S_IMODE(folder.password_file.stat().st_mode) == 0o600
    assert address.password not in f"{address} {java.cmdline()} {java.environ()}"
    reporting = "SHOW SETTINGS 'dbms.usage_report.enabled', 'client.allow_telemetry' YIELD value"
    assert query(address, reporting) == ["false", "false"]


def test_a_running_server_is_reused_quietly_and_a_dead_watcher_replaced(
    server, folder, recorder, until
):
    address = server.start()
    recorder.stages.clear()
    os.kill(folder.read_state().watcher_pid, signal.SIGKILL)
    until(lambda: not watchers(folder))

    assert server.start() == address
    assert recorder.stages == []
    assert until(lambda: watchers(folder)) == [folder.read_state().watcher_pid]


def test_a_copied_home_does_not_claim_the_originals_server(server, folder, tmp_path):
    server.start()
    shutil.copytree(folder.run, tmp_path / "neo4j" / "run")
    assert ManagedServer(tmp_path, tmp_path).stop() is False
    assert server.status().is_running


def test_a_crash_a_reused_pid_and_a_taken_port_lose_nothing(server, folder, recorder, bystander):
    before = server.start()
    query(before, "CREATE (:Crash {survived: true})")
    java = find_server(folder)
    java.kill()
    folder.write_state(State(bystander.pid, bystander.pid, "ready"))
    assert not server.status().is_running
    assert server.stop() is False

    with occupied(java.port):
        after = server.start()

    assert after.uri != before.uri
    assert query(after, "MATCH (n:Crash) RETURN n.survived") == [True]
    assert "recovering" in recorder.notes[-1]
    assert bystander.poll() is None


def test_java_is_adopted_when_its_launcher_died_before_noting_it(server, folder, command):
    before = server.start()
    assert server.stop() is True
    launcher = command("""
from cradlegraph.graph_model.server.folder import ServerFolder
ServerFolder.write_state = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
server.start()
""")
    assert launcher.wait() == -signal.SIGKILL
    assert folder.read_state() is None
    [java] = servers_at(folder)

    assert server.start() == before
    assert [each.pid for each in servers_at(folder)] == [java.pid]
    assert query(before, "RETURN 1") == [1]


def test_a_lost_password_is_explained_and_the_remedy_keeps_the_data(server, folder):
    before = server.start()
    query(before, "CREATE (:Reset {survived: true})")

    folder.password_file.write_text("not the password")
    folder.clear_state()
    with pytest.raises(ServerError, match="password that the server refuses"):
        server.start()

    folder.password_file.unlink()
    with pytest.raises(ServerError, match="is missing"):
        server.start()
    assert server.stop() is True
    with pytest.raises(ServerError, match="is missing") as fault:
        server.start()

    for accounts in folder.data.glob("*/system"):
        assert str(accounts) in str(fault.value)
        shutil.rmtree(accounts)
    after = server.start()
    assert after.password != before.password
    assert query(after, "MATCH (n:Reset) RETURN n.survived") == [True]


def test_an_interrupted_stop_is_finished_and_a_port_lost_during_start_is_given_up(
    server, folder, until
):
    server.start()
    old = server.status().pid
    folder.write_state(State(old, phase="stopping"))

    with ThreadPoolExecutor(1) as pool:
        start = pool.submit(server.start)
        [java] = until(lambda: [each for each in servers_at(folder) if each.pid != old])
        with occupied(java.port):
            address = start.result()

    assert address.uri != java.uri
    assert query(address, "RETURN 1") == [1]


def test_the_server_stops_when_idle_and_only_then(
    server, folder, command, recorder, monkeypatch, until
):
    monkeypatch.setenv("CRADLEGRAPH_IDLE_MINUTES", "0")
    address = server.start()
    java = find_server(folder)
    let_the_watcher_look()
    assert java.owns_port(), "0 means never"

    monkeypatch.setenv("CRADLEGRAPH_IDLE_MINUTES", "0.0001")
    with GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as driver:
        driver.verify_connectivity()
        server.start()
        let_the_watcher_look()
        assert java.owns_port(), "a connected client counts as use"
        holder = command("with server.lease(): print('leased', flush=True); input()")
        assert holder.stdout.readline() == "leased\n"
    let_the_watcher_look()
    assert java.owns_port(), "a lease counts as use"

    holder.kill()
    until(lambda: not java.owns_port())

    # The watcher is stopping the server at this very moment.
    monkeypatch.delenv("CRADLEGRAPH_IDLE_MINUTES")
    with server.lease() as again:
        assert query(again, "RETURN 1") == [1]
    assert not java.is_alive()
    assert recorder.notes == []
    assert not list(folder.leases.iterdir())


def test_deleting_the_home_ends_server_and_watcher(server, folder, home, until):
    server.start()
    shutil.rmtree(home)
    until(lambda: not servers_at(folder) and not watchers(folder))
    assert not home.exists()


def test_the_server_of_a_replaced_folder_is_ended_and_a_failed_start_quotes_the_log(
    tmp_path, cache, jars
):
    folder = ServerFolder(tmp_path / "neo4j")
    folder.create()
    orphan = launch(folder, jars, ())
    try:
        orphan.process.suspend()
        folder.identity_file.unlink()
        (folder.data / "databases" / "store_lock").mkdir(parents=True)
        with pytest.raises(ServerError, match=r"(?s)exited while starting.*store_lock") as fault:
            ManagedServer(tmp_path, cache).start()
        assert str(folder.log) in str(fault.value)
        assert not orphan.is_alive()
    finally:
        for each in servers_at(folder):
            each.kill()
