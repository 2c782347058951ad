"""Records with nothing left out, for export."""

from collections.abc import Iterator, Sequence

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import R
from cradlegraph.graph_model.store.browsing import Node, list_page
from cradlegraph.graph_model.store.properties import from_properties
from cradlegraph.graph_model.store.revision import batches
from cradlegraph.graph_model.store.view import View


def all_of(view: View, database: str, kind: type[R]) -> list[Node[R]]:
    return list_page(view, database, kind, None, None).nodes


def all_within_reach(view: View, database: str, kind: type[R]) -> dict[str, R]:
    """By key, each from the nearest database that has it."""
    return {
        n.key: n.record for name in view.reach(database)[::-1] for n in all_of(view, name, kind)
    }


def whole_processes(
    view: View, database: str, uids: Sequence[str]
) -> Iterator[tuple[str, Process]]:
    flows: dict[str, Flow] = {}
    for batch in batches(uids, 200):
        rows = view.read(
            """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
            RETURN uid, properties(p),
                [(p)-[e:EXCHANGE]->(f) | [e.position, f.uid, properties(e)]]""",
            database,
            uids=batch,
        )
        missing = list({flow for *_, exchanges in rows for _, flow, _ in exchanges} - flows.keys())
        query = "UNWIND $uids AS uid MATCH (f:Cradlegraph {uid: uid}) RETURN uid, properties(f)"
        for uid, node in view.read(query, database, uids=missing):
            flows[uid] = from_properties(Flow, node)
        for uid, node, exchanges in rows:
            whole = tuple(
                from_properties(Exchange, stored, flow=flows[flow], amount=stored.get("amount"))
                for _, flow, stored in sorted(exchanges, key=lambda exchange: exchange[0])
            )
            yield uid, from_properties(Process, node, exchanges=whole)
