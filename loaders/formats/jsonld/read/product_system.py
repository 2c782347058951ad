"""A product system, as a composite process with no exchanges of its own."""

from collections.abc import Iterator

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import QuantitativeReference
from cradlegraph.graph_model.records.nomenclatures import FlowKind, ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import (
    REFERENCE_FLOW,
    IntermediateFlow,
    ProcessContents,
)
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.common.reading import Dataset, Reading
from ..entity import Entity, Json
from ..extension import apply_extension, with_fields
from .allocation import Positions
from .flows import Flows
from .package import Package
from .process import read_heading
from .shared import read_parameter


class _Member:
    """Enough of a process to tell the positions of its exchanges."""

    def __init__(self, process: Entity) -> None:
        exchanges = process.each("exchanges")
        self.refs = [exchange.ref("flow").content for exchange in exchanges]
        self.flows = [Entity(ref, process.log).text("@id") for ref in self.refs]
        self.inputs = [bool(exchange.flag("isInput")) for exchange in exchanges]
        flags = [exchange.flag("isQuantitativeReference") for exchange in exchanges]
        self.reference = flags.index(True) if True in flags else None
        ids = [exchange.internal_id() for exchange in exchanges]
        self.positions = Positions(zip(ids, self.flows, strict=True))

    def supplying(self, flow: str, *, is_input: bool) -> int | None:
        positions = self.positions.of(Entity({}, ProblemLog("")), flow)
        positions = [position for position in positions if self.inputs[position] == is_input]
        return self.reference if self.reference in positions else next(iter(positions), None)


class _Members(dict[str, _Member]):
    def __init__(self, package: Package) -> None:
        self._package = package

    def __missing__(self, id: str) -> _Member:
        self[id] = _Member(self._package.find("Process", id, ProblemLog("")))
        return self[id]


def read_product_system(entity: Entity, package: Package, flows: Flows) -> Iterator[Reading]:
    process, members = read_heading(entity, package), _Members(package)
    reference_id = entity.ref("refProcess").text("@id")
    reference, exchange = members[reference_id], entity.ref("refExchange")
    default = None if exchange else reference.reference
    position = next(iter(reference.positions.of(exchange)), default)
    product = Entity({} if position is None else reference.refs[position], entity.log)
    unit, quantity = entity.ref("targetUnit"), entity.ref("targetFlowProperty")
    target = flows.measure(product, unit, quantity, FlowKind.PRODUCT)
    name = target.flow.name if target.flow else ""
    amount, unit_name = entity.number("targetAmount"), target.unit
    usual = parse_unit(unit_name)
    if (usual.reference, usual.conversion) != (target.reference_unit, target.conversion):
        amount, unit_name = amount and amount * target.conversion, target.reference_unit
    ids = [ref.text("@id") for ref in entity.each("processes")]
    member_ids = tuple(filter(None, dict.fromkeys([*ids, reference_id])))
    contents = ProcessContents(member_ids, _links(entity, members), reference_id, position)
    demand = QuantitativeReference(REFERENCE_FLOW, name, amount, unit_name)
    fields = {
        "description.quantitative_reference": demand,
        "description.technology.contents": contents,
    }
    process = replace(
        with_fields(process, fields), type=ProcessType.COMPOSITE, parameters=_redefinitions(entity)
    )
    yield Dataset(entity.log.file, apply_extension(process, entity))


def _links(system: Entity, members: _Members) -> tuple[IntermediateFlow, ...]:
    """Reads the links. The source is the provider, even for a waste, which goes the other way."""
    links: list[IntermediateFlow] = []
    unplaced: list[Json] = []
    for link in system.each("processLinks"):
        provider, flow = link.ref("provider").text("@id"), link.ref("flow").text("@id")
        consumer_id = (link.ref("process") or link.ref("recipient")).text("@id")
        consumer, source = members[consumer_id], None
        if positions := consumer.positions.of(link.ref("exchange"), flow):
            flow, is_input = consumer.flows[positions[0]], not consumer.inputs[positions[0]]
            source = members[provider].supplying(flow, is_input=is_input)
        if source is None:
            unplaced.append(link.content)
        else:
            links.append(IntermediateFlow(provider, source, consumer_id, positions[0]))
    if unplaced:
        system.keep("processLinks", unplaced)
        system.log.warn(
            "unplaced_link",
            f"{len(unplaced):,} of its links lead to an exchange or process that the export lacks, "
            "or to another system or a result. They are kept as text only.",
            "Export the product system together with its processes.",
        )
    return tuple(links)


def _redefinitions(system: Entity) -> tuple[Parameter, ...]:
    """Reads the baseline's parameters. Any other sets stay with the extras."""
    redefinitions = system.each("parameterRedefs")
    sets = system.each("parameterSets")
    if sets:
        baseline = next((one for one in sets if one.flag("isBaseline")), sets[0])
        redefinitions += baseline.each("parameters")
        system.keep("parameterSets", [one.content for one in sets if one is not baseline])
    for redefinition in redefinitions:
        context = redefinition.ref("context")
        redefinition.keep("context/@type", context.content.get("@type"))
        redefinition.keep("context/@id", context.text("@id"))
    return tuple(map(read_parameter, redefinitions))
