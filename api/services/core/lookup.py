"""Finding and listing what is stored."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from textwrap import shorten
from typing import TypeVar

from cradlegraph.api.services.core.workspace import View
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import AmbiguousError, InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import R
from cradlegraph.graph_model.records.reference.flow import is_flow_named
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.read.browsing import (
    Node,
    Page,
    Position,
    Related,
    StoredExchange,
    check_page_size,
    exchanges_of,
    list_page,
    products_of,
)

__all__ = [
    "Node",
    "Page",
    "Position",
    "Related",
    "StoredExchange",
    "check_page_size",
    "exchanges_of",
    "list_page",
]

T = TypeVar("T")
_CANDIDATES_SHOWN, _SIMILAR_SHOWN = 100, 10


def reference_to(node: Node[Process]) -> ProcessReference:
    record = node.record
    return ProcessReference(record.id, record.name, record.location, record.key, node.database)


def related_pages(
    view: View,
    database: str,
    uids: Sequence[str],
    relation: Related,
    kind: type[R],
    first: int | None,
    after: Position | None,
) -> dict[str, Page[R]]:
    """Returns a page of related records for each uid or, without `first`, all of them."""
    if first is not None:
        check_page_size(first)
    size = browsing.ALL if first is None else first
    return browsing.related(view, database, uids, relation, kind, size, after)


def find_all(view: View, database: str, kind: type[R], reference: str) -> list[Node[R]]:
    """Returns the records with that key, id or name, and raises if there is none."""
    if nodes := browsing.find(view, database, kind, reference.strip()):
        return nodes
    message = f'"{database}" has no {kind.__name__.lower()} with the id or name "{reference}".'
    limit = min(_SIMILAR_SHOWN, int(settings.MAX_PAGE_SIZE.get()))
    similar = list_page(view, database, kind, limit, None, reference.strip())
    if similar.nodes:
        message += f" These names contain it:\n{_describe_candidates(similar.nodes, similar.total)}"
    else:
        message += " Check the spelling, or give a part of the name to see what there is."
    raise NotFoundError(message)


def only(nodes: list[Node[R]], reference: str) -> Node[R]:
    if len(nodes) > 1:
        raise AmbiguousError(
            f'"{reference}" fits {len(nodes):,} records. Name one by the first column:\n'
            + _describe_candidates(nodes, len(nodes))
        )
    return nodes[0]


def find_one(view: View, database: str, kind: type[R], reference: str) -> Node[R]:
    return only(find_all(view, database, kind, reference), reference)


def find_process_where(
    view: View, database: str, reference: str, fits: Callable[[Process], object], complaint: str
) -> Node[Process]:
    """Finds the one process of that name that `fits`. If none does, `complaint` says so."""
    nodes = [node for node in find_all(view, database, Process, reference) if fits(node.record)]
    if not nodes:
        raise InvalidRequestError(f'"{reference}" {complaint}')
    return only(nodes, reference)


def _describe_candidates(nodes: list[Node[R]], total: int) -> str:
    ids = [getattr(node.record, "id", "") for node in nodes]
    lines = []
    for node, record_id in zip(nodes[:_CANDIDATES_SHOWN], ids, strict=False):
        record = node.record
        name = getattr(record, "name", "") or getattr(record, "title", "")
        if isinstance(record, Process):
            # Regional datasets often differ in nothing but their text.
            text = record.description.geography.description or record.description.comment
            details = [record.location, shorten(text, 90, placeholder="...")]
            if record.description.time.start:
                details.insert(1, record.description.time.start[:4])
        else:
            details = ["/".join(getattr(record, "compartment", ()))]
        handle = record_id if record_id and ids.count(record_id) == 1 else node.key
        lines.append("  " + "  ".join(filter(None, (handle, name, *details))))
    if total > len(lines):
        lines.append(f"  and {total - len(lines):,} more")
    return "\n".join(lines)


def in_nearest(view: View, database: str, find: Callable[[str], T]) -> T:
    """Returns what `find` gives for the database, or else for the nearest background."""
    try:
        return find(database)
    except NotFoundError:
        for name in view.with_backgrounds(database)[1:]:
            with suppress(NotFoundError):
                return find(name)
        raise


def find_with_backgrounds(
    view: View, database: str, reference: str, product: str | None
) -> Node[Process]:
    return in_nearest(view, database, lambda name: find_process(view, name, reference, product))


def find_process(view: View, database: str, reference: str, product: str | None) -> Node[Process]:
    """Finds one process. The product may decide, since EcoSpold 2 gives all products one id."""
    nodes = find_all(view, database, Process, reference)
    # openLCA names a product system after its process.
    nodes = [node for node in nodes if node.record.type is not ProcessType.COMPOSITE] or nodes
    if len(nodes) > 1 and product is not None:
        products = {node.uid: products_of(view, database, node.uid) for node in nodes}
        for roles in ({Role.REFERENCE}, SUPPLYING_ROLES):
            if makers := [
                node
                for node in nodes
                if any(
                    role in roles and is_flow_named(product, flow)
                    for role, flow in products[node.uid]
                )
            ]:
                return only(makers, reference)
    return only(nodes, reference)
