"""Files that appear whole or not at all, and temporary folders that do not outlast a crash."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .errors import CradlegraphError, DiskFullError, InvalidRequestError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PREFIX = ".cradlegraph-partial-"


def write_error(what: object, error: OSError) -> CradlegraphError:
    if error.errno in NO_ROOM:
        return DiskFullError(
            f"{what} cannot be written: the disk is full ({error.strerror}). Free some room, or "
            f"choose another place. Temporary files go to {tempfile.gettempdir()}, or to TMPDIR."
        )
    return InvalidRequestError(f"{what} cannot be written: {error.strerror}. Choose another place.")


@contextmanager
def temporary_folder(what: str) -> Iterator[Path]:
    """Yields a private folder in TMPDIR. Errors name `what` is being written."""
    try:
        with _locked_folder(Path(tempfile.gettempdir())) as folder:
            yield folder
    except OSError as error:
        raise write_error(what, error) from error


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which replaces `path` once the block ends without an error."""
    try:
        if _is_stream(path):
            yield path
            return
        target = Path(os.path.realpath(path))
        with _locked_folder(target.parent) as folder:
            partial = folder / path.name
            yield partial
            # Some file systems report a lack of room only now.
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, partial)
            partial.replace(target)
    except OSError as error:
        raise write_error(path, error) from error


def _is_stream(path: Path) -> bool:
    """Whether it is a device, a pipe or a shell's redirection, which must not be replaced."""
    is_descriptor = path.parent == Path("/dev/fd") or path == Path("/dev/stdout")
    return is_descriptor or (path.exists() and not path.is_file())


@contextmanager
def _locked_folder(parent: Path) -> Iterator[Path]:
    """Yields a temporary folder. After a crash its lock is free, which shows that it may go."""
    from filelock import FileLock  # Slow to load, for a command that writes no file.

    _remove_abandoned(parent)
    with ExitStack() as stack:
        root = Path(tempfile.mkdtemp(dir=parent, prefix=_PREFIX))
        stack.callback(shutil.rmtree, root, ignore_errors=True)
        stack.enter_context(FileLock(root / "lock", thread_local=False))
        (root / "files").mkdir()
        stack.callback(shutil.rmtree, root / "files", ignore_errors=True)
        yield root / "files"


def _remove_abandoned(parent: Path) -> None:
    from filelock import FileLock

    for root in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # which a lock that is held raises too
            is_ours = os.name != "posix" or root.lstat().st_uid == os.getuid()
            # Without `files`, its maker may be about to take the lock.
            if is_ours and not root.is_symlink() and (root / "files").is_dir():
                with FileLock(root / "lock", blocking=False):
                    shutil.rmtree(root / "files")
                shutil.rmtree(root)
