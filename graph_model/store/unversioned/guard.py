"""Writes what belongs to a database but to no revision: scenarios, drafts and feeds."""

from collections.abc import Callable
from typing import Any

from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.revisions.revision import THE_DATABASE
from cradlegraph.graph_model.store.revisions.view import DatabaseState


def guarded_write(graph: Graph, state: DatabaseState) -> Callable[..., None]:
    """Returns a function that runs a change only if the database is still the same one.

    These writes take no lock on the database, so the check is part of their statement.
    """
    guard = f"{THE_DATABASE} WHERE d.revision > 0 AND d.incarnation = $database_id"
    scope = {"database": state.name, "database_id": state.database_id}

    def write(change: str, **parameters: Any) -> None:
        if not graph.write(f"{guard} {change} RETURN 1", **scope, **parameters):
            raise ConflictError(f'"{state.name}" was deleted or restored meanwhile. Try again.')

    return write
