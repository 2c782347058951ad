"""Who is using the server. A lease is a locked file, so it ends with its process.

Leases are taken and counted only under the folder's control lock.
"""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock

from cradlegraph.graph_model.server.folder import ServerFolder
from cradlegraph.graph_model.server.locks import try_lock


@contextmanager
def hold_lease(folder: ServerFolder) -> Iterator[None]:
    file = folder.leases / f"{os.getpid()}-{secrets.token_hex(4)}"
    try:
        with FileLock(file, thread_local=False):
            try:
                yield
            finally:
                with suppress(OSError):
                    os.utime(folder.idle_file)
    finally:
        with suppress(OSError):
            file.unlink()


def is_leased(folder: ServerFolder) -> bool:
    """Whether a live process holds a lease. Those of dead processes are cleared away."""
    leased = False
    for file in folder.leases.glob("*"):
        if lock := try_lock(file):
            lock.release()
            file.unlink(missing_ok=True)
        else:
            leased = True
    return leased
