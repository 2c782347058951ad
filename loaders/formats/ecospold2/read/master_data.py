"""Entries of the MasterData files and of a dataset's usedUserMasterData."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.loaders.common.reading import Shared
from cradlegraph.loaders.formats.ecospold.provenance import read_person, read_source
from cradlegraph.loaders.formats.ecospold2.read.exchanges import read_properties
from cradlegraph.loaders.formats.ecospold2.read.flows import (
    ELEMENTARY,
    INTERMEDIATE,
    Flows,
    flow_part,
    read_flow,
)
from cradlegraph.loaders.xml.node import Node, shown


def read_entry(kind: str, node: Node, flows: Flows) -> Shared:
    id = node.get("id")
    if id and kind in (ELEMENTARY, INTERMEDIATE):
        flow = _flow(kind, node, id)
        flows.descriptions.differences(flow)
        return flow
    if id and kind == "source":
        return replace(read_source(node, id), comment=node.text("comment"), extras=node.rest())
    if id and kind == "person":
        person = read_person(node, id)
        return replace(person, organisation=node.text("companyName"), extras=node.rest())
    names = [name.peek_content() for name in shown(node.children("name"))]
    extras = node.rest()
    return MasterData(
        kind=kind,
        id=id or derived_id(kind, *(f"{extra.path}={extra.value}" for extra in extras)),
        name=names[0] if names else node.peek("name"),
        extras=extras,
    )


def _flow(kind: str, node: Node, id: str) -> Flow:
    flow = read_flow(flow_part(node, kind), kind, id)
    return replace(
        flow,
        description=node.text("comment"),
        properties=read_properties(node),
        tags=node.texts("tag"),
        extras=flow.extras + node.rest(),
    )
