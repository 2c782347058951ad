"""Flows, as exchanges and master data describe them."""

from collections.abc import Hashable

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.record import Classification, Extra, derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.shared_records import FlowDescriptions
from cradlegraph.loaders.xml.node import Node
from .documentation import classifications

ELEMENTARY = "elementaryExchange"
INTERMEDIATE = "intermediateExchange"

_ATTRIBUTES = {
    kind: (f"{kind}Id", f"{kind}ContextId", "unitId", "unitContextId", "casNumber", "formula")
    for kind in (ELEMENTARY, INTERMEDIATE)
}
_CHILDREN = ("name", "unitName", "synonym", "compartment", "classification")


def flow_part(node: Node, kind: str) -> Node:
    return node.split(_ATTRIBUTES[kind], _CHILDREN)


class Flows:
    """The flows of one import, each read once."""

    def __init__(self) -> None:
        self._cache: dict[Hashable, tuple[Flow, tuple[Extra, ...], bool]] = {}
        self.descriptions = FlowDescriptions()

    def read(self, node: Node, kind: str) -> tuple[Flow, tuple[Extra, ...], bool]:
        """Returns the flow, the details that others contradict, and whether it is identified."""
        key = (kind, node.fingerprint(_ATTRIBUTES[kind], _CHILDREN))
        if cached := self._cache.get(key):
            node.skip(_ATTRIBUTES[kind], _CHILDREN)
            return cached
        part = flow_part(node, kind)
        id = part.get(f"{kind}Id")
        flow = read_flow(part, kind, id)
        is_identified = bool(id) and flow.name != id
        cached = self._cache[key] = flow, self.descriptions.differences(flow), is_identified
        return cached


def read_flow(node: Node, kind: str, id: str) -> Flow:
    name, local_names = node.names("name")
    unit = node.text("unitName")
    reference_unit = parse_unit(unit).reference
    place = node.child("compartment")
    compartment = tuple(filter(None, (place.text("compartment"), place.text("subcompartment"))))
    classes = classifications(node)
    product_kind = FlowKind.WASTE if says_waste(classes) else FlowKind.PRODUCT
    return Flow(
        id=id or derived_id(kind, name, *compartment, reference_unit),
        name=name or id,
        kind=FlowKind.ELEMENTARY if kind == ELEMENTARY else product_kind,
        reference_unit=reference_unit,
        unit=unit,
        compartment=compartment,
        direction=stated_direction(compartment) if kind == ELEMENTARY else None,
        cas=cas_number(node.get("casNumber")),
        formula=node.get("formula"),
        synonyms=node.texts("synonym"),
        local_names=local_names,
        classifications=classes,
        extras=node.rest(),
    )


def says_waste(classes: tuple[Classification, ...]) -> bool:
    return any(
        c.system.casefold() == "by-product classification" and c.path[0].casefold() == "waste"
        for c in classes
    )
