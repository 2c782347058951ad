"""Flows, with the flow properties and unit groups that they need."""

from dataclasses import dataclass
from functools import cache

from msgspec.structs import replace
from olca_schema import units as reference_data  # type: ignore[import-untyped]

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.identifiers import as_uuid
from ..entity import Json
from ..extension import differences
from ..vocabulary import FLOW_TYPES, REFERENCE_PROPERTY
from .archive import Archive, code_of, ref, restore_extras

# The units of openLCA's reference data that every release defines exactly, reference unit first.
# On import a user's own definitions prevail, and older ones have 0.02 m3 to the cubic foot.
_EXACT_UNITS = {
    "kg": ("kg", "g", "mg", "ug", "t", "kt"),
    "MJ": ("MJ", "J", "kJ", "GJ", "TJ", "Wh", "kWh", "MWh"),
    "m": ("m", "mm", "cm", "km"),
    "m2": ("m2", "cm2", "ha", "km2"),
    "m3": ("m3", "ml", "l"),
    "h": ("d", "h", "a"),
    "kBq": ("kBq", "Bq"),
    "item": ("Item(s)",),
    "t*km": ("t*km", "kg*km"),
    "m2*a": ("m2*a", "ha*a"),
    "item*km": ("Items*km",),
    **{unit: (unit,) for unit in ("p*km", "v*km", "m*a", "m3*a", "kg*a", "EUR 2000")},
}
_NO_UNIT = "unspecified"
_KEYS: dict[str, type] = {
    "version": str,
    "lastChange": str,
    "location": str,
    "isInfrastructureFlow": bool,
}


@dataclass(frozen=True)
class Unit:
    id: str
    name: str
    conversion: float  # to our reference unit, which need not be the group's

    @property
    def ref(self) -> Json:
        return ref("Unit", self.id, self.name)


@dataclass(frozen=True)
class Quantity:
    """A unit group, and its usual flow property."""

    group: Json
    usual: Json
    units: tuple[Unit, ...]

    def unit(self, conversion: float) -> Unit:
        """Returns the unit of that size, or else one of our reference unit's size."""
        return min(self.units, key=lambda u: (u.conversion != conversion, u.conversion != 1))


@cache
def quantity_of(reference_unit: str) -> Quantity:
    if names := _EXACT_UNITS.get(reference_unit):
        group, usual = reference_data.group_ref(names[0]), reference_data.property_ref(names[0])
        units = (Unit(reference_data.unit_ref(n).id, n, parse_unit(n).conversion) for n in names)
        return Quantity(
            ref("UnitGroup", group.id, group.name),
            ref("FlowProperty", usual.id, usual.name),
            tuple(units),
        )
    name = reference_unit or _NO_UNIT
    return Quantity(
        ref("UnitGroup", derived_id("UnitGroup", name), f"Units of {name}"),
        ref("FlowProperty", derived_id("FlowProperty", name), f"Amount in {name}"),
        (Unit(derived_id("Unit", name), name, 1.0),),
    )


def levels(path: tuple[str, ...]) -> tuple[str, ...]:
    """Returns a category as it is read back, since a slash always separates."""
    return tuple(filter(None, (part.strip() for part in "/".join(path).split("/"))))


@dataclass(frozen=True)
class WrittenFlow:
    flow: Flow
    ref: Json
    flow_property: Json

    @property
    def quantity(self) -> Quantity:
        return quantity_of(self.flow.reference_unit)


class FlowWriter:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._written: dict[str, WrittenFlow] = {}
        self._property_units = {quantity_of(unit).usual["@id"]: unit for unit in _EXACT_UNITS}

    def find(self, id: str) -> WrittenFlow | None:
        return self._written.get(id)

    def flow_property(self, reference_unit: str, original: Property | None = None) -> Json:
        """Writes a flow property. A source's keeps its id, unless that is another quantity's."""
        quantity = quantity_of(reference_unit)
        base = quantity.units[0].conversion
        if not self._archive.has("UnitGroup", quantity.group["@id"]):
            units = [
                {
                    **unit.ref,
                    "conversionFactor": unit.conversion / base,
                    "isRefUnit": unit is quantity.units[0],
                }
                for unit in quantity.units
            ]
            content = {**quantity.group, "defaultFlowProperty": quantity.usual, "units": units}
            self._archive.add("UnitGroup", quantity.group["@id"], content)
            self._add_property(quantity.usual["@id"], quantity.usual["name"], reference_unit)
        if original is None:
            return quantity.usual
        id = as_uuid(original.id, original.name, reference_unit)
        if self._property_units.setdefault(id, reference_unit) != reference_unit:
            id = derived_id(id, reference_unit)
        if id == quantity.usual["@id"]:
            return quantity.usual
        return self._add_property(id, original.name or id, reference_unit)

    def _add_property(self, id: str, name: str, reference_unit: str) -> Json:
        kind = "ECONOMIC" if reference_unit.startswith(("EUR", "USD")) else "PHYSICAL"
        content = {
            "name": name,
            "flowPropertyType": f"{kind}_QUANTITY",
            "unitGroup": quantity_of(reference_unit).group,
        }
        return self._archive.add("FlowProperty", id, content)

    def _properties(self, flow: Flow) -> list[Property]:
        """Returns the properties as in openLCA: each in its group's unit, for one of the flow's."""
        unit, flow_unit = quantity_of(flow.reference_unit).units[0], parse_unit(flow.unit)
        marked = (p for p in flow.properties if p.comment == REFERENCE_PROPERTY)
        reference = next((p for p in marked if parse_unit(p.unit) == flow_unit), None)
        first = self.flow_property(flow.reference_unit, reference)
        properties = {
            first["@id"]: Property(
                first["name"], 1.0, unit.name, first["@id"], comment=REFERENCE_PROPERTY
            )
        }
        for other in flow.properties:
            if other.amount and other.unit and flow_unit.reference == flow.reference_unit:
                parsed = parse_unit(other.unit)
                base = quantity_of(parsed.reference).units[0]
                amount = other.amount * (parsed.conversion / base.conversion)
                amount *= unit.conversion / flow_unit.conversion
                written = self.flow_property(parsed.reference, other)
                id = written["@id"]
                properties.setdefault(id, Property(written["name"], amount, base.name, id))
        return list(properties.values())

    def write(self, flow: Flow) -> WrittenFlow:
        if flow.id in self._written:
            return self._written[flow.id]
        is_elementary = flow.kind is FlowKind.ELEMENTARY
        class_path = next((classified.path for classified in flow.classifications), ())
        path = levels(flow.compartment if is_elementary else class_path)
        properties = self._properties(flow)
        native, extras = restore_extras(flow.extras, _KEYS)
        synonyms = tuple(synonym for synonym in flow.synonyms if ";" not in synonym)
        content = {
            "name": flow.name or flow.id,
            "category": "/".join(path),
            "description": flow.description,
            "tags": flow.tags,
            "flowType": code_of(FLOW_TYPES, flow.kind),
            "cas": flow.cas,
            "formula": flow.formula,
            "synonyms": "; ".join(synonyms),
            **native,
            "location": self._archive.location(native.get("location", "")),
            "flowProperties": [
                {
                    "flowProperty": ref("FlowProperty", quantity.id, quantity.name),
                    "conversionFactor": quantity.amount,
                    "isRefFlowProperty": quantity is properties[0],
                }
                for quantity in properties
            ],
        }
        unit = properties[0].unit
        read_back = Flow(
            flow.id,
            content["name"],
            flow.kind,
            parse_unit(unit).reference,
            unit,
            compartment=path if is_elementary else (),
            direction=stated_direction(path) if is_elementary else None,
            cas=flow.cas,
            formula=flow.formula,
            description=flow.description,
            synonyms=synonyms,
            classifications=(classification(path),) if path and not is_elementary else (),
            properties=tuple(properties),
            tags=flow.tags,
        )
        additions = differences(replace(flow, extras=extras), read_back)
        if additions.keys() & {"unspsc", "land_cover", "local_names", "nomenclature", "extras"}:
            self._archive.report_hidden("What openLCA has no field for in a flow", f'"{flow.name}"')
        pointer = self._archive.add("Flow", flow.id, content, additions)
        pointer |= ref("Flow", flow.id, category=content["category"], refUnit=unit)
        pointer["flowType"] = content["flowType"]
        quantity = ref("FlowProperty", properties[0].id, properties[0].name)
        self._written[flow.id] = WrittenFlow(flow, pointer, quantity)
        return self._written[flow.id]
