"""The files that lie on disk."""

import os
import stat
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.loaders.archives.file import Budget, File, inaccessible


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
