"""The exchanges of a process."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import (
    UNDOCUMENTED,
    Cost,
    Exchange,
    ExchangeDocumentation,
)
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.values import exchange_label, read_amount
from cradlegraph.loaders.formats.jsonld.entity import Entity, as_text
from cradlegraph.loaders.formats.jsonld.extension import apply_extension
from cradlegraph.loaders.formats.jsonld.read.flows import Flows
from cradlegraph.loaders.formats.jsonld.read.package import Package
from cradlegraph.loaders.formats.jsonld.read.uncertainty import read_pedigree, read_uncertainty

_FLAGS = ("isInput", "isAvoidedProduct", "isQuantitativeReference")


def read_exchange(
    node: Entity, position: int, id: str, quality_system: str, package: Package, flows: Flows
) -> Exchange:
    log, ref = node.log, node.ref("flow")
    measure = flows.measure(ref, node.ref("unit"), node.ref("flowProperty"))
    if (flow := measure.flow) is None:
        name = as_text(ref.content.get("name", ref.content.get("@id", "")))
        label = exchange_label(position, name)
        raise UnreadableError(
            "missing_flow",
            f"{label} has a flow that is absent or has no flowType, so it could be a product, a "
            "waste or an emission.",
            "Import the whole export, with its flows folder.",
        )
    if "@id" not in ref.content or flow.name == flow.id:
        log.count("missing_identity", f'exchange {position + 1} ("{flow.name}")')
    amount = read_amount(node.text("amount"), position, flow.name)
    if amount is None:
        log.count("missing_amount", f'"{flow.name}"')
    log.unit(measure.reference_unit, flow.name)
    is_input, is_avoided, is_reference = (_flag(node, key, position, flow.name) for key in _FLAGS)
    direction, role = direction_and_role(
        flow.kind, is_input=is_input, is_avoided=is_avoided, is_reference=is_reference
    )
    node.keep("isAvoidedProduct", is_avoided and role is not Role.AVOIDED)
    exchange = Exchange(
        flow=flow,
        direction=direction,
        role=role,
        amount=amount,
        unit=measure.unit,
        conversion=measure.conversion,
        id=id,
        provider_id=node.ref("defaultProvider").text("@id"),
        location=package.location(node),
        uncertainty=read_uncertainty(node, amount, flow.name),
        comment=node.text("description") or node.text("comment"),
        documentation=ExchangeDocumentation(
            formula=node.text("amountFormula"),
            pedigree=read_pedigree(node, quality_system),
            cost=_cost(node, package),
        ),
    )
    exchange = apply_extension(exchange, node)
    docs = exchange.documentation
    docs = replace(docs, extras=docs.extras + node.rest())
    return replace(exchange, documentation=UNDOCUMENTED if docs == UNDOCUMENTED else docs)


def direction_and_role(
    kind: FlowKind, *, is_input: bool, is_avoided: bool, is_reference: bool
) -> tuple[Direction, Role]:
    if is_avoided and kind is not FlowKind.ELEMENTARY:
        return Direction.INPUT if kind is FlowKind.WASTE else Direction.OUTPUT, Role.AVOIDED
    direction = Direction.INPUT if is_input else Direction.OUTPUT
    if is_reference:
        return direction, Role.REFERENCE
    if kind is FlowKind.ELEMENTARY:
        return direction, Role.ELEMENTARY
    if is_input == (kind is FlowKind.WASTE):
        return direction, Role.CO_PRODUCT
    return direction, Role.DEMAND if is_input else Role.WASTE


def _flag(node: Entity, key: str, position: int, name: str) -> bool:
    value = node.flag(key)
    if node.peek(key) is not None:
        raise UnreadableError(
            "bad_flag",
            f'{exchange_label(position, name)} has "{node.text(key)[:40]}" for {key}.',
            "Write true or false.",
        )
    return bool(value)


def _cost(node: Entity, package: Package) -> Cost | None:
    amount, formula = node.number("costValue"), node.text("costFormula")
    if amount is None and not formula:
        return None
    currency = package.resolve("Currency", node.ref("currency"))
    return Cost(amount, currency.text("code") or currency.text("name"), formula)
