"""Impact methods and their categories."""

import msgspec
from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    WeightingSet,
)
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.identifiers import category_uuid, method_uuid
from cradlegraph.loaders.exporting.collection import Collection
from ..entity import Json
from ..extension import attach, differences
from ..vocabulary import DIRECTIONS
from .archive import ROOT_KEYS, Archive, code_of, compact, ref, restore_extras
from .flows import FlowWriter, levels, quantity_of
from .shared import uncertainty_of

_KEYS: dict[str, type] = {**ROOT_KEYS, "code": str}


class MethodWriter:
    def __init__(self, archive: Archive, collection: Collection, flows: FlowWriter) -> None:
        self._archive, self._collection, self._flows = archive, collection, flows
        self._categories: dict[str, ImpactCategory] = {}
        elementary = [flow for flow in collection.flows if flow.kind is FlowKind.ELEMENTARY]
        self._names = {text.casefold() for f in elementary for text in (f.name, f.cas) if text}

    def write_all(self) -> None:
        methods = {method.name: method for method in self._collection.methods}
        refs: dict[str, dict[str, Json]] = {name: {} for name in methods}
        for category in self._collection.categories:
            refs.setdefault(category.method, {})[category.name] = self._category(category)
        for name, categories in refs.items():
            self._method(methods.get(name) or ImpactMethod(name), categories)

    def _method(self, method: ImpactMethod, categories: dict[str, Json]) -> None:
        id = method_uuid(method)
        if self._archive.has("ImpactMethod", id):
            id = derived_id(id, method.name)
        native, extras = restore_extras(method.extras, _KEYS)
        content = {
            "name": method.name,
            "description": method.description,
            **native,
            "impactCategories": list(categories.values()),
            "nwSets": [_weighting_set(one, id, categories) for one in method.weighting_sets],
        }
        additions = differences(replace(method, extras=extras), replace(method, id=id, extras=()))
        if extras:
            self._archive.report_hidden("What openLCA has no field for in a method", method.name)
        self._archive.add("ImpactMethod", id, content, additions)

    def _category(self, category: ImpactCategory) -> Json:
        id, label = category_uuid(category), f"{category.method}: {category.name}"
        alone = replace(category, method="")
        if self._categories.setdefault(id, alone) != alone:
            id = derived_id(id, category.key)
        directions = {factor.direction for factor in category.factors}
        direction = directions.pop() if len(directions) == 1 else None
        factors, further = [], []
        along = {(f.flow_id, f.location) for f in category.factors if not self._opposes(f)}
        for factor in category.factors:
            is_spare = self._opposes(factor) and (factor.flow_id, factor.location) in along
            if not is_spare and (content := self._factor(factor, direction, label)):
                factors.append(content)
            else:
                further.append(factor)
        places = {(f["flow"]["@id"], f.get("location", {}).get("@id")) for f in factors}
        if len(places) < len(factors):
            what = "Several factors for one flow are all written, and tools choose differently."
            self._archive.losses.add(what, label, changes_results=True)
        if further:
            what = "A factor that openLCA cannot tie to one flow by its id and unit"
            self._archive.report_hidden(what, label, changes_results=True)
        native, extras = restore_extras(category.extras, _KEYS)
        content = {
            "name": category.name,
            "description": category.description,
            **native,
            "refUnit": category.unit,
            "direction": code_of(DIRECTIONS, direction),
            "impactFactors": factors,
        }
        additions = differences(
            replace(category, extras=extras), replace(category, id=id, extras=())
        )
        if extras or any(factor.formula or factor.comment for factor in category.factors):
            self._archive.report_hidden("What openLCA has no field for in a method", label)
        additions |= compact({"further_factors": msgspec.to_builtins(further)})
        return self._archive.add("ImpactCategory", id, content, additions)

    def _opposes(self, factor: Factor) -> bool:
        """Whether it is for the flow going the other way, such as water being given back."""
        written = self._flows.find(factor.flow_id)
        direction = written and written.flow.direction
        return bool(direction and factor.direction and direction is not factor.direction)

    def _factor(self, factor: Factor, direction: Direction | None, label: str) -> Json | None:
        """Writes a factor. An unexported flow is only referred to, so that a user's is found."""
        written = self._flows.find(factor.flow_id)
        flow = written.flow if written else None
        reference_unit = factor.reference_unit or (flow.reference_unit if flow else "")
        if not factor.flow_id or (flow and flow.reference_unit != reference_unit):
            return None
        scale = 1.0
        if factor.direction and not direction:
            if flow is None or flow.direction is None:
                return None
            scale = -1.0 if self._opposes(factor) else 1.0
        read_back = Factor(
            factor.value, factor.flow_id, direction=direction, location=factor.location
        )
        content: Json = {"location": self._archive.location(factor.location)}
        if written and flow:
            content |= {"flow": written.ref, "flowProperty": written.flow_property}
            read_back = replace(
                read_back, name=flow.name, cas=flow.cas, compartment=flow.compartment
            )
        else:
            path = levels(factor.compartment)
            content["flow"] = ref("Flow", factor.flow_id, factor.name, category="/".join(path))
            content["flowProperty"] = reference_unit and self._flows.flow_property(reference_unit)
            read_back = replace(read_back, name=factor.name, compartment=path)
            if {factor.name.casefold(), factor.cas} & self._names:
                what = "openLCA applies a factor only by its flow's id, and not to a namesake."
                self._archive.losses.add(what, label, changes_results=True)
        if reference_unit or flow:
            unit = quantity_of(reference_unit).unit(factor.conversion)
            scale *= unit.conversion / factor.conversion
            content["unit"] = unit.ref
            reference = parse_unit(unit.name).reference
            read_back = replace(
                read_back, unit=unit.name, reference_unit=reference, conversion=unit.conversion
            )
        value = factor.value * scale
        scaled = factor.uncertainty and (factor.uncertainty.scaled(scale) or factor.uncertainty)
        uncertainty, read_uncertainty = uncertainty_of(scaled, value, self._archive, label)
        read_back = replace(read_back, value=value, uncertainty=read_uncertainty)
        content |= {"value": value, "uncertainty": uncertainty}
        return attach(compact(content), differences(factor, read_back))


def _weighting_set(weighting: WeightingSet, method_id: str, categories: dict[str, Json]) -> Json:
    factors = [
        compact(
            {
                "impactCategory": categories.get(weight.category) or {"name": weight.category},
                "normalisationFactor": weight.normalisation,
                "weightingFactor": weight.weighting,
            }
        )
        for weight in weighting.weights
    ]
    id = derived_id("NwSet", method_id, weighting.name)
    return ref("NwSet", id, weighting.name, weightedScoreUnit=weighting.unit, factors=factors)
