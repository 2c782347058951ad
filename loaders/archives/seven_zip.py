"""Unpacks 7z archives. It is a module of its own because py7zr is slow to import."""

import struct
from typing import IO, BinaryIO, cast

import py7zr
from py7zr.exceptions import AbsolutePathError, ArchiveError, PasswordRequired
from py7zr.io import NullIO, Py7zIO, WriterFactory

from .file import Budget, File, damaged, encrypted
from .unpacking import Spool

# py7zr lets the errors of its header parser through as they are.
_DAMAGE = (ArchiveError, AbsolutePathError, struct.error, ValueError, LookupError, TypeError)


def unpack_7z(stream: IO[bytes], file: File, spool: Spool, budget: Budget) -> list[File]:
    try:
        # Given a stream and not a path, py7zr writes the entries one by one and in order.
        with py7zr.SevenZipFile(cast("BinaryIO", stream)) as archive:
            if archive.needs_password():
                raise encrypted()
            entries = [e for e in archive.files if not (e.is_directory or e.is_socket)]
            declared = sum(entry.uncompressed for entry in entries)
            budget.spend(file.name, files=len(entries), size=declared)
            archive.extractall(factory=_Sink(spool, declared))
    except PasswordRequired as error:
        raise encrypted() from error
    except _DAMAGE as error:
        raise damaged(error) from error
    if spool.size != declared:
        raise damaged("it holds less than it declares")
    files, start = [], 0
    for entry in entries:
        size = entry.uncompressed
        if not (entry.is_symlink or entry.is_junction):
            files.append(File(file.name, entry.filename, size, spool.opener(start, size)))
        start += size
    return files


class _Sink(NullIO, WriterFactory):
    def __init__(self, spool: Spool, declared: int) -> None:
        self._spool = spool
        self._declared = declared

    def create(self, filename: str) -> Py7zIO:
        return self

    def write(self, data: bytes | bytearray) -> int:
        if self._spool.size + len(data) > self._declared:
            raise damaged("it holds more than it declares")
        self._spool.write(data)
        return len(data)
