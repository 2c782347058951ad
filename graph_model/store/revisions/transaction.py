"""One writer at a time for each database, across processes and machines."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

from neo4j.exceptions import DriverError, Neo4jError

from cradlegraph.graph_model.errors import ConflictError, ServerError
from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.locks import Confirm, locked
from cradlegraph.graph_model.store.revisions.cleanup import collect_garbage, release
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.view import View


@contextmanager
def write_transaction(
    graph: Graph,
    database: str,
    progress: Progress = SILENT,
    *,
    relinks: bool = False,
    new_backgrounds: Collection[str] = (),
) -> Iterator[Revision]:
    """Waits to be the database's only writer. What is not published by the end is taken back.

    A write that `relinks` also gets a revision of each dependant, and locks its `new_backgrounds`.
    """

    def dependants() -> list[str]:
        return View(graph).dependants(database) if relinks else []

    if relinks:
        _clear_abandoned(graph, database, progress)
    with ExitStack() as stack:
        locks: dict[str, Confirm] = {}
        # Always in one order, so that two writers never wait for each other.
        while (needed := {database, *new_backgrounds, *dependants()}) - set(locks):
            stack.close()
            locks = {n: stack.enter_context(_lock(graph, n, progress)) for n in sorted(needed)}

        def begin(name: str) -> Revision:
            revision = Revision(graph, name, lambda: _confirm_locks(locks))
            return stack.enter_context(_cleaning_up(revision, progress))

        revision = begin(database)
        revision.dependants += map(begin, dependants())
        for dependant in revision.dependants:
            dependant.reason = "Linked again after a change in a background"
        yield revision


@contextmanager
def _cleaning_up(revision: Revision, progress: Progress) -> Iterator[Revision]:
    if revision.found_leftovers:
        progress.note("Clearing what an interrupted command left behind")
        collect_garbage(revision)
    try:
        yield revision
    except BaseException:
        # If this fails too, the next writer finds the leftovers.
        with suppress(ServerError, ConflictError):
            collect_garbage(revision)
            release(revision)
        raise
    try:
        if not revision.edited:  # An edit stages nothing.
            collect_garbage(revision)
        release(revision)
    except (ServerError, ConflictError):
        # The change is published, and must not be reported as failed.
        progress.note("The change is made, but the next write will have to clear the old data")


def _clear_abandoned(graph: Graph, except_in: str, progress: Progress) -> None:
    """Clears what a killed first import or deletion left, which no user can see or delete."""
    query = "MATCH (d:Cradlegraph:Database {revision: 0}) WHERE d.name <> $name RETURN d.name"
    unpublished = graph.read_latest(query, name=except_in)
    if not unpublished:
        return
    with suppress(ServerError, ConflictError):  # A later write tries again.
        # An import that is under way holds its lock, and must not be waited for.
        busy = graph.read_latest("SHOW TRANSACTIONS YIELD metaData RETURN metaData.cradlegraph")
        for name in {row[0] for row in unpublished} - {row[0] for row in busy}:
            with _lock(graph, name, progress), _cleaning_up(Revision(graph, name), progress):
                pass


def _lock(graph: Graph, database: str, progress: Progress) -> AbstractContextManager[Confirm]:
    waiting = f'Waiting for another command to finish writing to "{database}"'
    return locked(graph, [database], progress, waiting)


def _confirm_locks(locks: dict[str, Confirm]) -> None:
    for confirm in locks.values():
        try:
            confirm()
        except (DriverError, Neo4jError) as error:
            # It names no database, since a dependant may be private.
            raise ConflictError(
                "This command lost its lock, as happens when Neo4j restarts. "
                "Nothing was published. Run it again."
            ) from error
