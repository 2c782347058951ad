"""The flowData of an EcoSpold 2 dataset: exchanges, their properties, and parameters."""

import re

from msgspec.structs import replace

from graph_model.errors import InvalidDataError
from graph_model.records.exchange import Exchange
from graph_model.records.nomenclatures import SUPPLYING_ROLES, Direction, FlowKind, Role
from graph_model.records.parameter import Parameter, Property
from graph_model.records.process import Process
from graph_model.records.record import derived_id
from graph_model.records.uncertainty import Distribution, Uncertainty
from loaders.ecospold2.writer_allocation import property_id
from loaders.ecospold2.writer_elements import (
    Element,
    Value,
    add,
    add_classifications,
    add_optional,
    add_text,
    add_uncertainty,
    as_uuid,
)
from loaders.ecospold2.writer_provenance import Catalogue

_GROUPS = {
    Role.REFERENCE: ("outputGroup", "0"),
    Role.CO_PRODUCT: ("outputGroup", "2"),
    Role.WASTE: ("outputGroup", "3"),
    Role.STOCK: ("outputGroup", "5"),
    Role.DEMAND: ("inputGroup", "5"),
    Role.AVOIDED: ("inputGroup", "5"),
}


def add_flow_data(dataset: Element, process: Process, catalogue: Catalogue) -> None:
    if all(exchange.role is Role.ELEMENTARY for exchange in process.exchanges):
        raise InvalidDataError("it has no product. Give it a reference flow.")
    parent = add(dataset, "flowData")
    ids = [as_uuid(exchange.id) for exchange in process.exchanges]
    if "" in ids or len(set(ids)) < len(ids):
        ids = [derived_id("exchange", process.key, str(position)) for position in range(len(ids))]
    exchanges = [replace(e, id=id) for e, id in zip(process.exchanges, ids, strict=True)]
    for exchange in exchanges:
        if exchange.role is not Role.ELEMENTARY:
            _add_intermediate(parent, _signed(exchange), catalogue)
    for exchange in exchanges:
        if exchange.role is Role.ELEMENTARY:
            _add_elementary(parent, exchange, catalogue)
    for parameter in process.parameters:
        _add_parameter(parent, parameter)


def _signed(exchange: Exchange) -> Exchange:
    """In ecoinvent's signs: a treatment's waste and an avoided product are negative."""
    is_treated = exchange.role in SUPPLYING_ROLES and exchange.direction is Direction.INPUT
    # Avoided waste is already right: a positive input of it spares its treatment.
    is_credit = exchange.role is Role.AVOIDED and exchange.flow.kind is not FlowKind.WASTE
    if exchange.amount is None or not (is_treated or is_credit):
        return exchange
    formula = exchange.documentation.formula
    return replace(
        exchange,
        amount=-exchange.amount,
        uncertainty=exchange.uncertainty and _mirrored(exchange.uncertainty),
        documentation=replace(exchange.documentation, formula=formula and f"-({formula})"),
    )


def _mirrored(spread: Uncertainty) -> Uncertainty:
    if spread.distribution in (Distribution.GAMMA, Distribution.BINOMIAL):
        raise InvalidDataError(
            f"an amount with a {spread.distribution} distribution would have to change its sign. "
            "Give it another distribution."
        )
    low, mode, high = (x and -x for x in (spread.maximum, spread.mode, spread.minimum))
    return replace(spread, minimum=low, mode=mode, maximum=high)


def _add_intermediate(parent: Element, exchange: Exchange, catalogue: Catalogue) -> None:
    element = _add_exchange(
        parent,
        "intermediateExchange",
        exchange,
        catalogue,
        intermediateExchangeId=as_uuid(exchange.flow.id),
        activityLinkId=as_uuid(exchange.provider_id),
        productionVolumeAmount=exchange.documentation.production_volume,
    )
    add_classifications(element, exchange.flow.classifications)
    side, group = _GROUPS[exchange.role]
    add(element, side).text = group


def _add_elementary(parent: Element, exchange: Exchange, catalogue: Catalogue) -> None:
    flow = exchange.flow
    element = _add_exchange(
        parent,
        "elementaryExchange",
        exchange,
        catalogue,
        elementaryExchangeId=as_uuid(flow.id),
        formula=flow.formula,
    )
    top, *details = flow.compartment or ("unspecified",)
    detail = "/".join(details) or "unspecified"
    holder = add(element, "compartment", subcompartmentId=derived_id("compartment", top, detail))
    add_text(holder, "compartment", top, 40)
    add_text(holder, "subcompartment", detail, 40)
    add(
        element, "inputGroup" if exchange.direction is Direction.INPUT else "outputGroup"
    ).text = "4"


def _add_exchange(
    parent: Element, tag: str, exchange: Exchange, catalogue: Catalogue, /, **attributes: Value
) -> Element:
    flow, about = exchange.flow, exchange.documentation
    amount = _stated(exchange.amount, flow.name)
    element = add(
        parent,
        tag,
        id=exchange.id,
        amount=amount,
        unitId=derived_id("unit", exchange.unit),
        casNumber=flow.cas if re.fullmatch(r"\d{1,7}-\d\d-\d", flow.cas) else "",
        variableName=about.variable,
        mathematicalRelation=about.formula,
        pageNumbers=about.pages[:30],
        **attributes,
        **catalogue.citation(next(iter(about.source_ids), "")),
    )
    add_text(element, "name", flow.name, 120)
    add_text(element, "unitName", exchange.unit, 40)
    add_optional(element, "comment", exchange.comment)
    add_uncertainty(element, amount, exchange.uncertainty, about.pedigree)
    for synonym in flow.synonyms:
        add_text(element, "synonym", synonym, 80)
    for property in about.properties:
        _add_property(element, property)
    return element


def _add_property(parent: Element, property: Property) -> None:
    amount = _stated(property.amount, property.name)
    element = add(
        parent,
        "property",
        propertyId=property_id(property),
        amount=amount,
        variableName=property.variable,
        mathematicalRelation=property.formula,
    )
    add_text(element, "name", property.name, 80)
    add_optional(element, "unitName", property.unit, 40)
    add_uncertainty(element, amount, property.uncertainty, property.pedigree)
    add_optional(element, "comment", property.comment)


def _add_parameter(parent: Element, parameter: Parameter) -> None:
    amount = _stated(parameter.value, parameter.name)
    element = add(
        parent,
        "parameter",
        parameterId=as_uuid(parameter.id) or derived_id("parameter", parameter.name),
        variableName=parameter.name,
        amount=amount,
        mathematicalRelation=parameter.formula,
    )
    add_text(element, "name", parameter.label or parameter.name, 80)
    add_optional(element, "unitName", parameter.unit, 40)
    add_uncertainty(element, amount, parameter.uncertainty, parameter.pedigree)
    add_optional(element, "comment", parameter.description)


def _stated(amount: float | None, name: str) -> float:
    if amount is None:
        raise InvalidDataError(f'"{name}" has no amount. Give it one.')
    return amount
