"""Reads the exchanges of an activity, their properties, and its parameters."""

from functools import lru_cache

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.uncertainty import Pedigree
from cradlegraph.loaders.common.values import read_amount
from cradlegraph.loaders.formats.ecospold.exchanges import (
    DEMANDS,
    NATURE,
    OUTPUTS,
    Group,
    read_group,
)
from cradlegraph.loaders.xml.node import Node
from .documentation import Mentions
from .flows import ELEMENTARY, INTERMEDIATE, Flows
from .uncertainty import read_uncertainty

_GROUPS = {
    INTERMEDIATE: {**DEMANDS, **OUTPUTS, ("", "5"): Group(Direction.OUTPUT, Role.STOCK)},
    ELEMENTARY: NATURE,
}


def read_exchange(
    node: Node, kind: str, position: int, activity_id: str, flows: Flows, mentions: Mentions
) -> Exchange:
    log = node.log
    flow, differences, is_identified = flows.read(node, kind)
    name = flow.name
    if not is_identified:
        log.count("missing_identity", f'exchange {position + 1} ("{name}")')
    group = read_group(node, _GROUPS[kind], position, name)
    amount = read_amount(node.get("amount"), position, name)
    if amount is None:
        log.count("missing_amount", f'"{name}"')
    id, provider_id, comment = node.get("id"), node.get("activityLinkId"), node.text("comment")
    role = _role(group.role, flow, amount, is_linked=provider_id not in ("", activity_id))
    is_treated = role is Role.REFERENCE and amount is not None and amount < 0
    if (is_treated or role is Role.WASTE) and flow.kind is FlowKind.PRODUCT:
        flow = replace(flow, kind=FlowKind.WASTE)
    uncertainty, pedigree = read_uncertainty(node, amount, name)
    if node.is_spent():
        documentation = _bare_documentation(pedigree, group.detail, differences)
    else:
        documentation = ExchangeDocumentation(
            formula=node.get("mathematicalRelation"),
            variable=node.get("variableName"),
            pedigree=pedigree,
            properties=read_properties(node),
            production_volume=node.number("productionVolumeAmount"),
            group=group.detail,
            source_ids=mentions.source_ids(node, "source"),
            pages=node.get("pageNumbers"),
            tags=node.texts("tag"),
            extras=node.rest() + differences,
        )
    return Exchange(
        flow=flow,
        direction=group.direction,
        role=role,
        amount=amount,
        unit=flow.unit,
        conversion=log.unit(flow.unit, name).conversion,
        id=id,
        provider_id=provider_id,
        uncertainty=uncertainty,
        comment=comment,
        documentation=documentation,
    )


@lru_cache(maxsize=4096)
def _bare_documentation(
    pedigree: Pedigree | None, group: str, extras: tuple[Extra, ...]
) -> ExchangeDocumentation:
    return ExchangeDocumentation(pedigree=pedigree, group=group, extras=extras)


def _role(stated: Role, flow: Flow, amount: float | None, *, is_linked: bool) -> Role:
    if stated is Role.REFERENCE and amount == 0:
        return Role.CO_PRODUCT
    if stated is Role.CO_PRODUCT and flow.kind is FlowKind.WASTE:
        return Role.WASTE
    if stated is Role.CO_PRODUCT and is_linked:
        return Role.AVOIDED
    return stated


def read_parameter(node: Node) -> Parameter:
    label, id, value = node.text("name"), node.get("parameterId"), node.number("amount")
    name = node.get("variableName") or label or id
    uncertainty, pedigree = read_uncertainty(node, value, name)
    return Parameter(
        name=name,
        value=value,
        formula=node.get("mathematicalRelation"),
        id=id,
        label="" if label == name else label,
        unit=node.text("unitName"),
        description=node.text("comment"),
        uncertainty=uncertainty,
        pedigree=pedigree,
        extras=node.rest(),
    )


def read_properties(owner: Node) -> tuple[Property, ...]:
    return tuple([_property(node) for node in owner.detach("property")])


def _property(node: Node) -> Property:
    name, id, amount = node.text("name"), node.get("propertyId"), node.number("amount")
    uncertainty, pedigree = read_uncertainty(node, amount, name or id)
    return Property(
        name=name,
        amount=amount,
        unit=node.text("unitName"),
        id=id,
        variable=node.get("variableName"),
        formula=node.get("mathematicalRelation"),
        comment=node.text("comment"),
        uncertainty=uncertainty,
        pedigree=pedigree,
        extras=node.rest(),
    )
