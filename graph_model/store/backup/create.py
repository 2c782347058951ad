"""Writes one state of the whole graph to a backup, whatever kinds of node it has."""

from collections.abc import Iterable, Iterator
from importlib.metadata import version
from itertools import chain
from typing import IO, Any

import neo4j

from cradlegraph.graph_model import clock
from cradlegraph.graph_model.progress import Advance, Progress
from ..graph import Graph
from ..locks import global_lock
from ..migrations import format_version
from ..revisions.revision import Revision
from ..revisions.transaction import collect_garbage, release
from ..revisions.view import View, concurrent_change_error
from . import file_format
from .file_format import Header, Node, Relationship
from .restore import IN_DATABASES, delete_restore_leftovers

_SAVED = f"{IN_DATABASES} AND NOT n:{'|'.join(file_format.LEFT_OUT)}"
# What only a database's writer changes. The rest, such as scenarios and accounts, takes no lock.
_LOCKED = "(n.database IS NOT NULL AND (n.since IS NOT NULL OR n:Result OR n:Calculation))"
_OUTGOING = "[(n)-[r]->(other:Cradlegraph) | [type(r), other.uid, properties(r)]]"
_ATTEMPTS = 20


def back_up(graph: Graph, file: IO[bytes], progress: Progress) -> None:
    with global_lock(graph, progress) as lock:
        View(graph)  # refuses a graph that was migrated while this waited
        _clear_leftovers(graph, lock.databases, progress)
        unlocked_nodes, unlocked_relationships = _read_unlocked(graph, lock.databases)
        match_locked = f"{_SAVED} AND {_LOCKED} RETURN"
        [(count,)] = graph.read(f"{match_locked} count(n)", databases=lock.databases)

        def rows(columns: str, advance: Advance) -> Iterator[neo4j.Record]:
            with graph.session(neo4j.READ_ACCESS) as session:
                query = neo4j.Query(f"{match_locked} {columns}", timeout=0)
                for row in session.run(query, databases=lock.databases):
                    advance(1)
                    yield row

        with progress.stage("Backing up", 2 * count) as advance:
            nodes = ((row[0], row[1]) for row in rows("labels(n), properties(n)", advance))
            relationships = _relationships(rows(f"n.uid, {_OUTGOING}", advance))
            all_nodes = chain(unlocked_nodes, nodes)
            all_relationships = chain(unlocked_relationships, relationships)
            file_format.write_backup(file, _header(unlocked_nodes), all_nodes, all_relationships)
        lock.confirm()


def _clear_leftovers(graph: Graph, databases: list[str], progress: Progress) -> None:
    delete_restore_leftovers(graph, progress)
    query = """MATCH (d:Cradlegraph:Database) WHERE d.name IN $databases
        AND (d.writer IS NOT NULL OR d.revision = 0) RETURN d.name"""
    for (name,) in graph.read(query, databases=databases):
        progress.note(f'Clearing what an interrupted command left behind in "{name}"')
        revision = Revision(graph, name)
        collect_garbage(revision)
        release(revision)


def _read_unlocked(graph: Graph, databases: list[str]) -> tuple[list[Node], list[Relationship]]:
    """Reads what no lock protects until two readings agree, and so are of one moment."""
    query = f"""{_SAVED} AND NOT {_LOCKED}
        RETURN n.uid, {_OUTGOING}, labels(n), properties(n) ORDER BY n.uid"""
    before = None
    for _ in range(_ATTEMPTS):
        rows = graph.read(query, databases=databases)
        nodes = [(row[2], row[3]) for row in rows]
        relationships = list(_relationships(rows))
        # In their portable form, since NaN differs from itself.
        now = [(item[:-1], file_format.portable(item[-1])) for item in (*nodes, *relationships)]
        if now == before:
            return nodes, relationships
        before = now
    raise concurrent_change_error()


def _relationships(rows: Iterable[Any]) -> Iterator[Relationship]:
    for row in rows:
        start = row[0]
        for name, end, properties in row[1]:
            yield name, start, end, properties


def _header(nodes: list[Node]) -> Header:
    databases = [
        file_format.SavedDatabase(node["name"], node["revision"], node["incarnation"])
        for labels, node in nodes
        if "Database" in labels
    ]
    databases.sort(key=lambda database: database.name)
    return Header(format_version(), clock.now(), version("cradlegraph"), databases)
