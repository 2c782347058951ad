"""Writes of what belongs to a database but to no revision: scenarios, drafts and feeds."""

from typing import Any

from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.revisions.revision import THE_DATABASE
from cradlegraph.graph_model.store.revisions.view import DatabaseState


def write_unversioned(graph: Graph, state: DatabaseState, change: str, **parameters: Any) -> None:
    """These take no lock on the database, so they make sure that it is still the same one."""
    guard = f"{THE_DATABASE} WHERE d.revision > 0 AND d.incarnation = $incarnation"
    scope = {"database": state.name, "incarnation": state.database_id}
    if not graph.write(f"{guard} {change} RETURN 1", **scope, **parameters):
        raise ConflictError(f'"{state.name}" was deleted or restored meanwhile. Try again.')
