"""Turns a user's corrections of how flows meet factors into flow mappings."""

from collections.abc import Iterator

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import Flow, find_flow_aliases, name_key
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.overrides import FlowMapping


class FlowMapper:
    """Collects the mappings of one database's elementary flows, by flow and method."""

    def __init__(self, flows: dict[str, Flow]) -> None:
        self._aliases = find_flow_aliases(flows)
        self._flows = [flow for flow in flows.values() if flow.kind is FlowKind.ELEMENTARY]
        self.mappings: dict[tuple[str, str], FlowMapping] = {}

    def find(self, flow_id: str, name: str, compartment: tuple[str, ...] | None) -> Iterator[Flow]:
        """Yields the flows with that id or, without one, with that name and any `compartment`."""
        for flow in self._flows:
            if flow_id:
                if flow.id.casefold() == flow_id.casefold():
                    yield flow
            elif name and name_key(flow.name) == name_key(name):
                places = {canonical(flow.compartment, flow.direction), canonical(flow.compartment)}
                if compartment is None or canonical(compartment) in places:
                    yield flow

    def add(self, flow: Flow, target: FlowMapping, unit: str, conversion: float | None) -> None:
        """Maps a flow to `target`, of which `conversion` times `unit` make one reference unit."""
        mapping = self._complete(self._aliases.get(flow.key, flow), target, unit, conversion)
        if self.mappings.setdefault((mapping.flow, mapping.method), mapping) != mapping:
            raise InvalidRequestError(f'An earlier row maps "{flow.name}" otherwise. Keep one.')

    def _complete(
        self, flow: Flow, target: FlowMapping, to_unit: str, conversion: float | None
    ) -> FlowMapping:
        unit = parse_unit(to_unit or flow.reference_unit)
        if conversion is None and unit.reference != flow.reference_unit:
            raise InvalidRequestError(
                f'"{flow.name}" is in {flow.reference_unit}, which does not convert to '
                f"{to_unit}. Say under conversion how many {to_unit} make one."
            )
        to_id, place = target.to_flow_id, target.to_compartment or flow.compartment
        if not to_id and place:  # The method may know a flow of this database by id.
            namesakes = self.find("", target.to_name, place)
            to_id = next((f.id for f in namesakes if f.reference_unit == unit.reference), "")
        return replace(
            target,
            flow=flow.key,
            to_flow_id=to_id,
            to_reference_unit=unit.reference,
            conversion=1.0 if conversion is None else conversion * unit.conversion,
        )
