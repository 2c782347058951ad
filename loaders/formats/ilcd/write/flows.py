"""Flows as datasets."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.formats.ilcd.read.flows import read_flow, unit_size
from cradlegraph.loaders.formats.ilcd.supplements import SUPPLEMENT, FlowSupplement, encode
from cradlegraph.loaders.formats.ilcd.texts import SEPARATOR
from cradlegraph.loaders.formats.ilcd.vocabulary import FLOW_TYPES, FROM_ILCD, Kind
from cradlegraph.loaders.formats.ilcd.write import parts
from cradlegraph.loaders.formats.ilcd.write.builder import Builder
from cradlegraph.loaders.formats.ilcd.write.units import Units
from cradlegraph.loaders.xml.document import Element

_TYPE = "modellingAndValidation/LCIMethod/typeOfDataSet"
_TYPE_NAMES = {kind: name for name, kind in FLOW_TYPES.items()}


def flow_element(
    flow: Flow, units: Units, losses: Losses, *, is_for_factors: bool = False
) -> Element:
    builder = Builder(Kind.FLOW.root, losses, f'flow "{flow.name}" ({flow.id})')
    information = builder.at("flowInformation/dataSetInformation")
    information.put("UUID", parts.ilcd_uuid(flow.id))
    parts.put_names(information.at("name"), flow.name, flow.local_names, flow.extras)
    information.put("synonyms", SEPARATOR.join(flow.synonyms))
    if flow.kind is FlowKind.ELEMENTARY:
        categories = information.at("classificationInformation/elementaryFlowCategorization")
        parts.put_levels(categories, "category", flow.compartment)
    parts.put_classifications(information, flow.classifications)
    information.put("CASNumber", flow.cas and flow.cas.zfill(11))
    information.put("sumFormula", flow.formula)
    information.put("generalComment", flow.description)
    _put_properties(builder, flow, units)
    is_other = flow.kind is FlowKind.PRODUCT and Extra(_TYPE, "Other flow") in flow.extras
    builder.put(_TYPE, "Other flow" if is_other else _TYPE_NAMES[flow.kind])
    extras = parts.finish(builder, flow.extras)
    element = builder.root(Kind.FLOW)

    read_back, _ = read_flow(parts.as_node(element), lambda quantity_id: "")
    bare = replace(flow, unit="", properties=(), extras=(), has_derived_id=False)
    rest = parts.unplaced(bare, read_back, "a flow's", builder)
    rest = replace(rest, id="", name="", extras=extras, has_derived_id=flow.has_derived_id)
    is_whole = rest == Flow("", "", flow.kind, flow.reference_unit)
    if text := encode(FlowSupplement(None if is_whole else rest, is_for_factors)):
        element.set(SUPPLEMENT, text)
    return element


def _put_properties(builder: Builder, flow: Flow, units: Units) -> None:
    unit = units.of(flow)
    if unit.reference is None:
        what = "A flow with no unit has no flow property, and other tools may leave it out."
        builder.losses.add(what, builder.label, changes_results=True)
        return
    builder.put("flowInformation/quantitativeReference/referenceToReferenceFlowProperty", 0)
    scale = 1.0 if unit.is_from_source else 1 / unit_size(flow)
    written: dict[str, Property] = (
        {} if unit.is_from_source else {unit.reference.id: unit.reference}
    )
    for prop in flow.properties:
        if prop.amount is None or not prop.unit:
            builder.losses.add("A flow property with no amount or unit is left out.", builder.label)
            continue
        if prop.variable or prop.formula or prop.uncertainty or prop.pedigree:
            what = "The formulas and uncertainty of flow properties are left out."
            builder.losses.add(what, builder.label)
        quantity = units.quantity(prop.id, prop.name, prop.unit)
        written.setdefault(quantity.id, replace(prop, amount=prop.amount * scale))
    for number, (quantity_id, prop) in enumerate(written.items()):
        entry = builder.at("flowProperties").add("flowProperty")
        entry.put("@dataSetInternalID", number)
        entry.at("referenceToFlowPropertyDataSet").refer(Kind.PROPERTY, quantity_id, prop.name)
        entry.put("meanValue", prop.amount)
        entry.put("generalComment", prop.comment)
        if parts.restore_extras(entry, prop.extras, is_ilcd=FROM_ILCD in flow.extras):
            builder.losses.add("Some extras of flow properties are left out.", builder.label)
