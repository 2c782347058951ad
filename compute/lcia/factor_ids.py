"""Gives factors the ids of the flows that they match."""

from collections.abc import Sequence

from msgspec.structs import replace

from cradlegraph.compute.lcia.characterisation import Characteriser, Methods
from cradlegraph.compute.lcia.matching import MatchRule
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory


def with_flow_ids(categories: list[ImpactCategory], flows: Sequence[Flow]) -> list[ImpactCategory]:
    """Adds a factor by id for each flow that one by name fits, for formats that know only ids."""
    biosphere = {flow.key: flow for flow in flows if flow.kind is FlowKind.ELEMENTARY}
    characteriser = Characteriser(Methods(categories), biosphere)
    added: list[list[Factor]] = [[] for _ in categories]
    for flow in biosphere.values():
        for row, match in characteriser.matches(flow):
            is_by_id = match.rule is MatchRule.ID
            if match.factor and not is_by_id and not characteriser.depends_on_place(flow):
                factor = replace(
                    match.factor,
                    flow_id=flow.id,
                    name=flow.name,
                    compartment=flow.compartment,
                    unit=match.factor.unit or flow.reference_unit,
                    reference_unit=flow.reference_unit,
                )
                added[row].append(factor)
    pairs = zip(categories, added, strict=True)
    return [replace(category, factors=(*category.factors, *more)) for category, more in pairs]
