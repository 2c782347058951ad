"""Backing everything up to a file, and restoring it. These take paths, so no API may offer them."""

import os.path
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from cradlegraph.graph_model.errors import ConflictError, InvalidRequestError
from cradlegraph.graph_model.files import atomic_write
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.backup.create import back_up
from cradlegraph.graph_model.store.backup.reader import CheckedBackup, check_backup
from cradlegraph.graph_model.store.backup.restore import Holdings, holdings, restore
from ..core import disk_cache
from ..core.workspace import Workspace

__all__ = ["CheckedBackup", "Holdings"]

_PRIVATE = 0o600


class BackupSummary(Record, frozen=True):
    file: str
    format_version: int
    created_at: str
    program: str
    databases: tuple[str, ...]
    accounts: int
    nodes: int
    relationships: int
    labels: dict[str, int]
    sha256: str


def summary(backup: CheckedBackup) -> BackupSummary:
    header, manifest = backup.header, backup.manifest
    return BackupSummary(
        backup.name,
        header.version,
        header.created_at,
        header.program,
        tuple(database.name for database in header.databases),
        manifest.labels.get("Account", 0),
        manifest.nodes,
        sum(manifest.relationships.values()),
        manifest.labels,
        manifest.sha256,
    )


def write_backup(workspace: Workspace, path: Path, *, overwrite: bool = False) -> BackupSummary:
    """Writes a backup, which gets its name only once it is on the disk and has been read back."""
    workspace.require_administrator()
    _check_writable(path, overwrite)
    with atomic_write(path) as partial, partial.open("w+b") as file:
        partial.chmod(_PRIVATE)
        back_up(workspace.graph, file, workspace.progress)
        with workspace.progress.stage("Checking"):
            written = summary(check_backup(file, str(path)))
        _check_writable(path, overwrite)
        if path.exists():  # The new file takes on the permissions of what it replaces.
            path.chmod(_PRIVATE)
    return written


def _check_writable(path: Path, overwrite: bool) -> None:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists can raise
        return
    if not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd")):
        raise InvalidRequestError(f"{path} is not a file. Give the name of the file to write.")
    if not overwrite:
        raise ConflictError(f"{path} exists already. Choose another name, or add --overwrite.")


@contextmanager
def open_backup(path: Path, progress: Progress) -> Iterator[CheckedBackup]:
    """Opens a backup and checks the whole file, which needs no Neo4j."""
    with ExitStack() as stack:
        try:
            if path.exists() and not path.is_file():
                raise InvalidRequestError(f"{path} is not a file. Give the backup's own file.")
            file = stack.enter_context(path.open("rb"))
            with progress.stage("Checking"):
                backup = check_backup(file, str(path))
        except OSError as error:
            raise InvalidRequestError(
                f"{path} cannot be read: {error.strerror}. Check the path and its permissions."
            ) from error
        yield backup


def current_holdings(workspace: Workspace) -> Holdings:
    workspace.require_administrator()
    return holdings(workspace.graph)


def restore_backup(workspace: Workspace, backup: CheckedBackup, *, replace: bool = False) -> None:
    """Restores a backup. Without `replace`, the graph must be empty."""
    workspace.require_administrator()
    for database_id in restore(workspace.graph, backup, workspace.progress, replace=replace):
        disk_cache.forget(database_id)
