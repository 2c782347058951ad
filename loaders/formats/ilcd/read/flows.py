"""Flow datasets."""

from collections.abc import Callable

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.read.quantities import reference_entry
from cradlegraph.loaders.formats.ilcd.supplements import FlowSupplement, overlay, read_supplement
from cradlegraph.loaders.formats.ilcd.vocabulary import FLOW_TYPES, FROM_ILCD
from cradlegraph.loaders.xml.node import Node

UNIT_ABSENT = "placeholder=unit"
_TYPES = {name.lower(): kind for name, kind in FLOW_TYPES.items()}


def unit_size(flow: Flow) -> float:
    """Returns how many of the reference unit make one `flow.unit`, such as "1000 kg"."""
    for first in flow.properties[:1]:
        if first.amount and flow.unit == unit_name(first):
            return first.amount * parse_unit(first.unit).conversion
    return parse_unit(flow.unit).conversion


def unit_name(reference: Property) -> str:
    if reference.unit and reference.amount not in (None, 0, 1):
        return f"{reference.amount:.15g} {reference.unit}"
    return reference.unit


def read_flow(root: Node, unit_of: Callable[[str], str]) -> tuple[Flow, bool]:
    """Returns the flow, and whether it was written only for a factor to point at."""
    log = root.log
    information = texts.at(root, "flowInformation/dataSetInformation")
    flow_id = texts.identity(information, "flow")
    name, local_names = texts.full_names(information.child("name"))
    log.dataset = f'flow "{name}" ({flow_id})'
    if not name:
        log.count("missing_identity", flow_id)
    reference, others = _properties(root, unit_of)
    kind, compartment = _kind(root, information)
    classifications = texts.classifications(information)
    if kind is FlowKind.ELEMENTARY and not compartment and classifications:
        compartment = classifications[0].path
    supplement = read_supplement(root, FlowSupplement) or FlowSupplement()
    unit = reference.unit if reference else ""
    flow = Flow(
        id=flow_id,
        name=name or flow_id,
        kind=kind,
        reference_unit=log.unit(unit, name).reference if unit else "",
        unit=unit_name(reference) if reference else "",
        compartment=compartment,
        direction=stated_direction(compartment),
        cas=cas_number(information.child("CASNumber").content()),
        formula=texts.text(information, "sumFormula"),
        description=texts.text(information, "generalComment"),
        synonyms=texts.synonyms(information),
        local_names=local_names,
        classifications=classifications,
        properties=(reference, *others) if reference else others,
        tags=() if unit else (UNIT_ABSENT,),
    )
    if flow.unit != unit:
        log.warn(
            "scaled_unit",
            f"Its reference property is not 1, so amounts are read as multiples of {flow.unit}.",
            f"If they are in {unit}, set the property's meanValue to 1.",
        )
    flow = overlay(flow, supplement.flow)
    return replace(flow, extras=(FROM_ILCD, *root.rest(), *flow.extras)), supplement.is_for_factors


def _kind(root: Node, information: Node) -> tuple[FlowKind, tuple[str, ...]]:
    stated = texts.at(root, "modellingAndValidation/LCIMethod/typeOfDataSet")
    categories = texts.at(information, "classificationInformation/elementaryFlowCategorization")
    if kind := _TYPES.get(stated.peek_content().lower()):
        stated.content()
    elif categories.children("category") and stated.peek_content().lower() != "other flow":
        kind = FlowKind.ELEMENTARY
    elif stated.peek_content().lower() != "other flow":
        root.log.warn(
            "unknown_flow_type",
            "The flow has no known type and no compartment, and is read as a product.",
            "Set its typeOfDataSet to Elementary flow, Product flow or Waste flow.",
        )
    if kind is FlowKind.ELEMENTARY:
        return kind, texts.levels(categories, "category")
    return kind or FlowKind.PRODUCT, ()


def _properties(
    root: Node, unit_of: Callable[[str], str]
) -> tuple[Property | None, tuple[Property, ...]]:
    nodes = root.child("flowProperties").detach("flowProperty")
    path = "flowInformation/quantitativeReference/referenceToReferenceFlowProperty"
    reference = reference_entry(nodes, texts.at(root, path).content())
    properties = {node: _property(node, unit_of) for node in nodes}
    return properties.pop(reference) if reference else None, tuple(properties.values())


def _property(node: Node, unit_of: Callable[[str], str]) -> Property:
    node.discard("dataSetInternalID")
    quantity_id, name = texts.reference(node.child("referenceToFlowPropertyDataSet"))
    return Property(
        name=name or quantity_id,
        amount=texts.number(node, "meanValue"),
        unit=unit_of(quantity_id),
        id=quantity_id,
        comment=texts.text(node, "generalComment"),
        extras=node.rest(),
    )
