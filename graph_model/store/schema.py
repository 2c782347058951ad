"""Sets a graph up with its constraints and indexes."""

from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.migrations import (
    finished_version,
    format_version,
    migrate,
    steps_from,
)

# neomodel makes no composite indexes.
_COMPOSITE_INDEXES = {
    "Process": ("key", "id"),
    "Flow": ("key", "id"),
    "Technology": ("key",),
    "Source": ("key",),
    "Actor": ("key",),
    "Location": ("key",),
    "Sector": ("key",),
    "ImpactMethod": ("key",),
    "ImpactCategory": ("key",),
    "MasterData": ("key",),
    "Parameter": ("key",),
    "QualitySystem": ("key",),
    "Calculation": ("allocation",),
}


def prepare(graph: Graph, progress: Progress = SILENT) -> None:
    """Sets up an empty graph, migrates an older one, and refuses a newer one."""
    version = finished_version(graph)
    if version is None:
        _install(graph)
    elif version < format_version():
        migrate(graph, progress)


def _install(graph: Graph) -> None:
    # neomodel is slow to import, and needed once in a graph's life.
    from cradlegraph.graph_model.nodes.base import Cradlegraph

    # The base class alone: a constraint on `Process` would bind other people's nodes too.
    declared = Cradlegraph.defined_properties(aliases=False, rels=False)
    for name, declaration in declared.items():
        if declaration.unique_index:
            graph.write(
                f"CREATE CONSTRAINT cradlegraph_{name} IF NOT EXISTS "
                f"FOR (n:Cradlegraph) REQUIRE n.{name} IS UNIQUE"
            )
        elif declaration.index:
            graph.write(
                f"CREATE INDEX cradlegraph_{name} IF NOT EXISTS FOR (n:Cradlegraph) ON (n.{name})"
            )
    for label, names in _COMPOSITE_INDEXES.items():
        for name in names:
            graph.write(
                f"CREATE INDEX cradlegraph_{label.lower()}_{name} IF NOT EXISTS "
                f"FOR (n:{label}) ON (n.database, n.{name})"
            )
    for _, step in steps_from(1):
        for statement in step.schema:
            graph.write(statement)
    graph.write(
        "MERGE (f:Cradlegraph {uid: 'format'}) ON CREATE SET f:GraphFormat, f.version = $version",
        version=format_version(),
    )
