"""One file, wherever it lies."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import IO

from cradlegraph.graph_model import settings
from ..common.problem_log import UnreadableError

CHUNK = 1 << 20
HEAD = 1 << 16
MB = 1_000_000

# The header of an xz or a 7z can ask for a dictionary of 4 GB, which is a MemoryError under a cap.
DAMAGE = (
    OSError,
    EOFError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    MemoryError,
)

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


def damaged(reason: object) -> UnreadableError:
    if isinstance(reason, MemoryError):
        cause = "Unpacking it needs more memory than there is."
        return UnreadableError("corrupt_archive", cause, "Pack it again, as a zip.")
    return UnreadableError(
        "corrupt_archive",
        f"The archive is damaged or incomplete ({str(reason) or 'it ends early'}).",
        "Download or pack it again.",
    )


def encrypted() -> UnreadableError:
    return UnreadableError(
        "encrypted_archive",
        "The archive is protected by a password.",
        "Unpack it with the password, and import the folder.",
    )


def inaccessible(error: OSError) -> UnreadableError:
    return UnreadableError(
        "unreadable_file",
        f"It cannot be read ({error.strerror or error}).",
        "Check that it exists and that you may read it.",
    )


@dataclass
class File:
    """A file that can be read any number of times, until the walk leaves its archive."""

    name: str
    """How messages name it: its path, through any archives."""
    path: str
    """Its path inside its own archive or folder, with forward slashes."""
    size: int
    open: Opener
    is_packed: bool = True
    is_named: bool = False
    """Whether the user asked for this very file."""
    siblings: Mapping[str, "File"] = field(default_factory=dict, repr=False, compare=False)
    """Every file of the same archive or folder, by `path`."""
    report: Callable[[float], None] = lambda share: None
    """Tells the progress bar what share of the file is dealt with."""

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.path).suffix.lower()

    @cached_property
    def head(self) -> bytes:
        """Returns the first 64 kB."""
        return next(self._read(HEAD), b"")

    def forget_head(self) -> None:
        self.__dict__.pop("head", None)

    def chunks(self) -> Iterator[bytes]:
        return iter((self.head,)) if len(self.head) < HEAD else self._read(CHUNK)

    def read(self) -> bytes:
        settings.MAX_DATASET_MB.check(self.size / 1e6, self.name)
        return b"".join(self.chunks())

    def _read(self, size: int) -> Iterator[bytes]:
        try:
            with self.open() as stream:
                while chunk := stream.read(size):
                    yield chunk
        except DAMAGE as error:
            if isinstance(error, OSError) and not self.is_packed:
                raise inaccessible(error) from error
            raise damaged(error) from error


class Budget:
    """Counts the files and bytes of an import, and raises LimitError when they pass a limit."""

    def __init__(self) -> None:
        self._files = 0
        self._bytes = 0

    def spend(self, name: str, *, files: int = 0, size: int = 0) -> None:
        self._files += files
        self._bytes += size
        settings.MAX_ENTRIES.check(self._files, f"The number of files, on reaching {name},")
        settings.MAX_UNPACKED_MB.check(self._bytes / MB, f"The unpacked size, on reaching {name},")

    def admit_archive(self, name: str, size: int, depth: int) -> None:
        settings.MAX_ARCHIVE_MB.check(size / MB, f"The archive {name}")
        settings.MAX_ARCHIVE_DEPTH.check(depth, f"The nesting of {name}")
        # Its contents are counted in its place.
        self._files -= 1
        self._bytes -= size
