"""Zip archives, read in place."""

import bz2
import copy
import io
import lzma
import stat
import zipfile
import zlib
from functools import partial
from typing import IO, TYPE_CHECKING

from ..common.problem_log import UnreadableError
from .file import Budget, File, damaged, encrypted

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_END_RECORD = 22
_DOCUMENT_MARKS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(stream)
    except (ValueError, NotImplementedError) as error:
        raise damaged(error) from error
    # zipfile does not notice when a garbled directory hides entries. Zip64 writes 0xFFFF here.
    stream.seek(-_END_RECORD - len(archive.comment), io.SEEK_END)
    end = stream.read(_END_RECORD)
    count = int.from_bytes(end[10:12], "little")
    if end.startswith(b"PK\x05\x06") and count not in (len(archive.infolist()) & 0xFFFF, 0xFFFF):
        raise damaged("its directory is garbled")
    return archive


def is_document(archive: zipfile.ZipFile) -> bool:
    """Whether it is an Office or OpenDocument file, which is a zip only on the inside."""
    return not _DOCUMENT_MARKS.isdisjoint(archive.namelist())


def zip_files(archive: zipfile.ZipFile, name: str, budget: Budget) -> list[File]:
    entries = [e for e in archive.infolist() if e.file_size or not e.filename.endswith(("/", "\\"))]
    # zipfile stops at the declared size, so an entry that understates it fails its checksum.
    budget.spend(name, files=len(entries), size=sum(entry.file_size for entry in entries))
    if entries and all(_is_encrypted(entry) for entry in entries):
        raise encrypted()
    return [
        File(name, entry.filename, entry.file_size, partial(_open, archive, entry))
        for entry in entries
        if not stat.S_ISLNK(entry.external_attr >> 16)
    ]


def _is_encrypted(entry: zipfile.ZipInfo) -> bool:
    return bool(entry.flag_bits & 1)


def _open(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if _is_encrypted(entry):
        raise encrypted()
    try:
        if entry.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
            return io.BufferedReader(_Bounded(archive, entry))
        return archive.open(entry)
    except NotImplementedError as error:
        raise UnreadableError(
            "unsupported_archive",
            f"It is packed in a way that cannot be read ({error}).",
            "Unpack the archive and import the folder.",
        ) from error
    except ValueError as error:
        raise damaged(error) from error


class _Bounded(io.RawIOBase):
    """Reads a bzip2 or LZMA entry up to its declared size. zipfile would expand it unchecked."""

    def __init__(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> None:
        stored = copy.copy(entry)
        stored.compress_type, stored.file_size = zipfile.ZIP_STORED, entry.compress_size
        del stored.CRC
        packed = archive.open(stored)
        is_bzip2 = entry.compress_type == zipfile.ZIP_BZIP2
        self._stream = bz2.open(packed) if is_bzip2 else _open_lzma(packed, entry)  # noqa: SIM115
        self._left, self._expected, self._checksum = entry.file_size, entry.CRC, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        data = self._stream.read(min(len(view), self._left))
        view[: len(data)] = data
        self._left -= len(data)
        self._checksum = zlib.crc32(data, self._checksum)
        if not (data and self._left) and self._checksum != self._expected:
            raise zipfile.BadZipFile("an entry fails its checksum")
        return len(data)


def _open_lzma(packed: IO[bytes], entry: zipfile.ZipInfo) -> lzma.LZMAFile:
    header = packed.read(9).ljust(9, b"\0")
    modes, size = header[4], int.from_bytes(header[5:], "little")
    size = min(size, max(entry.file_size, 4096))  # It may ask for a dictionary of 4 GB.
    options = {"lc": modes % 9, "lp": modes // 9 % 5, "pb": modes // 45, "dict_size": size}
    return lzma.LZMAFile(
        packed, format=lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA1, **options}]
    )
