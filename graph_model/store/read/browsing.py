"""Reads for people: nodes by page, by reference and by relationship."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Generic

import msgspec

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Link
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.redaction import DOCUMENTED, documentation_of
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from ..graph import Rows
from ..properties import folded, from_properties
from ..revisions.view import View, live, scoped, supplying

# A place in a list: the lower-cased name, then the key.
Position = tuple[str, str]
ALL = 2**31  # as the size of a page
_SORT = "toLower(coalesce(n.name, n.title, ''))"


@dataclass(frozen=True)
class Node(Generic[R]):
    """A stored record. A process comes without its exchanges, a category without its factors."""

    database: str
    uid: str
    key: str
    record: R


@dataclass(frozen=True)
class Page(Generic[R]):
    nodes: list[Node[R]]
    total: int
    end: Position | None
    has_more: bool


@dataclass(frozen=True)
class StoredExchange:
    position: int
    record: Exchange
    flow: Node[Flow]
    link: Link | None
    provider: Node[Process] | None


class Related(Enum):
    """A Cypher pattern from a node `o` to the nodes `n` of a list."""

    PROVIDERS = f"(o)-[l:SUPPLIED_BY]->(n) WHERE {live('l', 'o')}"
    CONSUMERS = f"(o)<-[l:SUPPLIED_BY]-(n) WHERE {live('l', 'n')}"
    MEMBERS = f"(o)-[l:CONTAINS]->(n) WHERE {live('l', 'o')}"
    FLOW_PROVIDERS = f"(o)<-[e:EXCHANGE]-(n) WHERE {supplying('e')}"
    PRODUCTS = f"(o)-[e:EXCHANGE]->(n) WHERE {supplying('e')}"
    FLOW_CONSUMERS = f"(o)<-[e:EXCHANGE]-(n) WHERE NOT {supplying('e')}"
    REFERRERS = "(o)<-[:WITHIN*0..]-()<-[:USES|CITES|CREDITS|LOCATED_IN|CLASSIFIED_AS]-(n)"
    TECHNOLOGIES = "(o)-[:USES]->(n)"
    SOURCES = "(o)-[:CITES]->(n)"
    ACTORS = "(o)-[:CREDITS]->(n)"
    PLACE = "(o)-[:LOCATED_IN]->(n)"
    SECTORS = "(o)-[:CLASSIFIED_AS]->(n)"
    CATEGORIES = "(o)<-[:PART_OF]-(n)"


# What a process takes from whom is part of its inventory.
_OF_INVENTORIES = (Related.PROVIDERS, Related.CONSUMERS, Related.MEMBERS, Related.FLOW_CONSUMERS)


def _projection(kind: type[Record]) -> str:
    if kind is ImpactCategory:
        return "n {.uid, .database, .key, .method, .name, .unit, .id, .description, .extras}"
    return "properties(n)"


def _page_of_nodes(kind: type[Record]) -> str:
    """Returns Cypher for the page of `nodes` that follows `$after`, with one row too many."""
    return f"""UNWIND nodes AS n WITH n, {_SORT} AS name
        WHERE $after IS NULL OR name > $after[0] OR (name = $after[0] AND n.key > $after[1])
        WITH n, name ORDER BY name, n.key LIMIT $first + 1
        RETURN collect([name, {_projection(kind)}]) AS rows"""


def _read(view: View, kind: type[Record], query: str, database: str, **parameters: Any) -> Rows:
    read = view.read_documentation if kind in DOCUMENTED else view.read
    return read(query, database, **parameters)


def _node(view: View, kind: type[R], properties: dict[str, Any]) -> Node[R]:
    record = from_properties(kind, properties)
    if view.access(properties["database"]) < Access.NUMBERS:
        record = documentation_of(record)
    return Node(properties["database"], properties["uid"], properties["key"], record)


def _page(view: View, kind: type[R], total: int, rows: list[list[Any]], first: int) -> Page[R]:
    shown = rows[:first]
    end = (shown[-1][0], shown[-1][1]["key"]) if shown else None
    return Page([_node(view, kind, node) for _, node in shown], total, end, len(rows) > first)


def check_page_size(first: int) -> None:
    if first < 0:
        raise InvalidRequestError(f"A page cannot have {first} items. Ask for 0 or more.")
    settings.MAX_PAGE_SIZE.check(first, f"A page of {first:,}")


def list_page(
    view: View,
    database: str,
    kind: type[R],
    first: int | None,
    after: Position | None,
    containing: str = "",
    equal: dict[str, str] | None = None,
) -> Page[R]:
    """Returns a page of the records of one kind by name, or without `first` all of them."""
    if first is None:
        first = ALL
    else:
        check_page_size(first)
    query = f"""{scoped("n", kind.__name__)} AND {folded(_SORT)} CONTAINS {folded("$containing")}
            AND all(name IN keys($equal) WHERE n[name] = $equal[name])
        WITH collect(n) AS nodes
        CALL (nodes) {{ {_page_of_nodes(kind)} }} RETURN size(nodes), rows"""
    filters = {"containing": containing, "equal": equal or {}}
    [(total, rows)] = _read(view, kind, query, database, first=first, after=after, **filters)
    return _page(view, kind, total, rows, first)


def related(
    view: View,
    database: str,
    uids: Sequence[str],
    relation: Related,
    kind: type[R],
    first: int,
    after: Position | None,
) -> dict[str, Page[R]]:
    """Returns a page of related nodes for each of the uids, in one query."""
    if relation in _OF_INVENTORIES:
        view.require(database, Access.NUMBERS)
    query = f"""UNWIND $uids AS uid MATCH (o:Cradlegraph {{uid: uid}})
        CALL (o) {{
            MATCH {relation.value} WITH DISTINCT n WHERE {live("n")} RETURN collect(n) AS nodes
        }}
        CALL (nodes) {{ {_page_of_nodes(kind)} }} RETURN uid, size(nodes), rows"""
    rows = _read(view, kind, query, database, uids=uids, first=first, after=after)
    pages = {uid: _page(view, kind, total, nodes, first) for uid, total, nodes in rows}
    return {uid: pages.get(uid) or Page([], 0, None, False) for uid in uids}


def nodes(view: View, database: str, kind: type[R], uids: Sequence[str]) -> list[Node[R]]:
    query = f"UNWIND $uids AS uid MATCH (n:Cradlegraph {{uid: uid}}) RETURN {_projection(kind)}"
    rows = _read(view, kind, query, database, uids=uids) if uids else []
    return [_node(view, kind, row[0]) for row in rows]


def find(view: View, database: str, kind: type[R], reference: str) -> list[Node[R]]:
    """Returns the nodes with that key, else that id, else that name, else that name in any case."""
    for condition in (
        "n.key = $text",
        "n.id = $text",
        "n.name = $text",
        f"{folded('n.name')} = {folded('$text')} OR toLower(n.id) = toLower($text)",
    ):
        query = f"""{scoped("n", kind.__name__)} AND ({condition})
            RETURN {_projection(kind)} ORDER BY n.name, n.location, n.key"""
        if rows := _read(view, kind, query, database, text=reference):
            return [_node(view, kind, row[0]) for row in rows]
    return []


def exchanges_of(view: View, database: str, uids: Sequence[str]) -> dict[str, list[StoredExchange]]:
    rows = view.read(
        f"""UNWIND $uids AS uid MATCH (p:Cradlegraph {{uid: uid}})
        RETURN uid, [(p)-[e:EXCHANGE]->(f) | [properties(e), properties(f)]],
            [(p)-[l:SUPPLIED_BY]->(q) WHERE {live("l", "p")} | [properties(l), properties(q)]]""",
        database,
        uids=uids,
    )
    by_process: dict[str, list[StoredExchange]] = {uid: [] for uid in uids}
    for uid, exchanges, supplies in rows:
        links = {
            link["exchange"]: (_link(link, provider["uid"]), _node(view, Process, provider))
            for link, provider in supplies
        }
        for exchange, flow_node in sorted(exchanges, key=lambda pair: pair[0]["position"]):
            flow, position = _node(view, Flow, flow_node), exchange["position"]
            record = from_properties(
                Exchange, exchange, flow=flow.record, amount=exchange.get("amount")
            )
            link, provider = links.get(position, (None, None))
            by_process[uid].append(StoredExchange(position, record, flow, link, provider))
    return by_process


def products_of(view: View, database: str, uid: str) -> list[tuple[Role, Flow]]:
    """Returns what a process makes, which counts as documentation, unlike its other exchanges."""
    query = f"""MATCH (:Cradlegraph {{uid: $uid}})-[e:EXCHANGE]->(f) WHERE {supplying("e")}
        RETURN e.role, properties(f)"""
    rows = view.read_documentation(query, database, uid=uid)
    return [(Role(role), _node(view, Flow, flow).record) for role, flow in rows]


def _link(stored: dict[str, Any], provider: str) -> Link:
    fields = {"instead_of": "", "doubt": "", "provider": provider} | stored
    return msgspec.convert([fields[name] for name in Link.__struct_fields__], Link)


def counts(view: View, database: str) -> dict[str, int]:
    """Returns how many nodes of each label the database has, and how many exchanges."""
    rows = view.read_documentation(
        f"""MATCH (n:Cradlegraph {{database: $database}}) WHERE {live("n")}
        RETURN [label IN labels(n) WHERE label <> 'Cradlegraph'][0], count(n),
            sum(COUNT {{ (n)-[:EXCHANGE]->() }})""",
        database,
    )
    return {row[0]: row[1] for row in rows} | {"Exchange": sum(row[2] for row in rows)}
