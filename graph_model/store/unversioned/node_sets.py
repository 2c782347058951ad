"""Reads and writes single records through their neomodel classes.

neomodel's own `save()` and `nodes` use one connection for the whole Python process, do not retry,
and match a label such as `Account` whoever wrote it. So here neomodel checks and converts the
properties and builds the filters, and the caller's `run` sends the query. `neomodel.db` is never
touched, which leaves it to other programs, and lets any thread use any `Graph`.
"""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

import msgspec
from neomodel import NodeSet
from neomodel.sync_.match import QueryBuilder

from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.nodes.base import Cradlegraph, attribute_name, stored_properties
from cradlegraph.graph_model.records.record import R, Record
from ..graph import Graph
from ..properties import to_properties
from ..revisions.revision import THE_DATABASE
from ..revisions.view import DatabaseState

N = TypeVar("N", bound=Cradlegraph)
# Takes a query and its parameters as keywords, as `Graph.read` does.
Run = Callable[..., Any]


class _OurNodes(QueryBuilder):
    def build_label(self, ident: str, cls: Any) -> str:
        self._ast.match.append(f"({ident}:Cradlegraph)")
        return super().build_label(ident, cls)

    def clauses(self) -> tuple[str, dict[str, Any]]:
        """Returns Cypher that matches the nodes as `n`, and its parameters."""
        query = self.build_ast().build_query()
        return f"CALL () {{ {query} }} WITH {self._ast.return_clause} AS n", self._query_params


class Nodes(Generic[N]):
    """The nodes of one class that pass neomodel's `filters`, such as `account__uid=...`."""

    def __init__(self, run: Run, node_class: type[N], **filters: Any) -> None:
        self._run, self._class = run, node_class
        self._match, self._parameters = _OurNodes(NodeSet(node_class).filter(**filters)).clauses()

    def all(self, order_by: str = "n.uid", *, with_deferred: bool = False) -> list[N]:
        left_out = () if with_deferred else self._class.deferred
        names = (f".{name}" for name in stored_properties(self._class) if name not in left_out)
        query = f"{self._match} RETURN n {{{', '.join(names)}}} AS node ORDER BY {order_by}"
        return [self._class.from_stored(row[0]) for row in self._run(query, **self._parameters)]

    def first(self, *, with_deferred: bool = False) -> N | None:
        return next(iter(self.all(with_deferred=with_deferred)), None)

    def update(self, **values: Any) -> bool:
        """Sets these properties and no others. Returns whether there was any node."""
        declared = stored_properties(self._class)
        changes = {name: declared[name].deflate(value) for name, value in values.items()}
        query = f"{self._match} SET n += $changes RETURN n.uid"
        return bool(self._run(query, changes=changes, **self._parameters))

    def delete(self) -> None:
        self._run(f"{self._match} DETACH DELETE n", **self._parameters)


def uid_under(folder: str) -> dict[str, str]:
    """Returns filters for the uids that begin with `folder`, which ends with a slash.

    They are a range, since neomodel's `startswith` is a regular expression, which no index serves.
    """
    return {"uid__gte": folder, "uid__lt": folder.removesuffix("/") + chr(ord("/") + 1)}


def save(run: Run, node_class: type[N], nodes: Iterable[N]) -> None:
    """Creates or replaces the nodes by their uids, in one statement."""
    rows = [
        {
            name: value
            for name, value in node.to_stored().items()
            if value is not None or name not in node_class.deferred
        }
        for node in nodes
    ]
    query = f"""UNWIND $nodes AS node MERGE (n:Cradlegraph {{uid: node.uid}})
        SET n += node, n:{node_class.__label__}"""
    run(query, nodes=rows)


def node_of(node_class: type[N], record: Record, **others: Any) -> N:
    """Returns the record as a node, without the properties that a bulk write leaves out too."""
    stated = to_properties(record).keys() - node_class.not_stored
    return node_class(**{attribute_name(name): getattr(record, name) for name in stated} | others)


def record_of(record_type: type[R], node: Cradlegraph, **others: Any) -> R:
    """Returns the node's record. `others` are the fields that the node does not store."""
    values = {name: getattr(node, attribute_name(name)) for name in record_type.__struct_fields__}
    stated = {name: value for name, value in values.items() if value is not None}
    return msgspec.convert(stated | others, record_type)


def guarded_write(graph: Graph, state: DatabaseState) -> Run:
    """Returns a `run` that makes a change only if the database is still the same one.

    Scenarios, drafts and feeds take no lock on the database, so one statement checks and changes.
    """
    guard = f"{THE_DATABASE} WHERE d.revision > 0 AND d.incarnation = $database_id"
    scope = {"database": state.name, "database_id": state.database_id}

    def write(change: str, **parameters: Any) -> None:
        if not graph.write(f"{guard} {change} RETURN 1", **scope, **parameters):
            raise ConflictError(f'"{state.name}" was deleted or restored meanwhile. Try again.')

    return write
