"""Recognises and ends the server's Java process.

A process counts as the server only if its command line says so, never for its pid alone.
"""

import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from .folder import ServerFolder

HOST = "127.0.0.1"
ENTRY_POINT = "org.neo4j.server.CommunityEntryPoint"
IDENTITY_OPTION = "-Dcradlegraph.identity"
PORT_OPTION = "-Dcradlegraph.port"
HOME_OPTION = "--home-dir"
STOP_SECONDS = 120
POLL_SECONDS = 0.1


@dataclass(frozen=True)
class ServerProcess:
    process: psutil.Process
    identity: str
    port: int

    @property
    def pid(self) -> int:
        return self.process.pid

    @property
    def uri(self) -> str:
        return f"bolt://{HOST}:{self.port}"

    def is_alive(self) -> bool:
        try:
            if not self.process.is_running():
                return False
            # Linux shows a zombie while other threads still hold the port and the store's lock.
            return self.process.status() != psutil.STATUS_ZOMBIE or self.process.num_threads() > 1
        except psutil.NoSuchProcess:
            return False

    def owns_port(self) -> bool:
        return self._has_socket(psutil.CONN_LISTEN)

    def has_clients(self) -> bool:
        return self._has_socket(psutil.CONN_ESTABLISHED)

    def terminate(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.process.terminate()
        if not self._ends_within(STOP_SECONDS):
            self.kill()

    def kill(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self.process.kill()
        self._ends_within(STOP_SECONDS)

    def _has_socket(self, status: str) -> bool:
        try:
            sockets = self.process.net_connections("tcp4")
        except psutil.Error:
            return False
        return any(
            socket.status == status and socket.laddr == (HOST, self.port) for socket in sockets
        )

    def _ends_within(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while self.is_alive() and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        return not self.is_alive()


def command_line(pid: int) -> list[str]:
    try:
        return psutil.Process(pid).cmdline() if pid > 0 else []
    except (psutil.Error, OverflowError):
        return []


def server_with_pid(folder: ServerFolder, pid: int) -> ServerProcess | None:
    arguments = command_line(pid)
    if ENTRY_POINT not in arguments:
        return None
    options = dict(argument.partition("=")[::2] for argument in arguments)
    if options.get(HOME_OPTION) != str(folder.root):
        return None
    try:
        process = psutil.Process(pid)
        if process.username() != psutil.Process().username():
            return None
        return ServerProcess(process, options[IDENTITY_OPTION], int(options[PORT_OPTION]))
    except (psutil.Error, KeyError, ValueError):
        return None


def servers_at(folder: ServerFolder) -> list[ServerProcess]:
    """Returns every server started at this path, whether or not the folder remembers it."""
    return [server for pid in psutil.pids() if (server := server_with_pid(folder, pid))]


def find_server(folder: ServerFolder) -> ServerProcess | None:
    state = folder.read_state()
    recorded = server_with_pid(folder, state.pid) if state else None
    identity = folder.identity()
    if recorded and recorded.identity == identity:
        return recorded
    return next((server for server in servers_at(folder) if server.identity == identity), None)


def spawn_detached(
    command: Sequence[str], log: Path, cwd: Path, env: Mapping[str, str] | None = None
) -> psutil.Process:
    """Starts a process that outlives this one and shares no terminal or pipe with it."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    with log.open("wb") as output:
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            cwd=cwd,
            env=env,
            start_new_session=True,
            creationflags=flags,
        )
    process = psutil.Process(child.pid)
    # A long-lived caller would otherwise collect zombies.
    threading.Thread(target=child.wait, daemon=True).start()
    return process
