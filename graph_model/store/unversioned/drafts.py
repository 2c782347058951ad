"""Drafts. They are no part of a revision, so no result depends on one."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import msgspec

from cradlegraph.graph_model.nodes import unversioned as nodes
from cradlegraph.graph_model.records.curation.drafts import Draft, DraftState, Proposal
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    RecordKind,
    kind_of,
)
from ..graph import Graph
from ..locks import Confirm, locked
from ..properties import from_properties
from ..revisions.revision import Revision, batches
from ..revisions.view import DatabaseState, View
from . import node_sets
from .node_sets import Nodes

_ALL = 10**9  # Twice this still fits the 32 bits of a slice.
# Lists stay in Cypher: a feed can leave thousands of drafts, and Neo4j pages and counts at once.
_UNDER_PREFIX = "MATCH (n:Cradlegraph) WHERE n.uid STARTS WITH $prefix"
_RECORD_FIELDS = ", ".join(f".{name}" for name in Draft.__struct_fields__)


def _uid(state: DatabaseState, id: str = "") -> str:
    return f"draft/{state.database_id}/{id}"


def draft_lock(graph: Graph, ids: Collection[str]) -> AbstractContextManager[Confirm]:
    """Allows one change of a draft at a time. Take it before the database's lock, never after."""
    return locked(graph, [f" draft {id}" for id in ids])


def drafts(
    view: View,
    database: str,
    states: Collection[DraftState],
    key: str | None = None,
    first: int = _ALL,
    offset: int = 0,
) -> tuple[list[Draft], int]:
    """Returns a page of drafts, the last changed first, and how many there are."""
    [(page, total)] = view.read(
        f"""{_UNDER_PREFIX} AND n.state IN $states AND ($key IS NULL OR n.key = $key)
        WITH n ORDER BY n.changed_at DESC, n.name, n.id WITH collect(n) AS nodes
        RETURN [n IN nodes[$offset..$offset + $first] | n {{{_RECORD_FIELDS}}}], size(nodes)""",
        database,
        prefix=_uid(view.databases[database]),
        states=[*map(str, states)],
        key=key,
        first=min(first, _ALL),
        offset=min(offset, _ALL),
    )
    return [from_properties(Draft, properties) for properties in page], total


def databases_with(view: View, states: Collection[DraftState]) -> set[str]:
    """Returns every database with such drafts. The caller must check the viewer's access."""
    query = f"{_UNDER_PREFIX} AND n.state IN $states RETURN DISTINCT n.database"
    return {row[0] for row in view.graph.read(query, prefix="draft/", states=[*map(str, states)])}


def locally_entered(view: View, database: str) -> list[tuple[RecordKind, str]]:
    """Returns the kind and the key of each record that the editor added, and no file brings."""
    if database not in view.databases:
        return []
    query = f"""{_UNDER_PREFIX} AND n.state = 'published' AND n.is_new AND n.feed IS NULL
        RETURN DISTINCT n.kind, n.key"""
    rows = view.read(query, database, prefix=_uid(view.databases[database]))
    return [(RecordKind(kind), key) for kind, key in rows]


def _with_id(view: View, database: str, id: str) -> Nodes[nodes.Draft]:
    uid = _uid(view.databases[database], id)
    return Nodes(partial(view.read, database=database), nodes.Draft, uid=uid)


def draft(view: View, database: str, id: str) -> Draft | None:
    node = _with_id(view, database, id).first()
    return node_sets.record_of(Draft, node) if node else None


def proposal(view: View, draft: Draft) -> Proposal:
    [node] = _with_id(view, draft.database, draft.id).all(with_deferred=True)
    record, base, original, related = node.proposal

    def decode(kind: str, fields: Any) -> CuratedRecord:
        return msgspec.convert(fields, RECORD_TYPES[RecordKind(kind)])

    return Proposal(
        decode(draft.kind, record),
        base and decode(draft.kind, base),
        tuple(decode(kind, fields) for kind, fields in related),
        draft.retires,
        draft.merges,
        original and decode(draft.kind, original),
    )


def put_drafts(
    graph: Graph, state: DatabaseState, changed: Sequence[tuple[Draft, Proposal | None]]
) -> None:
    """Saves drafts. One that comes without a proposal keeps the one that it has."""
    write = node_sets.guarded_write(graph, state)
    for batch in batches(changed, 50):
        node_sets.save(write, nodes.Draft, [_node(state, *pair) for pair in batch])


def close_with(
    revision: Revision, state: DatabaseState, closed: Sequence[tuple[Draft, Proposal]]
) -> None:
    """Saves drafts in the transaction that publishes the revision."""
    node_sets.save(revision.on_publishing, nodes.Draft, [_node(state, *pair) for pair in closed])


def _node(state: DatabaseState, draft: Draft, proposed: Proposal | None) -> nodes.Draft:
    node = node_sets.node_of(nodes.Draft, draft, uid=_uid(state, draft.id))
    if proposed:
        related = [(kind_of(record), record) for record in proposed.related]
        node.proposal = [proposed.record, proposed.base, proposed.original, related]
    return node
