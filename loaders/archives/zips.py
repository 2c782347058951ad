"""Zip archives, read in place."""

import stat
import zipfile
from functools import partial
from typing import IO

from loaders.archives.budget import Budget
from loaders.archives.file import File, damaged, encrypted
from loaders.findings import UnreadableError

_DOCUMENT_MARKS = {"[Content_Types].xml", "mimetype"}


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(stream)
    except (ValueError, NotImplementedError) as error:
        raise damaged(error) from error


def is_document(archive: zipfile.ZipFile) -> bool:
    """Whether it is an Office or OpenDocument file, which is a zip only on the inside."""
    return not _DOCUMENT_MARKS.isdisjoint(archive.namelist())


def zip_files(archive: zipfile.ZipFile, name: str, budget: Budget) -> list[File]:
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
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
        return archive.open(entry)
    except NotImplementedError as error:
        raise UnreadableError(
            "unsupported_archive",
            f"It is packed in a way that cannot be read ({error}).",
            "Unpack the archive and import the folder.",
        ) from error
    except ValueError as error:
        raise damaged(error) from error
