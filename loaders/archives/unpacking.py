"""Unpacked files, end to end in one temporary file that has no name and so cannot be left over."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, TYPE_CHECKING, cast

from cradlegraph.graph_model.errors import DiskFullError
from cradlegraph.graph_model.files import NO_ROOM
from .file import CHUNK, Budget, File, Opener, damaged

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], object]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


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
        return lambda: io.BufferedReader(_Part(self.stream, start, start + size))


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


def is_tar(head: bytes) -> bool:
    if head[257:263] in (b"ustar\0", b"ustar "):
        return True
    try:
        tarfile.TarInfo.frombuf(head[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    return True


def is_compressed(head: bytes) -> bool:
    return any(re.match(magic, head) for magic in _COMPRESSIONS)


def unpack_stream(stream: IO[bytes], file: File, spool: Spool, budget: Budget) -> list[File]:
    for magic, decompress in _COMPRESSIONS.items():
        if re.match(magic, file.head):
            stream = cast("IO[bytes]", decompress(stream))
    holds_tar = is_tar(stream.read(tarfile.BLOCKSIZE))
    stream.seek(0)
    if holds_tar:
        return _unpack_tar(stream, file.name, spool, budget)
    budget.spend(file.name, files=1)
    while chunk := stream.read(CHUNK):
        budget.spend(file.name, size=len(chunk))
        spool.write(chunk)
    path = PurePosixPath(file.path).stem
    return [File(file.name, path, spool.size, spool.opener(0, spool.size), is_named=file.is_named)]


def _unpack_tar(stream: IO[bytes], name: str, spool: Spool, budget: Budget) -> list[File]:
    files = []
    with tarfile.open(fileobj=cast("IO[bytes]", _SmallReads(stream)), mode="r:") as archive:
        for member in archive:
            if member.size < 0:
                raise damaged("an entry has a negative size")
            budget.spend(name, files=1, size=member.size)
            if member.isfile() and (content := archive.extractfile(member)):
                start = spool.size
                while chunk := content.read(CHUNK):
                    spool.write(chunk)
                files.append(File(name, member.name, member.size, spool.opener(start, member.size)))
        # tarfile takes a missing or garbled header for the end of the archive.
        if stream.tell() != archive.offset + tarfile.BLOCKSIZE:
            raise damaged("it ends early")
    while chunk := stream.read(CHUNK):
        budget.spend(name, size=len(chunk))
        if chunk.strip(b"\0"):
            raise damaged("an entry's header is garbled")
    return files


class _SmallReads:
    """A stream that refuses huge reads, since tarfile reads an extended header of any size."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.seek = stream.seek
        self.tell = stream.tell
        self.seekable = stream.seekable

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 4 * CHUNK:
            raise damaged("an entry's header is far too long")
        return self._stream.read(size)
