"""EcoSpold 2 has no allocation factors: it names a property that the products are weighed by."""

import math

from msgspec.structs import replace

from graph_model.errors import InvalidDataError
from graph_model.records.exchange import Exchange
from graph_model.records.nomenclatures import SUPPLYING_ROLES
from graph_model.records.parameter import Property
from graph_model.records.process import Process
from graph_model.records.record import derived_id
from loaders.ecospold2.writer_elements import as_uuid


def property_id(property: Property) -> str:
    return as_uuid(property.id) or derived_id("property", property.name)


def allocated_by_property(process: Process) -> tuple[Process, str]:
    """The id of a property that gives the default factors, and the process with that property."""
    method = process.allocation.default
    factors = [factor for factor in process.allocation.factors if factor.method is method]
    if not factors:
        return process, ""
    if any(factor.exchanges for factor in factors):
        raise InvalidDataError(
            "its allocation differs from exchange to exchange, which cannot be written yet. "
            "Give it one factor for each product."
        )
    fractions = {factor.product: factor.fraction for factor in factors}
    products = [e for e in process.exchanges if e.role in SUPPLYING_ROLES and e.amount]
    keys = [product.flow.key for product in products]
    if sorted(keys) != sorted(fractions) or not math.isclose(sum(fractions.values()), 1):
        raise InvalidDataError(
            "its allocation factors do not share the whole burden among its products. "
            "Give each product one factor, so that they add up to 1."
        )
    shares = [fractions[key] for key in keys]
    for id in map(property_id, products[0].documentation.properties):
        if _gives(shares, [_weight(product, id) for product in products]):
            return process, id
    name = f"{method} allocation factor"
    exchanges = tuple(
        _with(e, Property(name, fractions[e.flow.key] / abs(e.amount), "dimensionless"))
        if e.amount and e.role in SUPPLYING_ROLES
        else e
        for e in process.exchanges
    )
    return replace(process, exchanges=exchanges), property_id(Property(name))


def _weight(product: Exchange, id: str) -> float:
    for property in product.documentation.properties:
        if property_id(property) == id and property.amount is not None and product.amount:
            return abs(product.amount) * property.amount
    return math.nan


def _gives(shares: list[float], weights: list[float]) -> bool:
    total = sum(weights)
    pairs = zip(shares, weights, strict=True)
    return total > 0 and all(math.isclose(share, weight / total) for share, weight in pairs)


def _with(exchange: Exchange, property: Property) -> Exchange:
    others = (p for p in exchange.documentation.properties if p.name != property.name)
    documentation = replace(exchange.documentation, properties=(*others, property))
    return replace(exchange, documentation=documentation)
