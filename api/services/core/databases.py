"""Chooses a database by name, and checks new names."""

from cradlegraph.api.services.core.workspace import View
from cradlegraph.graph_model.errors import AmbiguousError, InvalidRequestError, NotFoundError
from cradlegraph.graph_model.store.revisions.view import DatabaseState
from cradlegraph.graph_model.wording import listed

__all__ = ["DatabaseState"]

_LONGEST_NAME = 100


def check_name(name: str, kind: str = "database") -> None:
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == name.strip()):
        raise InvalidRequestError(
            f"{name[:_LONGEST_NAME]!r} cannot name a {kind}. Use 1 to {_LONGEST_NAME} printable "
            "characters, with no space at either end."
        )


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
