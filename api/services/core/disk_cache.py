"""Large models kept on disk, so that a restart need not read the whole graph again."""

import hashlib
import os
import pickle
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from cradlegraph import compute, graph_model
from cradlegraph.api import services
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.files import written_whole

T = TypeVar("T")
_FILES_KEPT = 12


def _folder() -> Path:
    return settings.CACHE.get() / "systems"


@cache
def _code_version() -> str:
    """A model that other code built may have other numbers, or other classes."""
    digest = hashlib.blake2b(digest_size=8)
    for package in (services, compute, graph_model):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _path(database_id: str, variant: str) -> Path:
    return _folder() / f"{_prefix(database_id)}-{variant}-{_code_version()}.pickle"


def _prefix(database_id: str) -> str:
    return hashlib.blake2b(database_id.encode(), digest_size=12).hexdigest()


def load(database_id: str, variant: str, kind: type[T]) -> tuple[str, T] | None:
    """The model with the revisions that it was built from, if there is a whole one."""
    try:
        content = _path(database_id, variant).read_bytes()
        if hashlib.sha256(memoryview(content)[32:]).digest() != content[:32]:
            return None
        kept: tuple[str, T] = pickle.loads(memoryview(content)[32:])
    except (OSError, pickle.UnpicklingError, ImportError, AttributeError):
        return None
    return kept if isinstance(kept[1], kind) else None


def save(database_id: str, variant: str, basis: str, model: object) -> None:
    """A cache that cannot be written only costs time."""
    content = pickle.dumps((basis, model), pickle.HIGHEST_PROTOCOL)
    with suppress(OSError, CradlegraphError):
        _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with written_whole(_path(database_id, variant)) as partial:
            partial.touch(0o600)
            partial.write_bytes(hashlib.sha256(content).digest() + content)
        for old in sorted(_folder().glob("*.pickle"), key=os.path.getmtime)[:-_FILES_KEPT]:
            old.unlink()


def forget(database_id: str) -> None:
    with suppress(OSError):
        for path in _folder().glob(f"{_prefix(database_id)}-*"):
            path.unlink()
