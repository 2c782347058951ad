"""Locks that hold across processes and machines.

An open transaction is the lock, so Neo4j frees it when its holder dies.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from neo4j.exceptions import ClientError, DriverError, Neo4jError, TransientError

from ..progress import SILENT, Progress
from .graph import Graph

# No database's name begins with a space.
_WHOLE_GRAPH = " graph"
_TAKE = "UNWIND $names AS name MERGE (:Cradlegraph {uid: 'lock/' + name})"

Confirm = Callable[[], object]  # fails if the locks have been lost since they were taken


def database_of(node: str) -> str:
    """Returns Cypher for the name of the node's database, which is null if it has none."""
    return f"CASE WHEN {node}:Database THEN {node}.name ELSE {node}.database END"


@contextmanager
def locked(
    graph: Graph, names: Collection[str], progress: Progress = SILENT, waiting: str = ""
) -> Iterator[Confirm]:
    """Holds the locks of these names. A wait of over two seconds is reported as `waiting`."""
    ordered = sorted(names)  # Always in one order, so that two holders never wait for each other.
    with graph.session() as session:
        try:
            with session.begin_transaction(timeout=2) as attempt:
                attempt.run(_TAKE, names=ordered).consume()
                attempt.rollback()
        except (ClientError, TransientError):
            progress.note(waiting)
        tx = session.begin_transaction({"cradlegraph": min(names, default="")}, timeout=0)
        try:
            tx.run(_TAKE, names=ordered).consume()
            yield lambda: tx.run("RETURN 1").consume()
        finally:
            with suppress(DriverError, Neo4jError):
                tx.close()


@dataclass(frozen=True)
class GlobalLock:
    """The locks of all `databases`. A later one is not locked, but cannot link into these."""

    databases: list[str]
    confirm: Confirm


@contextmanager
def global_lock(
    graph: Graph, progress: Progress, also: Collection[str] = ()
) -> Iterator[GlobalLock]:
    """Holds off the writers of every database, and other backups, restores and migrations."""
    query = f"MATCH (n:Cradlegraph) RETURN collect(DISTINCT {database_of('n')})"
    waiting = "Waiting for other commands to finish writing"
    with ExitStack() as stack:
        names: set[str] = set()
        while (needed := {_WHOLE_GRAPH, *also, *graph.read(query)[0][0]}) - names:
            stack.close()
            names |= needed
            confirm = stack.enter_context(locked(graph, names, progress, waiting))
        yield GlobalLock(sorted(names - {_WHOLE_GRAPH}), confirm)
