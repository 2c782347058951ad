"""Reading the graph as it stood at its published revisions.

Neo4j shows readers the batches of an unfinished write. So each node and link says in which
revisions it counts, and every read filters on that.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from graph_model.errors import ConflictError
from graph_model.store.graph import Graph, Rows

T = TypeVar("T")
ATTEMPTS = 5


def live(name: str, owner: str | None = None) -> str:
    """A Cypher condition: the node, or the relationship of node `owner`, counts in this view."""
    revision = f"$at[{owner or name}.database]"
    return f"({name}.since <= {revision} AND ({name}.until IS NULL OR {name}.until > {revision}))"


def scoped(name: str, label: str) -> str:
    """A Cypher clause that matches every live node of a label in `$database`."""
    return (
        f"MATCH ({name}:Cradlegraph:{label} {{database: $database}}) "
        f"WHERE {name}.key IS NOT NULL AND {live(name)}"
    )


@dataclass(frozen=True)
class DatabaseState:
    name: str
    revision: int
    incarnation: str  # tells a database from a deleted one of the same name
    stamp: str  # changes whenever data or results are published
    changed: str
    backgrounds: tuple[str, ...]
    edits: tuple[str, ...]  # for each of its last revisions, the process whose amount it changed


def _published(graph: Graph) -> dict[str, DatabaseState]:
    [(rows,)] = graph.read(
        """MATCH (d:Cradlegraph:Database) WHERE d.revision > 0 WITH d ORDER BY d.name
        RETURN collect([d.name, d.revision, d.incarnation, d.stamp, toString(d.changed),
            coalesce(d.backgrounds, []), coalesce(d.edits, [])])"""
    )
    return {
        row[0]: DatabaseState(row[0], row[1], row[2], row[3], row[4], (*row[5],), (*row[6],))
        for row in rows
    }


class View:
    """A writer's view also has its `staged` revisions, and the backgrounds that it has chosen."""

    def __init__(
        self,
        graph: Graph,
        staged: dict[str, int] | None = None,
        backgrounds: dict[str, tuple[str, ...]] | None = None,
    ) -> None:
        self.graph = graph
        self.databases = _published(graph)
        self.at = {name: state.revision for name, state in self.databases.items()} | (staged or {})
        self._backgrounds = {n: s.backgrounds for n, s in self.databases.items()} | (
            backgrounds or {}
        )
        self._read_from: set[str] = set()

    def backgrounds(self, database: str) -> tuple[str, ...]:
        return self._backgrounds.get(database, ())

    def dependents(self, database: str) -> list[str]:
        return [name for name, backgrounds in self._backgrounds.items() if database in backgrounds]

    def reach(self, database: str) -> list[str]:
        """The database, then every one that its supply chains can run into, nearest first."""
        found = [database]
        for name in found:
            found += [other for other in self.backgrounds(name) if other not in found]
        return found

    def basis(self, database: str) -> str:
        """Changes whenever a result of the database may have."""
        states = (self.databases[name] for name in self.reach(database))
        return " ".join(f"{state.incarnation}@{state.revision}" for state in states)

    def edits_since(self, database: str, basis: str) -> set[str] | None:
        """The processes whose amounts have changed since then. None if anything else has."""
        before = dict(part.split("@") for part in basis.split())
        states = [self.databases[name] for name in self.reach(database)]
        if list(before) != [state.incarnation for state in states]:
            return None
        edited: set[str] = set()
        for state in states:
            behind = state.revision - int(before[state.incarnation])
            if not 0 <= behind <= len(state.edits):
                return None
            edited.update(state.edits[len(state.edits) - behind :])
        return edited

    def read(self, query: str, /, database: str, **parameters: Any) -> Rows:
        self._read_from.update(self.reach(database))
        return self.graph.read(query, at=self.at, database=database, **parameters)

    def is_current(self) -> bool:
        """False if a newer revision may have cleared away part of what was read."""
        if not self._read_from:
            return True
        now = _published(self.graph)
        return all(now.get(name) == self.databases.get(name) for name in self._read_from)


def kept_changing() -> ConflictError:
    return ConflictError("The database kept changing while it was being read. Ask again.")


def consistently(graph: Graph, read: Callable[[View], T]) -> T:
    """Runs the reads, again if need be, until they all saw one revision."""
    for _ in range(ATTEMPTS):
        view = View(graph)
        try:
            answer = read(view)
        except Exception:
            if view.is_current():
                raise
        else:
            if view.is_current():
                return answer
    raise kept_changing()
