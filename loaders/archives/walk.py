"""Yields every file under some paths, through any archives, which are known by their content."""

import os
import re
import stat
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.progress import SILENT, Advance, Progress
from cradlegraph.graph_model.records.problem import Problem
from ..common.problem_log import UnreadableError
from .file import DAMAGE, Budget, File, damaged, inaccessible
from .unpacking import Spool, is_compressed, is_tar, unpack_stream
from .zips import is_document, open_zip, zip_files

_ZIP = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
_UNSUPPORTED = {b"Rar!\x1a\x07": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_MAC_LITTER = re.compile(r"(^|/)(__MACOSX/|\._[^/]*$)")
_UNPACKING_SHARE = 0.2


def printable(name: str) -> str:
    """Replaces a name's bytes that are not UTF-8, which could be neither stored nor shown."""
    return name.encode(errors="replace").decode()


def list_files(path: Path, budget: Budget) -> Iterator[File | Problem]:
    """Yields the file itself, or every file under the folder, each named after `path` alone."""
    name = printable(path.name or path.resolve().name)
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError) as error:
        raise NotFoundError(f"There is no file or folder {path}. Check the path.") from error
    except OSError as error:
        yield inaccessible(error).problem(name)
        return
    if stat.S_ISDIR(status.st_mode):
        yield from _list_folder(path, name, budget)
    elif stat.S_ISREG(status.st_mode):
        budget.spend(name, files=1, size=status.st_size)
        yield File("", name, status.st_size, partial(_open, path), is_packed=False, is_named=True)
    else:
        raise InvalidRequestError(f"{path} is a pipe or device. Save it as a file and import that.")


def _list_folder(top: Path, name: str, budget: Budget) -> Iterator[File | Problem]:
    waiting = [(top, "")]
    visited: set[Path] = set()
    while waiting:
        path, inside = waiting.pop()
        try:
            status = path.stat()
            if stat.S_ISREG(status.st_mode):
                budget.spend(name, files=1, size=status.st_size)
                yield File(name, inside, status.st_size, partial(_open, path), is_packed=False)
            elif stat.S_ISDIR(status.st_mode) and (real := path.resolve()) not in visited:
                visited.add(real)  # Links may lead round in a circle.
                with os.scandir(path) as entries:
                    children = sorted((e.name for e in entries if e.name != ".git"), reverse=True)
                waiting += [(path / child, f"{inside}/{child}") for child in children]
        except OSError as error:
            yield inaccessible(error).problem(printable(name + inside))


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def walk(paths: Sequence[Path], progress: Progress = SILENT) -> Iterator[File | Problem]:
    """Yields the files of each path by name, with those of an archive in its place."""
    budget = Budget()
    distinct: dict[Path, Path] = {}
    for path in paths:
        distinct.setdefault(path.absolute(), path)
    listings = [list(list_files(path, budget)) for path in distinct.values()]
    files: list[File] = []
    for listing in listings:
        yield from (item for item in listing if isinstance(item, Problem))
        files += _name_and_sort([item for item in listing if isinstance(item, File)])
    total = sum(file.size for file in files)
    with progress.stage("Reading", total) as advance:
        yield from _walk(files, _Span(_Meter(advance), 0, total), budget, depth=0)


class _Meter:
    def __init__(self, advance: Advance) -> None:
        self._advance = advance
        self._position = 0

    def move_to(self, position: float) -> None:
        if (step := round(position) - self._position) > 0:
            self._position += step
            self._advance(step)


@dataclass(frozen=True)
class _Span:
    """The stretch of the progress bar that stands for one file. The bar counts bytes on disk."""

    meter: _Meter
    start: float
    length: float

    def part(self, start: float, length: float) -> "_Span":
        return _Span(self.meter, self.start + start * self.length, length * self.length)

    def report(self, share: float) -> None:
        self.meter.move_to(self.start + min(share, 1) * self.length)


def _name_and_sort(listed: list[File]) -> list[File]:
    """Sorts the files of an archive or folder, and gives them their full names and siblings."""
    siblings: dict[str, File] = {}
    files = []
    for file in listed:
        path = re.sub(r"^(\.?/)+", "", printable(file.path).replace("\\", "/"))
        if file.is_named or not _MAC_LITTER.search(path):
            name = f"{file.name}/{path}" if file.name else path
            siblings[path] = replace(file, name=name, path=path, siblings=siblings)
            files.append(siblings[path])
    return sorted(files, key=lambda file: file.path)


def _walk(files: list[File], span: _Span, budget: Budget, depth: int) -> Iterator[File | Problem]:
    total = sum(file.size for file in files) or 1
    bytes_read = 0
    for file in files:
        file_span = span.part(bytes_read / total, file.size / total)
        file.report = file_span.report
        with ExitStack() as stack:
            try:
                inner = _unpack(file, stack, budget, depth + 1)
            except UnreadableError as error:
                yield error.problem(file.name)
            else:
                if inner is None:
                    yield file
                else:
                    unpacking = 0 if file.head.startswith(_ZIP) else _UNPACKING_SHARE
                    rest = file_span.part(unpacking, 1 - unpacking)
                    yield from _walk(_name_and_sort(inner), rest, budget, depth + 1)
        file.forget_head()
        file_span.report(1)
        bytes_read += file.size


def _unpack(file: File, stack: ExitStack, budget: Budget, depth: int) -> list[File] | None:
    """Returns an archive's files, readable until the stack closes, or None for any other file."""
    head = file.head
    for magic, kind in _UNSUPPORTED.items():
        if head.startswith(magic):
            raise UnreadableError(
                "unsupported_archive",
                f"{kind} archives cannot be read.",
                "Unpack it and import the folder, or pack it as zip, 7z or tar.",
            )
    if not (head.startswith((*_ZIP, _SEVEN_ZIP)) or is_compressed(head) or is_tar(head)):
        return None
    try:
        stream = _open_seekable(file, stack)
        if head.startswith(_ZIP):
            archive = stack.enter_context(open_zip(stream))
            if is_document(archive):
                return None
            budget.admit_archive(file.name, file.size, depth)
            return zip_files(archive, file.name, budget)
        budget.admit_archive(file.name, file.size, depth)
        spool = Spool(lambda: file.report(_UNPACKING_SHARE * stream.tell() / max(file.size, 1)))
        stack.enter_context(closing(spool))
        if head.startswith(_SEVEN_ZIP):
            from .seven_zip import unpack_7z  # Slow to import.

            return unpack_7z(stream, file, spool, budget)
        return unpack_stream(stream, file, spool, budget)
    except DAMAGE as error:
        raise damaged(error) from error


def _open_seekable(file: File, stack: ExitStack) -> IO[bytes]:
    if not file.is_packed:
        return stack.enter_context(file.open())
    copy = stack.enter_context(closing(Spool()))
    for chunk in file.chunks():
        copy.write(chunk)
    copy.stream.seek(0)
    return copy.stream
