"""The format version, constraints and indexes."""

from graph_model.errors import FormatVersionError
from graph_model.store.graph import Graph

FORMAT_VERSION = 1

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


def prepare(graph: Graph) -> None:
    """Sets up an empty graph, and refuses one that a newer Cradlegraph wrote."""
    rows = graph.read("MATCH (f:Cradlegraph:GraphFormat) RETURN f.version")
    if not rows:
        _install(graph)
    elif (version := rows[0][0]) != FORMAT_VERSION:
        raise FormatVersionError(
            f"The graph is in format version {version}, and this Cradlegraph reads version "
            f"{FORMAT_VERSION}. Upgrade Cradlegraph. Nothing has been changed."
        )


def _install(graph: Graph) -> None:
    # neomodel is slow to import, and needed once in a graph's life.
    from graph_model.nodes.base import Cradlegraph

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
    graph.write(
        "MERGE (f:Cradlegraph {uid: 'format'}) ON CREATE SET f:GraphFormat, f.version = $version",
        version=FORMAT_VERSION,
    )
