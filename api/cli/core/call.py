"""Opens a workspace, calls one service and closes it again."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar

from .terminal import TerminalProgress

if TYPE_CHECKING:
    from cradlegraph.api.services.core.workspace import View, Workspace

P = ParamSpec("P")
T = TypeVar("T")


@contextmanager
def workspace(*, resident: bool = False) -> "Iterator[Workspace]":
    from cradlegraph.api.services.core.workspace import open_workspace

    with open_workspace(TerminalProgress(), resident=resident) as opened:
        yield opened


def run(service: "Callable[Concatenate[Workspace, P], T]", *args: P.args, **kwargs: P.kwargs) -> T:
    with workspace() as opened:
        return service(opened, *args, **kwargs)


def read(service: "Callable[Concatenate[View, P], T]", *args: P.args, **kwargs: P.kwargs) -> T:
    with workspace() as opened:
        return opened.read(lambda view: service(view, *args, **kwargs))


def read_database(
    service: "Callable[Concatenate[View, str, P], T]",
    database: str | None,
    *args: P.args,
    **kwargs: P.kwargs,
) -> T:
    """Reads with a service that needs a database's name, where the user may have given none."""
    from cradlegraph.api.services.core.lookup import choose_database

    return read(lambda view: service(view, choose_database(view, database).name, *args, **kwargs))


def derive(
    service: "Callable[Concatenate[Workspace, View, P], T]", *args: P.args, **kwargs: P.kwargs
) -> T:
    """Reads with a service that also uses the workspace's cache, as for matrices and indexes."""
    with workspace() as opened:
        return opened.read(lambda view: service(opened, view, *args, **kwargs))
