"""The exchanges of a process."""

from cradlegraph.graph_model.records.exchange import UNDOCUMENTED, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Direction, Role
from cradlegraph.loaders.amounts import read_amount
from cradlegraph.loaders.ecospold.groups import DEMANDS, NATURE, OUTPUTS, Group, read_group
from cradlegraph.loaders.ecospold1.flows import Dialect, Flows
from cradlegraph.loaders.ecospold1.provenance import Provenance
from cradlegraph.loaders.ecospold1.uncertainty import (
    pedigree_in,
    read_percentiles,
    read_uncertainty,
)
from cradlegraph.loaders.xml.node import Node

_GROUPS = {**DEMANDS, **OUTPUTS, **NATURE, ("", "1"): Group(Direction.OUTPUT, Role.AVOIDED)}


def read_exchange(
    node: Node, position: int, flows: Flows, dialect: Dialect, provenance: Provenance
) -> Exchange:
    number, name, stand_in = node.get("number"), node.peek("name"), ""
    if not name:
        name = stand_in = f"Unnamed flow {number or position + 1} of {node.log.dataset}"
        node.log.count("missing_identity", f"exchange {position + 1}")
    group = read_group(node, _GROUPS, position, name)
    amount = read_amount(node.get("meanValue"), position, name)
    if amount is None:
        node.log.count("missing_amount", f'"{name}"')
    flow, differences = flows.take(node, group.role, group.direction, dialect, stand_in)
    location, comment = node.get("location"), node.get("generalComment")
    is_infrastructure = bool(node.flag("infrastructureProcess"))
    uncertainty = read_uncertainty(node, amount, name)
    documentation = ExchangeDocumentation(
        statistics=read_percentiles(node) if dialect.is_cumulative else None,
        pedigree=pedigree_in(comment),
        group=group.detail,
        source_ids=provenance.source_ids(node, "referenceToSource"),
        pages=node.get("pageNumbers"),
        extras=node.rest() + differences,
    )
    return Exchange(
        flow=flow,
        direction=group.direction,
        role=group.role,
        amount=amount,
        unit=flow.unit,
        conversion=node.log.unit(flow.unit, name).conversion,
        id=number,
        location=location,
        is_infrastructure=is_infrastructure,
        uncertainty=uncertainty,
        comment=comment,
        documentation=UNDOCUMENTED if documentation == UNDOCUMENTED else documentation,
    )
