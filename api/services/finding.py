"""The process that a user means by a key, an id or a name."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from cradlegraph.api.services.browsing import Node, find_all, only
from cradlegraph.api.services.workspace import View
from cradlegraph.compute.columns import names
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.store.browsing import products_of

T = TypeVar("T")


def in_nearest(view: View, database: str, find: Callable[[str], T]) -> T:
    """What `find` gives for the database, or else for the nearest background that has it."""
    try:
        return find(database)
    except NotFoundError:
        for name in view.reach(database)[1:]:
            with suppress(NotFoundError):
                return find(name)
        raise


def find_within_reach(
    view: View, database: str, reference: str, product: str | None
) -> Node[Process]:
    return in_nearest(view, database, lambda name: find_process(view, name, reference, product))


def find_process(view: View, database: str, reference: str, product: str | None) -> Node[Process]:
    """EcoSpold 2 gives one activity id to a process for each product, so the product may decide."""
    found = find_all(view, database, Process, reference)
    # openLCA names a product system after its process.
    found = [node for node in found if node.record.type is not ProcessType.COMPOSITE] or found
    if len(found) > 1 and product is not None:
        products = {node.uid: products_of(view, database, node.uid) for node in found}
        for roles in ({Role.REFERENCE}, SUPPLYING_ROLES):
            if makers := [
                node
                for node in found
                if any(role in roles and names(product, flow) for role, flow in products[node.uid])
            ]:
                return only(makers, reference)
    return only(found, reference)
