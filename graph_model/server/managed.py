"""The Neo4j that Cradlegraph runs for a user who has named no other."""

import logging
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from .. import settings
from ..errors import CradlegraphError, ServerError
from ..files import NO_ROOM
from ..progress import SILENT, Progress
from . import readiness
from .folder import ServerFolder, State
from .locks import exclusive, hold_lease
from .password import USERNAME, read_password
from .pins import NEO4J_VERSION, read_pins
from .process import ServerProcess, find_server
from .watcher import ensure_watcher, note_use

_log = logging.getLogger("cradlegraph")

LAUNCH_ATTEMPTS = 3
_ROOM_TO_START = 10_000_000

Tuning = tuple[str, ...]  # lines that one start of the server adds to its configuration
_REPAIRING: Tuning = ("internal.dbms.tx_log.fail_on_corrupted_log_files=false",)


@dataclass(frozen=True)
class Address:
    uri: str
    username: str
    password: str = field(repr=False)


@dataclass(frozen=True)
class ServerStatus:
    is_running: bool
    pid: int | None
    uri: str | None
    version: str
    data_folder: Path
    log_file: Path
    password_file: Path


class ManagedServer:
    """The one server of a home folder. Any number of processes may use it at once."""

    def __init__(
        self, home: Path, cache: Path, progress: Progress = SILENT, tuning: Tuning = ()
    ) -> None:
        self._folder = ServerFolder(home.resolve() / "neo4j")
        self._cache = cache.resolve()
        self._progress = progress
        self._tuning = tuning

    def start(self) -> Address:
        """Returns when the server answers, having fetched and started it if need be."""
        with self._in_control():
            return self._start()

    @contextmanager
    def lease(self) -> Iterator[Address]:
        """Starts the server, and keeps it from being stopped as idle until the block ends."""
        with ExitStack() as stack:
            with self._in_control():
                stack.enter_context(hold_lease(self._folder))
                address = self._start()
            yield address

    def revive(self) -> Address:
        """Starts a server that has died or halted. It never makes a new, empty one."""
        if not self._folder.data.is_dir():
            raise ServerError(
                f"The managed Neo4j's data, {self._folder.data}, is gone. "
                "Put it back, or restart Cradlegraph to begin with none."
            )
        with self._in_control():
            server = find_server(self._folder)
            if server and readiness.has_halted(self._folder, server):
                # Until there is room, it can at least say why it has halted.
                self._check_room()
                readiness.shut_down(self._folder, server)
            return self._start()

    def repair(self) -> Address:
        """Starts afresh, cutting the transaction log off where it becomes unreadable."""
        with self._in_control():
            if server := find_server(self._folder):
                readiness.shut_down(self._folder, server)
            return self._start(_REPAIRING)

    def stop(self) -> bool:
        """Stops the server, leased or not. Returns whether it was running."""
        if not self._folder.root.is_dir():
            return False
        with self._in_control():
            server = find_server(self._folder)
            if server:
                with self._progress.stage("Stopping Neo4j"):
                    readiness.shut_down(self._folder, server)
            return server is not None

    def status(self) -> ServerStatus:
        with self._translating_os_errors():
            server = find_server(self._folder)
        return ServerStatus(
            is_running=server is not None,
            pid=server.pid if server else None,
            uri=server.uri if server else None,
            version=NEO4J_VERSION,
            data_folder=self._folder.data,
            log_file=self._folder.log,
            password_file=self._folder.password_file,
        )

    @contextmanager
    def _in_control(self) -> Iterator[None]:
        with self._translating_os_errors():
            self._folder.create()
            waiting = "Waiting for Neo4j, which another command is starting or stopping"
            with exclusive(self._folder.control_lock, self._progress, waiting):
                yield

    @contextmanager
    def _translating_os_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"the disk is full ({error})" if error.errno in NO_ROOM else error
            raise ServerError(
                f"Cannot run the managed Neo4j: {cause}. It needs room and the right to write in "
                f"{self._folder.root} and {self._cache}; {settings.HOME.name} and "
                f"{settings.CACHE.name} choose other folders."
            ) from error

    def _check_room(self) -> None:
        """Refuses a full disk, on which Java would fail halfway with no room to log why."""
        if shutil.disk_usage(self._folder.root).free < _ROOM_TO_START:
            raise ServerError(
                f"Cannot run the managed Neo4j: the disk is full. Free some room on the one that "
                f"holds {self._folder.root}, and try again."
            )

    def _start(self, tuning: Tuning | None = None) -> Address:
        idle_minutes = settings.IDLE_MINUTES.get()
        note_use(self._folder, idle_minutes)
        server = self._adopt() or self._launch(tuning or self._tuning)
        # A download or a recovery may have outlasted the idle time.
        note_use(self._folder, idle_minutes)
        return Address(server.uri, USERNAME, read_password(self._folder))

    def _adopt(self) -> ServerProcess | None:
        server = find_server(self._folder)
        if server is None:
            return None
        state = self._folder.read_state()
        if state is None or state.pid != server.pid:
            state = State(server.pid)
        if state.phase == "stopping":
            readiness.shut_down(self._folder, server)
            return None
        return server if self._bring_up(server, state) else None

    def _launch(self, tuning: Tuning) -> ServerProcess:
        from .jars import ensure_jars
        from .launch import launch

        self._check_room()
        jars = ensure_jars(self._cache, read_pins(), self._progress)
        if readiness.crashed(self._folder):
            self._progress.note(
                "Neo4j did not shut down cleanly and is recovering its data. "
                "After a large import this can take a few minutes."
            )
        for _ in range(LAUNCH_ATTEMPTS):
            server = launch(self._folder, jars, tuning)
            if self._bring_up(server, State(server.pid)):
                return server
            self._folder.clear_state()
            if not readiness.lost_its_port(self._folder):
                break
        raise readiness.start_error(self._folder, "exited while starting")

    def _bring_up(self, server: ServerProcess, state: State) -> bool:
        # The watcher comes first, so that the server still stops if the user gives up waiting.
        state = replace(state, watcher_pid=ensure_watcher(self._folder, server, state.watcher_pid))
        self._folder.write_state(state)
        if state.phase == "ready" and server.owns_port():
            return True
        with self._progress.stage("Starting Neo4j"):
            if not readiness.wait_until_ready(self._folder, server):
                return False
        self._folder.write_state(replace(state, phase="ready"))
        return True


class Revival:
    """Restarts the server in the background, since requests must not wait for its recovery."""

    def __init__(self, server: ManagedServer, on_started: Callable[[Address], None]) -> None:
        self._server, self._on_started = server, on_started
        self._running = threading.Lock()
        self._last_error = ""

    def begin(self) -> str:
        """Begins a restart if none is under way. Returns what to tell whoever found it gone."""
        if self._running.acquire(blocking=False):
            threading.Thread(target=self._revive, daemon=True).start()
        if self._last_error:
            return "It could not be started again, and the app's log says why."
        return "It is being started again. Try again in a moment."

    def _revive(self) -> None:
        try:
            self._on_started(self._server.revive())
            self._last_error = ""
        except CradlegraphError as error:
            if str(error) != self._last_error:
                _log.error("%s", error)
            self._last_error = str(error)
        finally:
            self._running.release()
