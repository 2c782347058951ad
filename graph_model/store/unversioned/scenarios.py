"""Saved scenarios. They are no part of a revision, so saving one makes no result stale."""

from cradlegraph.graph_model.records.study.choices import Scenario
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.properties import from_properties, to_properties
from cradlegraph.graph_model.store.revisions.view import DatabaseState, View
from cradlegraph.graph_model.store.unversioned.guard import write_unversioned


def _uid(state: DatabaseState, name: str) -> str:
    return f"scenario/{state.database_id}/{name.strip().casefold()}"


def scenarios(view: View, database: str, name: str | None = None) -> list[Scenario]:
    """All of them, or the one of that name."""
    uid = _uid(view.databases[database], name or "")
    fits = "STARTS WITH" if name is None else "="
    query = f"""MATCH (s:Cradlegraph) WHERE s.uid {fits} $uid
        RETURN properties(s) ORDER BY toLower(s.name)"""
    return [from_properties(Scenario, row[0]) for row in view.read(query, database, uid=uid)]


def put_scenario(graph: Graph, state: DatabaseState, scenario: Scenario) -> None:
    node = to_properties(scenario) | {"uid": _uid(state, scenario.name), "database": state.name}
    merge = "MERGE (s:Cradlegraph {uid: $node.uid}) SET s = $node, s:Scenario"
    write_unversioned(graph, state, merge, node=node)


def delete_scenario(graph: Graph, state: DatabaseState, name: str) -> None:
    graph.write("MATCH (s:Cradlegraph {uid: $uid}) DELETE s", uid=_uid(state, name))
