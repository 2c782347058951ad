"""Builds a backup's nodes under a label that no reader knows, then switches labels at once."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from cradlegraph.graph_model.errors import ConflictError, ServerError
from cradlegraph.graph_model.progress import Progress
from ..graph import Graph
from ..locks import database_of, global_lock
from ..migrations import THE_FORMAT, steps_from
from ..properties import new_uid
from ..revisions.revision import batches, send_overlapping
from ..revisions.view import View, readers_waiting
from .file_format import LEFT_OUT, Nodes, Relationships
from .reader import CheckedBackup

T = TypeVar("T")

STAGED, REPLACED = "CradlegraphStaged", "CradlegraphReplaced"
# Every node of the databases `$databases` or of none.
IN_DATABASES = f"""MATCH (n:Cradlegraph) WHERE coalesce({database_of("n")} IN $databases, true)
    AND NOT n:GraphFormat AND NOT coalesce(n.uid, '') STARTS WITH 'lock/'"""
_WORTH_KEEPING = f"NOT n:{'|'.join(LEFT_OUT)} AND NOT coalesce(n.uid, '') STARTS WITH 'lock/'"


@dataclass(frozen=True)
class Holdings:
    """What a restore would replace."""

    databases: list[str]
    accounts: int
    nodes: int


def holdings(graph: Graph) -> Holdings:
    [(accounts, nodes)] = graph.read(
        f"""MATCH (n:Cradlegraph) WHERE {_WORTH_KEEPING}
        RETURN count(CASE WHEN n:Account THEN 1 END), count(n)"""
    )
    return Holdings(list(View(graph).databases), accounts, nodes)


def restore(graph: Graph, backup: CheckedBackup, progress: Progress, *, replace: bool) -> list[str]:
    """Replaces the graph with a backup. Returns the ids of the databases that it replaced."""
    with global_lock(graph, progress, backup.owners) as lock:
        before = [d.database_id for d in View(graph).databases.values() if d.name in lock.databases]
        staging = _Staging(graph, lock.databases, replace)
        staging.commit(staging.refuse_loss)
        delete_restore_leftovers(graph, progress)
        try:
            staging.load(backup, progress)
            for version, step in steps_from(backup.header.version):
                if step.rewrite:
                    with progress.stage(f"Migrating to format version {version}: {step.title}"):
                        step.rewrite(graph, STAGED)
            with progress.stage("Switching over"), readers_waiting(graph):
                lock.confirm()
                staging.switch()
        finally:
            # If this fails too, the next backup or restore finds the leftovers.
            with suppress(ServerError, DriverError, Neo4jError):
                lock.confirm()
                delete_restore_leftovers(graph, progress)
    return before


def delete_restore_leftovers(graph: Graph, progress: Progress) -> None:
    """Deletes what a restore has replaced or left unfinished. The caller holds the global lock."""
    labels = f"{STAGED}|{REPLACED}"
    query = f"MATCH (n:{labels}) RETURN elementId(n), COUNT {{ (n)-->() }}"
    if not (leftovers := graph.read(query)):
        return
    each = f"UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id AND n:{labels}"
    with progress.stage("Clearing up", 2 * len(leftovers)) as advance:
        # Relationships go first and from their starts, since one flow can be the end of millions.
        ids, size = [], 0
        for position, (node, degree) in enumerate(leftovers, 1):
            ids.append(node)
            size += degree + 1
            if size >= 20_000 or position == len(leftovers):
                graph.write(f"{each} MATCH (n)-[r]->() DELETE r", ids=ids)
                advance(len(ids))
                ids, size = [], 0
        for rows in batches(leftovers, 500):
            graph.write(f"{each} DETACH DELETE n", ids=[row[0] for row in rows])
            advance(len(rows))


class _Staging:
    def __init__(self, graph: Graph, databases: list[str], replace: bool) -> None:
        self._graph, self._databases, self._replace = graph, databases, replace
        self._token = new_uid()
        # Good for the whole restore: whoever would delete one of these nodes needs our lock.
        self._element_ids: dict[str, str] = {}
        graph.write(f"{THE_FORMAT} SET f.restorer = $token", token=self._token)

    def commit(self, work: Callable[[neo4j.ManagedTransaction], T]) -> T:
        @neo4j.unit_of_work(timeout=0)
        def fenced(tx: neo4j.ManagedTransaction) -> T:
            # Locking first makes a successor wait for a dying restore's last batch.
            restorer = tx.run(f"{THE_FORMAT} SET f.uid = 'format' RETURN f.restorer").value()
            if restorer != [self._token]:
                raise ConflictError(
                    "Another restore took over after this one lost its lock. Run it again."
                )
            return work(tx)

        return self._graph.transact(fenced)

    def refuse_loss(self, tx: neo4j.ManagedTransaction) -> None:
        query = f"{IN_DATABASES} AND {_WORTH_KEEPING} RETURN 1 LIMIT 1"
        if not self._replace and tx.run(query, databases=self._databases).value():
            raise ConflictError(
                "The graph is not empty, and a restore replaces all of it. Nothing has been "
                "changed. Back it up if you need it, and restore with --yes."
            )

    def load(self, backup: CheckedBackup, progress: Progress) -> None:
        # Nothing that was derived before the restore is taken for the restored databases.
        renamed = {database.incarnation: new_uid() for database in backup.header.databases}
        expected = [backup.manifest.nodes, sum(backup.manifest.relationships.values())]
        with progress.stage("Restoring", sum(expected)) as advance:

            def counted() -> Iterator[Nodes | Relationships]:
                for batch in backup.batches(renamed):
                    yield batch
                    advance(len(batch.rows))

            send_overlapping(counted(), self._create)
        query = f"MATCH (n:{STAGED}) RETURN [count(n), sum(COUNT {{ (n)-->() }})]"
        if self.commit(lambda tx: tx.run(query).value()) != [expected]:
            raise ConflictError(
                "Neo4j does not hold exactly what it was sent, as happens when a connection "
                "breaks. Nothing has been changed. Run the restore again."
            )

    def _create(self, batch: Nodes | Relationships) -> None:
        """Stages a batch, whose labels or type the reader has found safe to put into Cypher."""
        if isinstance(batch, Nodes):
            labels = "".join(f":`{label}`" for label in batch.labels)
            query = f"""UNWIND $rows AS row CREATE (n:{STAGED}{labels}) SET n = row
                RETURN collect([n.uid, elementId(n)])"""
            [pairs] = self.commit(lambda tx: tx.run(query, rows=batch.rows).value())
            self._element_ids.update(pairs)
        else:
            ids = self._element_ids
            rows = [[ids[start], ids[end], properties] for start, end, properties in batch.rows]
            query = f"""UNWIND $rows AS row
                MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]
                CREATE (a)-[r:`{batch.type}`]->(b) SET r = row[2]"""
            self.commit(lambda tx: tx.run(query, rows=rows).consume())

    def switch(self) -> None:
        def work(tx: neo4j.ManagedTransaction) -> None:
            # The driver tries again if the answer to a commit is lost.
            if tx.run(f"{THE_FORMAT} RETURN f.restored").value() == [self._token]:
                return
            self.refuse_loss(tx)
            for query in (
                f"{IN_DATABASES} REMOVE n:Cradlegraph SET n:{REPLACED}",
                f"MATCH (d:{STAGED}:Database) SET d.stamp = randomUUID()",
                f"MATCH (n:{STAGED}) REMOVE n:{STAGED} SET n:Cradlegraph",
                f"{THE_FORMAT} SET f.restored = f.restorer",
            ):
                tx.run(query, databases=self._databases).consume()

        self.commit(work)
