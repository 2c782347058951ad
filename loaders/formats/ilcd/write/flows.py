"""Writes flows, with their flow properties and unit groups."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.xml.document import Element
from ..read.flows import REFERENCE_GROUPS, REFERENCE_QUANTITIES, Quantity, UnitGroup, read_flow
from ..supplements import SUPPLEMENT, FlowSupplement, encode
from ..texts import SEPARATOR
from ..vocabulary import FLOW_TYPES, FROM_ILCD, OPENLCA, Kind, unit_name, unit_size
from . import parts
from .builder import Builder

_GROUPS = {group.unit: group for group in REFERENCE_GROUPS.values()}
_USUAL = {
    REFERENCE_GROUPS[quantity.group_id].unit.replace("Item(s)", "item"): quantity
    for quantity in reversed(REFERENCE_QUANTITIES.values())
}
_TYPE = "modellingAndValidation/LCIMethod/typeOfDataSet"
_TYPE_NAMES = {kind: name for name, kind in FLOW_TYPES.items()}


@dataclass(frozen=True)
class FlowUnit:
    """The unit in which ILCD counts every amount of a flow."""

    name: str
    size: float
    # None for a flow with no unit. Its `id` is that of the dataset written for it.
    reference: Property | None = None
    unit_id: str = ""
    is_from_source: bool = False


class Units:
    """The flow properties and unit groups of an export, by ILCD's UUIDs where it has any."""

    def __init__(self) -> None:
        self._quantities: dict[str, Quantity] = {}
        self._groups: dict[str, UnitGroup] = {}
        self._flows: dict[str, FlowUnit] = {}

    def quantity(self, id: str, name: str, unit: str) -> Quantity:
        """Registers a flow property, which keeps its id unless that stands for another unit."""
        group = _GROUPS.get(unit) or UnitGroup(
            derived_id("ilcd unit group", unit),
            f"Units of {unit}",
            unit,
            {derived_id("ilcd unit", unit): (unit, 1.0)},
        )
        self._groups[group.id] = group
        id = parts.ilcd_uuid(id)
        existing = REFERENCE_QUANTITIES.get(id) or self._quantities.get(id)
        if not id or (existing and existing.group_id != group.id):
            id, existing = derived_id("ilcd flow property", name, unit), None
        return self._quantities.setdefault(id, existing or Quantity(id, name, group.id))

    def of(self, flow: Flow) -> FlowUnit:
        if flow.key not in self._flows:
            self._flows[flow.key] = self._choose_unit(flow)
        return self._flows[flow.key]

    def _choose_unit(self, flow: Flow) -> FlowUnit:
        if not flow.reference_unit:
            return FlowUnit("", 1.0)
        first = flow.properties[0] if flow.properties else Property("")
        is_from_source = bool(first.id and first.amount and flow.unit == unit_name(first))
        is_from_source &= parse_unit(first.unit).reference == flow.reference_unit
        if not is_from_source and (usual := _USUAL.get(flow.reference_unit)):
            first = Property(usual.name, 1.0, REFERENCE_GROUPS[usual.group_id].unit, usual.id)
        elif not is_from_source:
            first = Property(f"Amount in {flow.reference_unit}", 1.0, flow.reference_unit)
        quantity = self.quantity(first.id, first.name, first.unit)
        unit_id = next(iter(self._groups[quantity.group_id].units))
        reference = Property(first.name, first.amount, first.unit, quantity.id)
        size = unit_size(flow) if is_from_source else 1.0
        return FlowUnit(unit_name(first), size, reference, unit_id, is_from_source)

    def datasets(self, losses: Losses) -> Iterator[tuple[Kind, str, Element]]:
        for quantity in self._quantities.values():
            builder = Builder(Kind.PROPERTY.root, losses, f'flow property "{quantity.name}"')
            section = builder.at("flowPropertiesInformation")
            section.put("dataSetInformation/UUID", quantity.id)
            section.put("dataSetInformation/name", quantity.name)
            reference = section.at("quantitativeReference/referenceToReferenceUnitGroup")
            group = self._groups[quantity.group_id]
            reference.refer(Kind.UNIT_GROUP, group.id, group.name)
            parts.put_version(builder)
            yield Kind.PROPERTY, quantity.id, builder.root(Kind.PROPERTY)
        for group in self._groups.values():
            builder = Builder(Kind.UNIT_GROUP.root, losses, f'unit "{group.unit}"')
            section = builder.at("unitGroupInformation")
            section.put("dataSetInformation/UUID", group.id)
            section.put("dataSetInformation/name", group.name)
            section.put("quantitativeReference/referenceToReferenceUnit", 0)
            unit = builder.at("units/unit")
            unit.put("@dataSetInternalID", 0)
            unit.put("name", group.unit)
            unit.put("meanValue", 1.0)
            unit.extensions[f"{OPENLCA}unitId"] = next(iter(group.units))
            parts.put_version(builder)
            yield Kind.UNIT_GROUP, group.id, builder.root(Kind.UNIT_GROUP)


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
        builder.report(what, changes_results=True)
        return
    builder.put("flowInformation/quantitativeReference/referenceToReferenceFlowProperty", 0)
    scale = 1.0 if unit.is_from_source else 1 / unit_size(flow)
    written: dict[str, Property] = (
        {} if unit.is_from_source else {unit.reference.id: unit.reference}
    )
    for prop in flow.properties:
        if prop.amount is None or not prop.unit:
            builder.report("A flow property with no amount or unit is left out.")
            continue
        if prop.variable or prop.formula or prop.uncertainty or prop.pedigree:
            what = "The formulas and uncertainty of flow properties are left out."
            builder.report(what)
        quantity = units.quantity(prop.id, prop.name, prop.unit)
        written.setdefault(quantity.id, replace(prop, amount=prop.amount * scale))
    for number, (quantity_id, prop) in enumerate(written.items()):
        entry = builder.at("flowProperties").add("flowProperty")
        entry.put("@dataSetInternalID", number)
        entry.at("referenceToFlowPropertyDataSet").refer(Kind.PROPERTY, quantity_id, prop.name)
        entry.put("meanValue", prop.amount)
        entry.put("generalComment", prop.comment)
        if parts.restore_extras(entry, prop.extras, is_ilcd=FROM_ILCD in flow.extras):
            builder.report("Some extras of flow properties are left out.")
