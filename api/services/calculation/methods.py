"""How impact methods meet a database's flows, and the user's corrections to that."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from cradlegraph.api.services.calculation.models import methods_of
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.lcia.characterisation import Methods
from cradlegraph.compute.lcia.coverage import Coverage, coverage
from cradlegraph.compute.lcia.methods import nearest_methods
from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import (
    Flow,
    cas_number,
    find_flow_aliases,
    name_key,
)
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.calculation import Indicator
from cradlegraph.graph_model.records.study.overrides import FlowMapping
from cradlegraph.graph_model.store.overrides import overrides, set_overrides
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import all_of
from cradlegraph.graph_model.wording import listed
from cradlegraph.loaders.override_tables import MappingRequest, blamed_on, read_mappings
from cradlegraph.loaders.tables.cells import compartment_levels
from cradlegraph.loaders.tables.csv_writer import write_csv


def indicators_of(view: View, database: str) -> list[Indicator]:
    """Those of `methods_of`, without reading their factors."""
    lists = [
        [node.record for node in all_of(view, name, ImpactCategory)]
        for name in view.with_backgrounds(database)
    ]
    methods = Methods(nearest_methods(lists)).with_built_in()
    return [
        Indicator(category.method, category.name, category.unit) for category in methods.categories
    ]


def method_coverage(view: View, database: str, method: str | None = None) -> list[Coverage]:
    methods = methods_of(view, database)
    if method is not None:
        chosen = _method_named(method, [category.method for category in methods.categories])
        categories = [category for category in methods.categories if category.method == chosen]
        methods = Methods(categories, methods.mappings)
    return coverage(methods, extraction.flows(view, database))


def write_coverage(path: Path, covered: list[Coverage]) -> None:
    header = "method flow_id name compartment unit rule matched categories remarks"
    rows = (
        [
            *(own.method, flow.flow_id, flow.name, flow.compartment, flow.unit, flow.rule),
            *(flow.matched, "; ".join(flow.categories), "; ".join(flow.remarks)),
        ]
        for own in covered
        for flow in own.flows
    )
    write_csv(path, header.split(), rows)


def map_flows(
    workspace: Workspace, database: str | None, path: Path | None, reason: str = ""
) -> int:
    """Replaces the database's mappings with the table's, or with none. Returns how many."""
    name = choose_database(workspace.view(), database).name
    requests = read_mappings(path) if path else []
    reason = reason.strip() or "Set the mappings of flows to factors"
    with workspace.writing(name, reason=reason) as revision:
        view = workspace.view()
        choose_database(view, name)
        mapper = _Mapper(view, name)
        for place, request in requests:
            with blamed_on(place):
                mapper.add(request)
        decided, mappings = overrides(view, name), tuple(mapper.mappings.values())
        if mappings != decided.mappings:
            set_overrides(revision, replace(decided, mappings=mappings))
        revision.publish()
    return len(mappings)


def _method_named(text: str, methods: list[str]) -> str:
    if found := next((name for name in methods if name.casefold() == text.casefold()), None):
        return found
    known = listed([f'"{name}"' for name in dict.fromkeys(methods)], 20)
    raise NotFoundError(f'There is no method "{text}". Choose from {known}.')


class _Mapper:
    def __init__(self, view: View, database: str) -> None:
        flows = extraction.flows(view, database)
        self._twins = find_flow_aliases(flows)
        self._flows = [flow for flow in flows.values() if flow.kind is FlowKind.ELEMENTARY]
        self._methods = [category.method for category in methods_of(view, database).categories]
        self.mappings: dict[tuple[str, str], FlowMapping] = {}

    def add(self, request: MappingRequest) -> None:
        method = request.method and _method_named(request.method, self._methods)
        flows = list(self._find(request.flow_id, request.name, request.compartment))
        if not flows:
            given = ", ".join(filter(None, (request.flow_id, request.name, request.compartment)))
            raise NotFoundError(
                f'The database has no elementary flow "{given}". `cradlegraph coverage` lists them.'
            )
        for flow in flows:
            mapping = self._mapping(self._twins.get(flow.key, flow), method, request)
            if self.mappings.setdefault((mapping.flow, method), mapping) != mapping:
                raise InvalidRequestError(f'An earlier row maps "{flow.name}" otherwise. Keep one.')

    def _find(self, flow_id: str, name: str, compartment: str) -> Iterator[Flow]:
        for flow in self._flows:
            if flow_id:
                if flow.id.casefold() == flow_id.casefold():
                    yield flow
            elif name and name_key(flow.name) == name_key(name):
                places = {canonical(flow.compartment, flow.direction), canonical(flow.compartment)}
                if not compartment or canonical(compartment_levels(compartment)) in places:
                    yield flow

    def _mapping(self, flow: Flow, method: str, request: MappingRequest) -> FlowMapping:
        unit = parse_unit(request.to_unit or flow.reference_unit)
        if request.conversion is None and unit.reference != flow.reference_unit:
            raise InvalidRequestError(
                f'"{flow.name}" is in {flow.reference_unit}, which does not convert to '
                f"{request.to_unit}. Say under conversion how many {request.to_unit} make one."
            )
        conversion = 1.0 if request.conversion is None else request.conversion * unit.conversion
        target = request.to_flow_id
        if not target and request.to_name:  # The method may know a flow of this database by id.
            place = request.to_compartment or "/".join(flow.compartment)
            namesakes = self._find("", request.to_name, place) if place else ()
            target = next((f.id for f in namesakes if f.reference_unit == unit.reference), "")
        return FlowMapping(
            flow.key,
            method,
            target,
            request.to_name,
            cas_number(request.to_cas),
            compartment_levels(request.to_compartment),
            unit.reference,
            conversion,
        )
