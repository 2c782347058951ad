"""Naming, listing and deleting databases."""

from cradlegraph.api.services.core import disk_cache
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.graph_model.errors import (
    AmbiguousError,
    ConflictError,
    InvalidRequestError,
    NotFoundError,
)
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.revisions.view import DatabaseState
from cradlegraph.graph_model.wording import listed

__all__ = ["DatabaseState"]

_LONGEST_NAME = 100


class Contents(Record, frozen=True):
    """How much a database holds."""

    processes: int
    """The number of processes."""
    exchanges: int
    """The number of their inputs and outputs."""
    flows: int
    """The number of flows."""
    technologies: int
    """The number of technologies."""
    sources: int
    """The number of sources."""
    impact_categories: int
    """The number of impact categories."""


def check_name(name: str, kind: str = "database") -> None:
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == name.strip()):
        raise InvalidRequestError(
            f"{name[:_LONGEST_NAME]!r} cannot name a {kind}. Use 1 to {_LONGEST_NAME} printable "
            "characters, with no space at either end."
        )


def list_databases(view: View) -> list[DatabaseState]:
    return list(view.databases.values())


def choose_database(view: View, name: str | None) -> DatabaseState:
    """Returns the database of that name or, with no name, the only one."""
    if name in view.databases:
        return view.databases[name]
    if not view.databases and not view.viewer.is_administrator:
        named = f' "{name}"' if name else ""
        raise NotFoundError(f"There is no database{named} for you. {view.viewer.remedy}.")
    if not view.databases:
        named = f' "{name}", nor any other' if name else ""
        remedy = "Load one with `cradlegraph import PATH --db NAME` or `cradlegraph demo`."
        raise NotFoundError(f"There is no database{named}. {remedy}")
    names = listed([f'"{other}"' for other in view.databases], 20)
    if name is not None:
        raise NotFoundError(f'There is no database "{name}". Choose from {names}.')
    if len(view.databases) > 1:
        raise AmbiguousError(f"There are several databases. Name one of {names}.")
    return next(iter(view.databases.values()))


def contents(view: View, database: str) -> Contents:
    counts = browsing.counts(view, database)
    labels = ("Process", "Exchange", "Flow", "Technology", "Source", "ImpactCategory")
    return Contents(*(counts.get(label, 0) for label in labels))


def delete_database(workspace: Workspace, name: str) -> None:
    state = choose_database(view := workspace.view(), name)
    view.require(state.name, Access.WRITE)
    workspace.require_administrator()
    with workspace.progress.stage("Deleting"), workspace.writing(name, relinks=True) as revision:
        view = workspace.view()
        direct = [d.database for d in revision.dependants if name in view.backgrounds(d.database)]
        if dependants := listed([f'"{other}"' for other in direct], 20):
            raise ConflictError(
                f'"{name}" was not deleted, because it is a background of {dependants}. '
                "Relink or delete that first."
            )
        revision.withdraw()
    disk_cache.forget(state.database_id)
