"""What a product system or a roll-up contains, by name."""

from cradlegraph.api.services.browsing import Node
from cradlegraph.api.services.demands import StoredLibrary, modelled_system
from cradlegraph.api.services.systems import whole_system
from cradlegraph.api.services.workspace import View, Workspace
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.modelling.product_systems import contents_of, members_of
from cradlegraph.compute.modelling.recording import with_flows
from cradlegraph.graph_model.errors import (
    AmbiguousError,
    InvalidRequestError,
    LimitError,
    NotFoundError,
    UnsolvableError,
)
from cradlegraph.graph_model.records.choices import NO_CHOICES
from cradlegraph.graph_model.records.contents import IntermediateFlow
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.references import ProcessReference

_BROKEN = (AmbiguousError, InvalidRequestError, LimitError, NotFoundError, UnsolvableError)


class Delivery(Record, frozen=True):
    """A product or a waste that passes between two members."""

    provider: str
    """The key of the member that supplies or treats it."""
    consumer: str
    """The key of the member that has it as an input or a waste."""
    flow: str
    """Its name. Empty if the consumer no longer has it."""


class Composition(Record, frozen=True):
    """All that a product system, a roll-up or an average contains, with names in place of keys."""

    members: tuple[ProcessReference, ...]
    """Its members, in the order in which they joined."""
    missing: tuple[str, ...]
    """The keys of members that are no longer in the database."""
    deliveries: tuple[Delivery, ...]
    """The flows between members: a system's as they are calculated now, and a roll-up's as they
    were. A roll-up of a modelled or a very large chain records none."""
    fault: str = ""
    """Why a system's members cannot be linked. It then has no deliveries."""


def composition_of(workspace: Workspace, view: View, node: Node[Process]) -> Composition | None:
    if not (contents := node.record.description.technology.contents):
        return None
    method = AllocationMethod.DEFAULT
    system = whole_system(workspace, view, node.database, method, with_backgrounds=True)
    directory = directory_of(system)
    members = members_of(directory.processes[node.uid], contents, directory, lenient=True)
    flows, fault = contents.flows, ""
    if node.record.type is ProcessType.COMPOSITE:
        try:
            system = modelled_system(workspace, view, node.database, node, method, NO_CHOICES)
            flows = contents_of(with_flows(node.record, system)).flows
        except _BROKEN as error:
            # Its author needs the members' names to put it right.
            flows, fault = (), str(error)
    by_position = {flow.destination_process for flow in flows if not flow.destination_flow}
    uids = [members[key].uid for key in by_position & members.keys()]
    flow_at = {
        (member.key, exchange.position): exchange.flow
        for member in StoredLibrary(view, node.database).processes(uids)
        for exchange in member.exchanges
    }

    def delivery(own: IntermediateFlow) -> Delivery:
        at = (own.destination_process, own.destination_exchange)
        flow = system.model.flows.get(own.destination_flow or flow_at.get(at, ""))
        return Delivery(own.source_process, own.destination_process, flow.name if flow else "")

    return Composition(
        tuple(map(ProcessReference.to, members.values())),
        tuple(key for key in contents.members if key not in members),
        tuple(map(delivery, flows)),
        fault,
    )
