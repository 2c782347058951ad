"""Impact categories as LCIA method datasets."""

from collections.abc import Mapping

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory, ImpactMethod
from cradlegraph.loaders.common.identifiers import category_uuid, is_uuid, method_uuid
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.xml.document import Element
from ..read.impact import CATEGORY_UNIT, METHOD_ID
from ..supplements import SUPPLEMENT, CategorySupplement, encode
from ..uncertainty import VALUES
from ..vocabulary import Kind
from . import parts
from .builder import Builder
from .flows import Units
from .parameters import put_uncertainty


class CategoryWriter:
    """Writes categories, and adds the flow dataset that a factor needs if the export lacks it."""

    def __init__(self, flows: Mapping[str, Flow], units: Units, losses: Losses) -> None:
        self._flows, self._units, self._losses = flows, units, losses
        self._ids: set[str] = set()
        self.added_flows: dict[str, Flow] = {}

    def element(self, category: ImpactCategory, method: ImpactMethod) -> tuple[str, Element]:
        id = category_uuid(category).lower()
        if id in self._ids:
            id = derived_id(id, category.key)
        self._ids.add(id)
        builder = Builder(Kind.METHOD.root, self._losses, f'"{category.name}" ({category.method})')
        information = builder.at("LCIAMethodInformation/dataSetInformation")
        information.put("UUID", id)
        information.put("name", category.name)
        information.put("methodology", category.method)
        information.put("generalComment", category.description)
        information.extensions[CATEGORY_UNIT] = category.unit
        builder.extensions[METHOD_ID] = method_uuid(method).lower()
        if category.unit.strip():
            quantity = self._units.quantity("", category.unit, category.unit)
            reference = builder.at("LCIAMethodInformation/quantitativeReference/referenceQuantity")
            reference.refer(Kind.PROPERTY, quantity.id, category.unit)
        for factor in category.factors:
            self._put_factor(builder.at("characterisationFactors").add("factor"), factor)
        extras = parts.finish(builder, category.extras)
        if method.weighting_sets:
            what = parts.hidden("normalisation and weighting sets")
            self._losses.add(what, method.name, changes_results=True)
        is_bare = method == ImpactMethod(method.name)
        supplement = CategorySupplement(None if is_bare else method, extras)
        builder.extensions[SUPPLEMENT] = encode(supplement)
        return id, builder.root(Kind.METHOD)

    def _put_factor(self, builder: Builder, factor: Factor) -> None:
        flow = self._flow(factor, builder.label)
        unit = self._units.of(flow)
        scale = unit.size / factor.conversion
        direction = factor.direction or flow.direction or Direction.OUTPUT
        builder.at("referenceToFlowDataSet").refer(Kind.FLOW, parts.ilcd_uuid(flow.id), flow.name)
        builder.put("location", factor.location)
        builder.put("exchangeDirection", "Input" if direction is Direction.INPUT else "Output")
        builder.put("meanValue", factor.value * scale)
        uncertainty = factor.uncertainty and factor.uncertainty.scaled(scale)
        put_uncertainty(builder, uncertainty or factor.uncertainty, factor.value * scale, VALUES)
        builder.put("generalComment", factor.comment)
        read_back = Factor(
            factor.value * scale,
            flow.id,
            flow.name,
            flow.cas,
            flow.compartment,
            unit.name,
            flow.reference_unit,
            unit.size,
            direction,
            factor.location,
            comment=factor.comment[:500],
        )
        if factor != read_back or flow.has_derived_id:
            builder.extensions[SUPPLEMENT] = encode(factor)

    def _flow(self, factor: Factor, label: str) -> Flow:
        flow_id = factor.flow_id.lower()
        existing = self._flows.get(flow_id) or self.added_flows.get(flow_id)
        if existing and factor.reference_unit in ("", existing.reference_unit):
            return existing
        if existing or not is_uuid(flow_id):
            self._losses.add(
                "A factor that names no exported flow by id and unit gets a flow of its own. Other "
                "tools will not apply it to the exported processes.",
                label,
                changes_results=True,
            )
            names = (flow_id, factor.name, factor.cas, factor.reference_unit)
            flow_id = derived_id("ilcd factor", *names, *factor.compartment)
        flow = Flow(
            flow_id,
            factor.name or flow_id,
            FlowKind.ELEMENTARY,
            factor.reference_unit,
            compartment=factor.compartment,
            direction=stated_direction(factor.compartment),
            cas=factor.cas,
        )
        return self.added_flows.setdefault(flow_id, flow)
