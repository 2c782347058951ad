"""Builds the dataset of a product system from its definition, and names what a dataset contains."""

from collections.abc import Mapping, Sequence

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.choices import NO_CHOICES
from cradlegraph.graph_model.records.study.contents import IntermediateFlow, SystemDefinition
from ..calculation.demand import choose_column, reference_amount
from ..matrices.solved import SolvedModel
from .assembly import Assembly
from .definitions import DefinitionResolver
from .library import Library, LibraryWrapper, directory_of
from .product_systems import with_flows, with_target

_UNSAVED = "unsaved"


class Delivery(Record, frozen=True):
    """A product or a waste that passes between two members."""

    provider: str
    """The key of the member that supplies or treats it."""
    consumer: str
    """The key of the member that has it as an input or a waste."""
    flow: str
    """Its name. Empty if the consumer no longer has it."""


class _WithUnsaved(LibraryWrapper):
    """A library that also has the system which is being built."""

    def __init__(self, library: Library, unsaved: Process) -> None:
        super().__init__(library)
        self._unsaved = unsaved

    def record(self, uid: str) -> Process:
        return self._unsaved if uid == _UNSAVED else self._library.record(uid)


def system_dataset(
    base: SolvedModel, library: Library, database: str, key: str, definition: SystemDefinition
) -> Process:
    """Builds the dataset, and calculates it once for the flows between its members."""
    directory = directory_of(base)
    resolver = DefinitionResolver(database, directory, base.model.flows, library)
    record = resolver.record(key, definition)
    outline = SubgraphProcess(
        _UNSAVED,
        database,
        key,
        key,
        record.name,
        record.location,
        record.format,
        record.type,
        is_infrastructure=False,
        allocation=record.allocation,
        exchanges=(),
        links=(),
    )
    assembly = Assembly(base, _WithUnsaved(library, record), NO_CHOICES)
    assembly.plan(outline)
    assembly.check_placed()
    solved = assembly.solve(assembly.model())
    size = reference_amount(solved, choose_column(solved, _UNSAVED, None), 1.0, None)
    record = with_flows(record, solved)
    first, *others = solved.model.required
    if others or definition.functional_unit:
        return record
    return with_target(record, directory, first.amount * size, first.unit)


def name_deliveries(
    deliveries: Sequence[IntermediateFlow],
    members: Mapping[str, SubgraphProcess],
    flows: Mapping[str, Flow],
    library: Library,
) -> tuple[Delivery, ...]:
    """Names each one's flow, which may be stored only as a position in its consumer."""
    by_position = {d.destination_process for d in deliveries if not d.destination_flow}
    flow_at = {
        (member.key, exchange.position): exchange.flow
        for member in library.processes([members[key].uid for key in by_position & members.keys()])
        for exchange in member.exchanges
    }

    def name(delivery: IntermediateFlow) -> Delivery:
        consumer, position = delivery.destination_process, delivery.destination_exchange
        flow = flows.get(delivery.destination_flow or flow_at.get((consumer, position), ""))
        return Delivery(delivery.source_process, consumer, flow.name if flow else "")

    return tuple(map(name, deliveries))
