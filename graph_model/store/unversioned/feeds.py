"""Feeds. A feed's source may hold secrets, so it is read apart and is in no record."""

from contextlib import AbstractContextManager
from functools import partial

from cradlegraph.graph_model.nodes import unversioned as nodes
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.feed import Feed
from ..graph import Graph
from ..locks import Confirm, locked
from ..revisions.view import DatabaseState, View
from . import node_sets
from .node_sets import Nodes

# For each kind of record and each key, the digest of the last delivery that was dealt with.
Handled = dict[str, dict[str, str]]


def _uid(state: DatabaseState, name: str = "") -> str:
    return f"feed/{state.database_id}/{name}"


def feed_lock(graph: Graph, state: DatabaseState, name: str) -> AbstractContextManager[Confirm]:
    """Allows one run or change of a feed at a time. Take it before the locks of its drafts."""
    return locked(graph, [f" {_uid(state, name)}"])


def feeds(view: View, database: str) -> list[Feed]:
    filters = node_sets.uid_under(_uid(view.databases[database]))
    matching = Nodes(partial(view.read, database=database), nodes.Feed, **filters)
    return [node_sets.record_of(Feed, node) for node in matching.all("n.name")]


def source_and_handled(view: View, feed: Feed) -> tuple[str, Handled]:
    view.require(feed.database, Access.ADMINISTER)
    uid = _uid(view.databases[feed.database], feed.name)
    matching = Nodes(partial(view.read, database=feed.database), nodes.Feed, uid=uid)
    [node] = matching.all(with_deferred=True)
    return node.source, node.handled or {}


def put_feed(
    graph: Graph, state: DatabaseState, feed: Feed, source: str = "", handled: Handled | None = None
) -> None:
    """Saves a feed, which keeps its source and its digests unless others are given."""
    uid = _uid(state, feed.name)
    node = node_sets.node_of(nodes.Feed, feed, uid=uid, source=source or None, handled=handled)
    node.is_complete = feed.is_complete  # stored even if it is false
    node_sets.save(node_sets.guarded_write(graph, state), nodes.Feed, [node])


def delete_feed(graph: Graph, state: DatabaseState, name: str) -> None:
    Nodes(graph.write, nodes.Feed, uid=_uid(state, name)).delete()
