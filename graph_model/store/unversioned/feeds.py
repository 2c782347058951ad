"""Feeds. A feed's source may hold secrets, so it is read apart and is in no record."""

from collections.abc import Callable
from contextlib import AbstractContextManager

import msgspec

from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.feed import Feed
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.locks import locked
from cradlegraph.graph_model.store.properties import Properties, from_properties, to_properties
from cradlegraph.graph_model.store.revisions.view import DatabaseState, View
from cradlegraph.graph_model.store.unversioned.guard import write_unversioned

# For each kind of record and each key, the digest of the last delivery that was dealt with.
Handled = dict[str, dict[str, str]]

_SHOWN = ", ".join(f".{name}" for name in Feed.__struct_fields__)


def _uid(state: DatabaseState, name: str = "") -> str:
    return f"feed/{state.database_id}/{name}"


def feed_lock(
    graph: Graph, state: DatabaseState, name: str
) -> AbstractContextManager[Callable[[], object]]:
    """One run or change of a feed at a time. Take it before the locks of its drafts."""
    return locked(graph, [f" {_uid(state, name)}"], SILENT, "")


def feeds(view: View, database: str) -> list[Feed]:
    rows = view.read(
        f"""MATCH (n:Cradlegraph) WHERE n.uid STARTS WITH $prefix
        RETURN n {{{_SHOWN}}} ORDER BY n.name""",
        database,
        prefix=_uid(view.databases[database]),
    )
    return [from_properties(Feed, row[0]) for row in rows]


def source_and_handled(view: View, feed: Feed) -> tuple[str, Handled]:
    view.require(feed.database, Access.ADMINISTER)
    [(source, handled)] = view.read(
        "MATCH (n:Cradlegraph {uid: $uid}) RETURN n.source, coalesce(n.handled, '{}')",
        feed.database,
        uid=_uid(view.databases[feed.database], feed.name),
    )
    return source, msgspec.json.decode(handled, type=Handled)


def put_feed(
    graph: Graph, state: DatabaseState, feed: Feed, source: str = "", handled: Handled | None = None
) -> None:
    """It keeps the source and the digests that it has, unless others are given."""
    node: Properties = to_properties(feed) | {"is_complete": feed.is_complete}
    if source:
        node["source"] = source
    if handled is not None:
        node["handled"] = msgspec.json.encode(handled).decode()
    merge = "MERGE (n:Cradlegraph {uid: $uid}) SET n += $node, n:Feed"
    write_unversioned(graph, state, merge, uid=_uid(state, feed.name), node=node)


def delete_feed(graph: Graph, state: DatabaseState, name: str) -> None:
    graph.write("MATCH (n:Cradlegraph {uid: $uid}) DELETE n", uid=_uid(state, name))
