"""Unpacked files, end to end in one temporary file that has no name and so cannot be left over."""

import io
import tempfile
from collections.abc import Callable
from functools import partial
from typing import IO, TYPE_CHECKING

from cradlegraph.graph_model.errors import DiskFullError
from cradlegraph.graph_model.files import NO_ROOM
from cradlegraph.loaders.archives.file import Opener

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class Spool:
    def __init__(self, on_write: Callable[[], None] = lambda: None) -> None:
        self.stream: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.size = 0
        self._on_write = on_write

    def close(self) -> None:
        self.stream.close()

    def write(self, data: bytes | bytearray) -> None:
        left = memoryview(data)
        try:
            while left:
                left = left[self.stream.write(left) :]
        except OSError as error:
            if error.errno not in NO_ROOM:
                raise
            raise DiskFullError(
                f"There is no room in {tempfile.gettempdir()} to unpack the archive: the disk is "
                "full. Free some, or set TMPDIR to a folder that has more."
            ) from error
        self.size += len(data)
        self._on_write()

    def opener(self, start: int, size: int) -> Opener:
        return partial(_open_part, self.stream, start, size)


def _open_part(stream: IO[bytes], start: int, size: int) -> IO[bytes]:
    return io.BufferedReader(_Part(stream, start, start + size))


class _Part(io.RawIOBase):
    def __init__(self, stream: IO[bytes], start: int, end: int) -> None:
        self._stream = stream
        self._position = start
        self._end = end

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        self._stream.seek(self._position)
        data = self._stream.read(min(len(view), self._end - self._position))
        view[: len(data)] = data
        self._position += len(data)
        return len(data)
