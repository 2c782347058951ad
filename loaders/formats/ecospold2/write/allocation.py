"""Writes allocation as a property to weigh the products by, since EcoSpold 2 has no factors."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.exporting.collection import Losses, label_of
from cradlegraph.loaders.formats.ecospold.exchanges import Shares, default_shares
from .elements import property_id


@dataclass
class Allocated:
    """The exchanges with any added properties, and the ids of the properties to allocate by."""

    exchanges: dict[int, Exchange]
    master: str = ""
    specific: dict[int, str] = field(default_factory=dict)


def allocate_by_property(
    process: Process, exchanges: dict[int, Exchange], losses: Losses
) -> Allocated:
    products, groups = default_shares(process, exchanges, losses)
    allocated = Allocated(dict(exchanges))
    if any(abs(sum(shares) - 1) > 1e-9 or min(shares) < 0 for shares in groups):
        what = (
            "Allocation by a property always shares out 100%, so other tools see factors that "
            "are negative or add up to something else rescaled, or none."
        )
        losses.add(what, label_of(process), changes_results=True)
    if len(products) < 2 or any(sum(shares) <= 0 or min(shares) < 0 for shares in groups):
        return allocated
    ranked = sorted(groups.items(), key=lambda group: -len(group[1]))
    for rank, (shares, positions) in enumerate(ranked, 1):
        name = f"{process.allocation.default} allocation factor" + (f" {rank}" if rank > 1 else "")
        id = _find_property(exchanges, products, shares)
        id = id or _add_property(allocated, products, shares, name)
        if rank == 1:
            allocated.master = id
        else:
            allocated.specific |= dict.fromkeys(positions, id)
    return allocated


def _find_property(
    exchanges: dict[int, Exchange], products: dict[str, float], shares: Shares
) -> str:
    """Returns the id of a property, such as mass, that all products have and gives these shares."""
    outputs = [e for e in exchanges.values() if e.role in SUPPLYING_ROLES and e.amount]
    for id in map(property_id, outputs[0].documentation.properties):
        weights: dict[str, float] = defaultdict(float)
        units = set()
        for output in outputs:
            stated = (p for p in output.documentation.properties if property_id(p) == id)
            quantity = next(stated, Property(""))
            value = math.nan if quantity.amount is None else quantity.amount
            weights[output.flow.key] += (output.amount or 0.0) * value
            units.add(quantity.unit)
        total = sum(weights.values())
        pairs = zip(products, shares, strict=True)
        if len(units) == 1 and total and all(math.isclose(weights[k] / total, s) for k, s in pairs):
            return id
    return ""


def _add_property(
    allocated: Allocated, products: dict[str, float], shares: Shares, name: str
) -> str:
    sign = -1 if max(products.values()) < 0 else 1
    pairs = zip(products.items(), shares, strict=True)
    values = {key: sign * share / amount for (key, amount), share in pairs}
    for position, exchange in allocated.exchanges.items():
        if exchange.role in SUPPLYING_ROLES:
            documentation = exchange.documentation
            added = Property(name, values.get(exchange.flow.key, 0.0), "dimensionless")
            properties = (*(p for p in documentation.properties if p.name != name), added)
            documentation = replace(documentation, properties=properties)
            allocated.exchanges[position] = replace(exchange, documentation=documentation)
    return property_id(Property(name))
