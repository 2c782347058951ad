"""Drafts. They are no part of a revision, so no result depends on one."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from typing import Any

import msgspec

from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.records.curation.drafts import Draft, DraftState, Proposal
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    RecordKind,
    kind_of,
)
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.locks import locked
from cradlegraph.graph_model.store.properties import Properties, from_properties, to_properties
from cradlegraph.graph_model.store.revisions.revision import Revision, batches
from cradlegraph.graph_model.store.revisions.view import DatabaseState, View
from cradlegraph.graph_model.store.unversioned.guard import write_unversioned

_ALL = 10**9  # Twice this still fits the 32 bits of a slice.
_HEAD = ", ".join(f".{name}" for name in Draft.__struct_fields__)
_PUT = """UNWIND $nodes AS node MERGE (n:Cradlegraph {uid: node.uid})
    WITH n, node, n.proposal AS kept
    SET n = node, n:Draft, n.proposal = coalesce(node.proposal, kept)"""
_OF_DATABASE = "MATCH (n:Cradlegraph) WHERE n.uid STARTS WITH $prefix"


def _uid(state: DatabaseState, id: str = "") -> str:
    return f"draft/{state.database_id}/{id}"


def draft_lock(graph: Graph, ids: Collection[str]) -> AbstractContextManager[Callable[[], object]]:
    """One change of a draft at a time. Take it before the database's lock, never after."""
    return locked(graph, [f" draft {id}" for id in ids], SILENT, "")


def drafts(
    view: View,
    database: str,
    states: Collection[DraftState],
    key: str | None = None,
    first: int = _ALL,
    offset: int = 0,
) -> tuple[list[Draft], int]:
    """A page of them, the last changed first, and how many there are."""
    [(heads, total)] = view.read(
        f"""{_OF_DATABASE} AND n.state IN $states AND ($key IS NULL OR n.key = $key)
        WITH n ORDER BY n.changed_at DESC, n.name, n.id WITH collect(n) AS nodes
        RETURN [n IN nodes[$offset..$offset + $first] | n {{{_HEAD}}}], size(nodes)""",
        database,
        prefix=_uid(view.databases[database]),
        states=[*map(str, states)],
        key=key,
        first=min(first, _ALL),
        offset=min(offset, _ALL),
    )
    return [from_properties(Draft, head) for head in heads], total


def databases_with(view: View, states: Collection[DraftState]) -> set[str]:
    """Whoever asks, so the caller must pass on only those whose drafts the viewer may see."""
    query = """MATCH (n:Cradlegraph) WHERE n.uid STARTS WITH 'draft/' AND n.state IN $states
        RETURN DISTINCT n.database"""
    return {row[0] for row in view.graph.read(query, states=[*map(str, states)])}


def draft(view: View, database: str, id: str) -> Draft | None:
    rows = _read(view, database, id, f"n {{{_HEAD}}}")
    return from_properties(Draft, rows[0][0]) if rows else None


def proposal(view: View, own: Draft) -> Proposal:
    [(text,)] = _read(view, own.database, own.id, "n.proposal")
    record, base, original, related = msgspec.json.decode(text)

    def decoded(kind: str, fields: Any) -> CuratedRecord:
        return msgspec.convert(fields, RECORD_TYPES[RecordKind(kind)])

    return Proposal(
        decoded(own.kind, record),
        base and decoded(own.kind, base),
        tuple(decoded(*pair) for pair in related),
        own.retires,
        own.merges,
        original and decoded(own.kind, original),
    )


def _read(view: View, database: str, id: str, what: str) -> Sequence[Any]:
    query = f"MATCH (n:Cradlegraph {{uid: $uid}}) RETURN {what}"
    return view.read(query, database, uid=_uid(view.databases[database], id))


def put_drafts(
    graph: Graph, state: DatabaseState, changed: Sequence[tuple[Draft, Proposal | None]]
) -> None:
    """Without a proposal, a draft keeps the one that it has."""
    for batch in batches(changed, 50):
        write_unversioned(graph, state, _PUT, nodes=[_node(state, *pair) for pair in batch])


def close_with(
    revision: Revision, state: DatabaseState, closed: Sequence[tuple[Draft, Proposal]]
) -> None:
    revision.on_publishing(_PUT, nodes=[_node(state, *pair) for pair in closed])


def _node(state: DatabaseState, own: Draft, proposed: Proposal | None) -> Properties:
    node = to_properties(own) | {"uid": _uid(state, own.id)}
    if proposed:
        related = [(kind_of(record), record) for record in proposed.related]
        parts = (proposed.record, proposed.base, proposed.original, related)
        node["proposal"] = msgspec.json.encode(parts).decode()
    return node


def locally_entered(view: View, database: str) -> list[tuple[RecordKind, str]]:
    """The kind and the key of each record that the editor added, and that no file would bring."""
    if database not in view.databases:
        return []
    query = f"""{_OF_DATABASE} AND n.state = 'published' AND n.is_new AND n.feed IS NULL
        RETURN DISTINCT n.kind, n.key"""
    rows = view.read(query, database, prefix=_uid(view.databases[database]))
    return [(RecordKind(kind), key) for kind, key in rows]
