"""Flows, and what an amount in any of their units and flow properties comes to."""

import math
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Record, derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from ..entity import Entity, as_text
from ..extension import apply_extension
from ..vocabulary import FLOW_TYPES, REFERENCE_PROPERTY
from .package import Package

# Reference data rounds its factors, such as 907.18 kg to the short ton.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class _UnitGroup:
    reference: str
    units: dict[str, tuple[str, float | None]]  # name and factor, by id, name and synonym


class Measure(Record, frozen=True):
    """A flow in one unit. The flow is None where nothing gives its type."""

    flow: Flow | None
    unit: str
    reference_unit: str
    conversion: float


class Flows:
    """The flows of one package, each read once."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._flows: dict[str, tuple[Flow, Flow]] = {}
        self._groups: dict[str, _UnitGroup] = {}
        self._measures: dict[tuple[str, ...], tuple[Measure, tuple[str, str, str] | None]] = {}

    def read(self, entity: Entity) -> Flow | None:
        flow = self._read_standard(entity)
        return flow and apply_extension(flow, entity)

    def _read_standard(self, entity: Entity, default: FlowKind | None = None) -> Flow | None:
        """Reads a flow without our additions, so it has the properties that exchanges refer to."""
        kind = entity.coded("flowType", FLOW_TYPES) or default
        path = self._package.category(entity)
        if kind is None and path and path[0].casefold().startswith("elementary flow"):
            kind = FlowKind.ELEMENTARY
        if kind is None:
            return None
        id, name = entity.text("@id"), entity.text("name")
        is_elementary = kind is FlowKind.ELEMENTARY
        properties = self._properties(entity)
        unit = (properties[0].unit if properties else "") or entity.text("refUnit")
        entity.keep("location", self._package.location(entity))
        entity.keep("isInfrastructureFlow", entity.flag("isInfrastructureFlow"))
        return Flow(
            id=id or derived_id(kind, name, *path),
            name=name or id,
            kind=kind,
            reference_unit=parse_unit(unit).reference,
            unit=unit,
            compartment=path if is_elementary else (),
            direction=stated_direction(path) if is_elementary else None,
            cas=cas_number(entity.text("cas")),
            formula=entity.text("formula"),
            description=entity.text("description"),
            synonyms=entity.texts("synonyms", ";"),
            classifications=(classification(path),) if path and not is_elementary else (),
            properties=properties,
            tags=entity.texts("tags"),
            has_derived_id=not id,
        )

    def _properties(self, flow: Entity) -> tuple[Property, ...]:
        """Reads the properties, with the reference first."""
        properties: list[tuple[bool, Property]] = []
        for factor in flow.each("flowProperties"):
            ref = factor.ref("flowProperty")
            stated, name = ref.text("refUnit"), ref.text("name")
            id = as_text(ref.peek("@id"))
            name = self._package.find("FlowProperty", id, flow.log).text("name") or name
            unit = self._group(id).reference or stated
            quantity = Property(name, factor.number("conversionFactor"), unit, id)
            properties.append((bool(factor.flag("isRefFlowProperty")), quantity))
        # Without the flag, the reference is the property whose factor is 1.
        properties.sort(key=lambda pair: (not pair[0], pair[1].amount != 1))
        first = [replace(quantity, comment=REFERENCE_PROPERTY) for _, quantity in properties[:1]]
        return (*first, *(quantity for _, quantity in properties[1:]))

    def _group(self, property_id: str) -> _UnitGroup:
        if property_id not in self._groups:
            quantity = self._package.find("FlowProperty", property_id, ProblemLog(""))
            group = self._package.resolve("UnitGroup", quantity.ref("unitGroup"))
            reference, units = "", dict[str, tuple[str, float | None]]()
            for unit in group.each("units"):
                name, factor = unit.text("name"), unit.number("conversionFactor")
                if unit.flag("isRefUnit") or (factor == 1 and not reference):
                    reference = name
                for synonym in unit.texts("synonyms", ";"):
                    units.setdefault(synonym, (name, factor))
                units[name] = units[unit.text("@id") or name] = (name, factor)
            self._groups[property_id] = _UnitGroup(reference, units)
        return self._groups[property_id]

    def measure(
        self, ref: Entity, unit: Entity, quantity: Entity, default: FlowKind | None = None
    ) -> Measure:
        """Returns a flow in a unit. `default` is the type of one that is absent and undescribed."""
        id, unit_id, unit_name = ref.text("@id"), unit.text("@id"), unit.text("name")
        key = (id, unit_id, unit_name, quantity.text("@id"), default or "")
        if not id or key not in self._measures:
            plain, whole = self._flow(id, ref, default)
            measure, warning = self._convert(plain, unit_id, unit_name, key[3])
            if plain and measure.flow is plain:
                measure = replace(measure, flow=whole)
            self._measures[key] = measure, warning
        measure, warning = self._measures[key]
        if warning:
            ref.log.warn(*warning)
        return measure

    def _flow(
        self, id: str, ref: Entity, default: FlowKind | None
    ) -> tuple[Flow | None, Flow | None]:
        if id in self._flows:
            return self._flows[id]
        entity = self._package.find("Flow", id, ProblemLog(""))
        if plain := self._read_standard(entity):
            self._flows[id] = plain, apply_extension(plain, entity)
            return self._flows[id]
        plain = self._read_standard(Entity(ref.content, ref.log), default)
        return plain, plain

    def _convert(
        self, flow: Flow | None, unit_id: str, name: str, property_id: str
    ) -> tuple[Measure, tuple[str, str, str] | None]:
        properties = flow.properties if flow else ()
        if not property_id:
            fitting = (p for p in properties if {unit_id, name} & self._group(p.id).units.keys())
            property_id = next((p.id for p in (*fitting, *properties)), "")
        quantity = next((p for p in properties if p.id == property_id), None)
        group = self._group(property_id)
        if not (unit_id or name):
            name = group.reference or (flow.unit if flow and not property_id else "")
            name = name or (quantity.unit if quantity else "")
        defined, factor = group.units.get(unit_id) or group.units.get(name) or ("", None)
        name = defined or name or unit_id
        unit = parse_unit(name)
        if flow is None or not flow.unit:
            flow = flow and replace(flow, unit=name, reference_unit=unit.reference)
            return Measure(flow, name, unit.reference, unit.conversion), None

        base = parse_unit(quantity.unit if quantity else flow.unit)
        usual = unit.conversion / base.conversion if unit.reference == base.reference else None
        if quantity is None or factor is None:
            factor = usual
        if factor is None:
            apart = replace(flow, unit=name, reference_unit=unit.reference, properties=())
            cause = (
                f'Nothing says how "{name}" of "{flow.name}" converts to its reference unit, '
                f'"{flow.unit}", so it counts as another flow.'
            )
            remedy = "Import it with its flow, flow property and unit group."
            measure = Measure(apart, name, unit.reference, unit.conversion)
            return measure, ("unconvertible_unit", cause, remedy)
        per_unit = quantity.amount if quantity else 1.0
        conversion = factor / per_unit * parse_unit(flow.unit).conversion if per_unit else 0.0
        if not 0 < abs(conversion) < math.inf:
            raise UnreadableError(
                "bad_conversion",
                f'A conversion factor from "{name}" of "{flow.name}" is 0 or missing.',
                "Correct it in the flow's properties or in the unit group.",
            )
        if math.isclose(conversion, unit.conversion, rel_tol=1e-14):
            conversion = unit.conversion
        measure = Measure(flow, name, flow.reference_unit, conversion)
        if usual is None or math.isclose(factor, usual, rel_tol=_ROUNDING):
            return measure, None
        cause = (
            f"The data defines 1 {name} as {factor:.6g} {group.reference}, which is used, though "
            f"it is usually {usual:.6g}."
        )
        return measure, ("unusual_unit", cause, "Check the factor in its unit group.")
