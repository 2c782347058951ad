"""Keeps readers out of the graph for the moment in which a restore takes effect.

Neo4j commits a large transaction all or nothing, but shows it to readers piece by piece.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.locks import locked
from cradlegraph.graph_model.store.migrations import THE_FORMAT, refuse_newer

_LOCK = [" gate"]
_OPEN = f"{THE_FORMAT} REMOVE f.is_switching"
# A Cypher expression, for the query that reads the databases' states.
GATE = f"COLLECT {{ {THE_FORMAT} RETURN [f.version, f.is_switching] }}"


@contextmanager
def readers_waiting(graph: Graph) -> Iterator[None]:
    with locked(graph, _LOCK, SILENT, ""):
        graph.write(f"{THE_FORMAT} SET f.is_switching = true")
        yield
        graph.write(_OPEN)


def had_to_wait(graph: Graph, gate: list[tuple[int, bool | None]]) -> bool:
    """If so, what was read along with `gate` must be read again."""
    for version, is_switching in gate:
        refuse_newer(version)
        if is_switching:
            with locked(graph, _LOCK, SILENT, ""):
                graph.write(_OPEN)  # in case the restore died
            return True
    return False
