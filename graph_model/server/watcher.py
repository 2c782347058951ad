"""A small process beside the server, which stops it once it is idle or its folder is gone."""

import sys
import time
from pathlib import Path

from . import process
from .folder import ServerFolder, read_or_empty, write_private
from .locks import is_leased, try_lock
from .process import ServerProcess
from .readiness import shut_down

WATCH_SECONDS = 2.0
_MODULE = "cradlegraph.graph_model.server.watcher"


def note_use(folder: ServerFolder, idle_minutes: float) -> None:
    """Restarts the idle clock, which is the time of this file."""
    write_private(folder.idle_file, str(idle_minutes))


def ensure_watcher(folder: ServerFolder, server: ServerProcess, recorded_pid: int) -> int:
    """Starts a watcher for the server, unless `recorded_pid` still is one. Returns its pid."""
    arguments = ["-m", _MODULE, str(folder.root), str(server.pid)]
    if process.command_line(recorded_pid)[-len(arguments) :] == arguments:
        return recorded_pid
    # From here `-m` finds this very package, whatever the user's own folder holds.
    root = Path(__file__).parents[3]
    return process.spawn_detached([sys.executable, *arguments], folder.watcher_log, root).pid


def watch(folder: ServerFolder, server: ServerProcess) -> None:
    last_busy = 0.0
    while server.is_alive():
        if folder.identity() != server.identity:
            # There is nothing left to save, and a clean stop would write the folder anew.
            server.kill()
            return
        # Commands start and lease under this lock, so none slips in between verdict and stop.
        if lock := try_lock(folder.control_lock):
            try:
                if is_leased(folder) or server.has_clients():
                    last_busy = time.time()
                elif _is_overdue(folder, last_busy):
                    shut_down(folder, server)
                    return
            finally:
                lock.release()
        time.sleep(WATCH_SECONDS)


def _is_overdue(folder: ServerFolder, last_busy: float) -> bool:
    try:
        minutes = float(read_or_empty(folder.idle_file))
        last_use = max(last_busy, folder.idle_file.stat().st_mtime)
    except (OSError, ValueError):
        return False
    return minutes > 0 and time.time() - last_use > minutes * 60


def main(root: str, pid: str) -> None:
    folder = ServerFolder(Path(root))
    if server := process.server_with_pid(folder, int(pid)):
        watch(folder, server)


if __name__ == "__main__":
    main(*sys.argv[1:])
