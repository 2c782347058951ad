"""A backup or a restore takes the whole graph, so these tests borrow it from the others."""

import pytest

from cradlegraph.graph_model.store.migrations import format_version

VERSION = format_version()
OURS = "MATCH (n:Cradlegraph|CradlegraphStaged|CradlegraphReplaced) WHERE NOT n:GraphFormat"


@pytest.fixture(scope="module")
def borrowed(graph):
    """Other tests' nodes lose their label meanwhile, and so stand for a stranger's."""
    graph.write(f"{OURS} REMOVE n:Cradlegraph SET n:SetAside")
    count = "MATCH (n:SetAside) RETURN count(n), sum(COUNT { (n)-->() })"
    before = graph.read(count)
    yield
    after = graph.read(count)
    graph.write("MATCH (n:SetAside) REMOVE n:SetAside SET n:Cradlegraph")
    assert after == before


@pytest.fixture
def wipe(graph):
    return lambda: graph.write(f"{OURS} DETACH DELETE n")


@pytest.fixture
def own_graph(borrowed, graph, wipe):
    yield graph
    wipe()
    graph.write("MATCH (f:GraphFormat) SET f = {uid: 'format', version: $version}", version=VERSION)


@pytest.fixture
def everything(graph):
    """All nodes and relationships, as text in which each database id is its database's name."""

    def read():
        rows = graph.read(
            f"""{OURS} RETURN labels(n), properties(n),
            [(n)-[r]->(m) | [type(r), m.uid, properties(r)]]"""
        )
        lines = []
        for labels, node, outgoing in rows:
            node.pop("stamp", None)
            lines.append(repr((sorted(labels), sorted(node.items()))))
            lines += [
                repr((node["uid"], name, end, sorted(properties.items())))
                for name, end, properties in outgoing
            ]
        for labels, node, _ in rows:
            if "Database" in labels:
                lines = [line.replace(node["incarnation"], node["name"]) for line in lines]
        return sorted(lines)

    return read
