"""One writer at a time for each database, who deletes afterwards what was not published."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

from neo4j.exceptions import DriverError, Neo4jError

from cradlegraph.graph_model.errors import ConflictError, ServerError
from cradlegraph.graph_model.progress import SILENT, Progress
from ..graph import Graph
from ..locks import Confirm, locked
from .revision import THE_DATABASE, Revision, batches
from .view import View

# Small enough for a batch of aggregated processes, with thousands of exchanges each.
_BATCH = 200
_OUTSIDE = "({0}.since > $published OR {0}.until <= $published)"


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


def collect_garbage(revision: Revision) -> None:
    # Asked afresh: a commit may have gone through although its answer was lost.
    [(published,)] = revision.commit((f"{THE_DATABASE} RETURN d.revision", {}))

    def change_matching(find: str, change: str, size: int = _BATCH) -> None:
        query = f"{find} RETURN collect(DISTINCT n.uid)"
        [(uids,)] = revision.commit((query, {"published": published}))
        change_in_batches(uids, change, size)

    def change_in_batches(all_uids: list[str], change: str, size: int) -> None:
        for uids in batches(all_uids, size):
            query = f"UNWIND $uids AS uid MATCH (n:Cradlegraph {{uid: uid}}) {change}"
            revision.commit((query, {"uids": uids, "published": published}))

    nodes = "MATCH (n:Cradlegraph {database: $database})"
    links = "MATCH (n)-[l:SUPPLIED_BY|CONTAINS]->()"
    calculations = "MATCH (c:Cradlegraph:Calculation {database: $database})"
    withdrawn = "WHERE NOT c.is_published OR $published = 0"
    change_matching(f"{calculations}<-[:PART_OF]-(n) {withdrawn}", "DETACH DELETE n", 2000)
    change_matching(f"{calculations} {withdrawn} WITH c AS n", "DETACH DELETE n")
    if not published:
        change_matching(f"{nodes} WHERE n:Scenario OR n:Draft OR n:Feed", "DELETE n")
    change_matching(
        f"{nodes} WHERE n:Process AND {_OUTSIDE.format('n')}",
        "CALL (n) { MATCH (n)-[:HAS_RESULT]->(r) DETACH DELETE r } DETACH DELETE n",
    )
    change_matching(f"{nodes} WHERE {_OUTSIDE.format('n')}", "DETACH DELETE n", 2000)
    change_matching(f"{nodes} WHERE n.until > $published", "REMOVE n.until", 10_000)
    settle = f"""CALL (n) {{ {links} WHERE {_OUTSIDE.format("l")} DELETE l }}
        {links} WHERE l.until IS NOT NULL REMOVE l.until"""
    if revision.found_leftovers or revision.changed:
        unsettled = "l.since > $published OR l.until IS NOT NULL"
        change_matching(f"{nodes} WHERE n:Process {links} WHERE {unsettled}", settle, 1000)
    else:  # All that was written is published, so there is no need to look at every link.
        change_in_batches(list(revision.unlinked), settle, 1000)


def release(revision: Revision) -> None:
    """Marks the database as clean, or removes it if it holds nothing."""
    revision.commit(
        (f"{THE_DATABASE} REMOVE d.writer", {}),
        (f"{THE_DATABASE} WHERE d.revision = 0 DELETE d", {}),
    )
