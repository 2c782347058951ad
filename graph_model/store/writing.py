"""One writer at a time for each database, across processes and machines."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress

from neo4j.exceptions import ClientError, DriverError, Neo4jError, TransientError

from graph_model.errors import ConflictError, ServerError
from graph_model.progress import SILENT, Progress
from graph_model.store.clearing import clear, release
from graph_model.store.graph import Graph
from graph_model.store.revision import Revision
from graph_model.store.view import View


@contextmanager
def writing(
    graph: Graph,
    database: str,
    progress: Progress = SILENT,
    *,
    relinking: Collection[str] | None = None,
) -> Iterator[Revision]:
    """Waits to be the database's only writer. What is not published by the end is taken back.

    A write that may change links gives `relinking`: the databases that are to become backgrounds.
    It then holds those still, and gets a revision of each database that links into this one.
    """

    def dependents() -> list[str]:
        return [] if relinking is None else View(graph).dependents(database)

    with ExitStack() as stack:
        held: set[str] = set()
        # Always in one order, so that two writers never wait for each other.
        while (needed := {database, *(relinking or ()), *dependents()}) - held:
            stack.close()
            held = needed
            for name in sorted(held):
                stack.enter_context(_lock(graph, name, progress))
        revision = stack.enter_context(_revision(graph, database, progress))
        for name in dependents():
            revision.dependents.append(stack.enter_context(_revision(graph, name, progress)))
        yield revision


@contextmanager
def _revision(graph: Graph, database: str, progress: Progress) -> Iterator[Revision]:
    revision = Revision(graph, database)
    if revision.found_leftovers:
        progress.note("Clearing what an interrupted command left behind")
        clear(revision)
    try:
        yield revision
    except BaseException:
        # If this fails too, the next writer finds the leftovers.
        with suppress(ServerError, ConflictError):
            clear(revision)
            release(revision)
        raise
    if not revision.edited:  # An edit stages nothing.
        clear(revision)
    release(revision)


@contextmanager
def _lock(graph: Graph, database: str, progress: Progress) -> Iterator[None]:
    # An open transaction is the lock, so Neo4j frees it when its holder dies.
    query = "MERGE (:Cradlegraph {uid: 'lock/' + $database})"
    with graph.session() as session:
        try:
            with session.begin_transaction(timeout=2) as attempt:
                attempt.run(query, database=database).consume()
                attempt.rollback()
        except (ClientError, TransientError):
            progress.note(f'Waiting for another command to finish writing to "{database}"')
        tx = session.begin_transaction(timeout=0)
        try:
            tx.run(query, database=database).consume()
            yield
        finally:
            with suppress(DriverError, Neo4jError):
                tx.close()
