"""Sets a graph up with the constraints and indexes that the node classes declare."""

from collections.abc import Iterator

from ..progress import SILENT, Progress
from .graph import Graph
from .migrations import finished_version, format_version, migrate, steps_from


def prepare(graph: Graph, progress: Progress = SILENT) -> None:
    """Sets up an empty graph, migrates an older one, and refuses a newer one."""
    version = finished_version(graph)
    if version is None:
        _install(graph)
    elif version < format_version():
        migrate(graph, progress)


def _install(graph: Graph) -> None:
    for statement in _declared_schema():
        graph.write(statement)
    for _, step in steps_from(1):
        for statement in step.schema:
            graph.write(statement)
    graph.write(
        "MERGE (f:Cradlegraph {uid: 'format'}) ON CREATE SET f:GraphFormat, f.version = $version",
        version=format_version(),
    )


def _declared_schema() -> Iterator[str]:
    # Imported late, since every command comes through `prepare`, and few need neomodel.
    from ..nodes.base import Cradlegraph
    from ..nodes.catalogue import NODE_CLASSES

    # On the base label alone: a constraint on `Process` would bind other people's nodes too.
    on_every_node = "IF NOT EXISTS FOR (n:Cradlegraph)"
    for name in Cradlegraph.unique:
        yield f"CREATE CONSTRAINT cradlegraph_{name} {on_every_node} REQUIRE n.{name} IS UNIQUE"
    for name in Cradlegraph.indexed:
        yield f"CREATE INDEX cradlegraph_{name} {on_every_node} ON (n.{name})"
    for node_class in NODE_CLASSES:
        label = node_class.__label__
        for name in node_class.indexed_in_database:
            yield (
                f"CREATE INDEX cradlegraph_{label.lower()}_{name} IF NOT EXISTS "
                f"FOR (n:{label}) ON (n.database, n.{name})"
            )
