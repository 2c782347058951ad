"""One writer at a time for each database, across processes and machines."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from neo4j.exceptions import ClientError, DriverError, Neo4jError, TransientError

from graph_model.errors import ConflictError, ServerError
from graph_model.progress import SILENT, Progress
from graph_model.store.clearing import clear, release
from graph_model.store.graph import Graph
from graph_model.store.revision import Revision


@contextmanager
def writing(graph: Graph, database: str, progress: Progress = SILENT) -> Iterator[Revision]:
    """Waits to be the database's only writer. What is not published by the end is taken back."""
    with _lock(graph, database, progress):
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
