"""Saved scenarios. They are no part of a revision, so saving one makes no result stale.

Every calculation imports this module, so neomodel is imported only where a scenario is used.
"""

from functools import partial

from cradlegraph.graph_model.records.study.choices import Scenario
from ..graph import Graph
from ..revisions.view import DatabaseState, View


def _uid(state: DatabaseState, name: str) -> str:
    return f"scenario/{state.database_id}/{name.strip().casefold()}"


def scenarios(view: View, database: str, name: str | None = None) -> list[Scenario]:
    """Returns all of a database's scenarios by name, or the one of that name."""
    from cradlegraph.graph_model.nodes import unversioned as nodes
    from .node_sets import Nodes, record_of, uid_under

    uid = _uid(view.databases[database], name or "")
    filters = uid_under(uid) if name is None else {"uid": uid}
    matching = Nodes(partial(view.read, database=database), nodes.Scenario, **filters)
    return [record_of(Scenario, node) for node in matching.all("toLower(n.name)")]


def put_scenario(graph: Graph, state: DatabaseState, scenario: Scenario) -> None:
    from cradlegraph.graph_model.nodes import unversioned as nodes
    from .node_sets import guarded_write, node_of, save

    node = node_of(nodes.Scenario, scenario, uid=_uid(state, scenario.name), database=state.name)
    save(guarded_write(graph, state), nodes.Scenario, [node])


def delete_scenario(graph: Graph, state: DatabaseState, name: str) -> None:
    from cradlegraph.graph_model.nodes import unversioned as nodes
    from .node_sets import Nodes

    Nodes(graph.write, nodes.Scenario, uid=_uid(state, name)).delete()
