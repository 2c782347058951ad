"""Tar archives, and single files compressed with gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import re
import tarfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, cast

from cradlegraph.loaders.archives.budget import Budget
from cradlegraph.loaders.archives.file import CHUNK, File, damaged
from cradlegraph.loaders.archives.spool import Spool

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], object]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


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
    """tarfile reads an extended header whole, however large it claims to be."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.seek = stream.seek
        self.tell = stream.tell
        self.seekable = stream.seekable

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 4 * CHUNK:
            raise damaged("an entry's header is far too long")
        return self._stream.read(size)
