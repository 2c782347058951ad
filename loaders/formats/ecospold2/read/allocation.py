"""Allocation by a property of the products."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.ecospold.exchanges import AllocationError

_ECONOMIC = re.compile(r"\b(price|revenue|economic|true value)\b", re.IGNORECASE)


def read_allocation(
    exchanges: Sequence[Exchange], master: str, specific: Sequence[str], log: ProblemLog
) -> Allocation:
    """Derives factors from the dataset's `master` property id, or exchanges' `specific` ones."""
    products = [exchange for exchange in exchanges if exchange.role in SUPPLYING_ROLES]
    if not (master or any(specific)) or len({p.flow.key for p in products if p.amount != 0}) < 2:
        return Allocation()
    covered: dict[str, list[int]] = {master: []} if master else {}
    for position, (exchange, property_id) in enumerate(zip(exchanges, specific, strict=True)):
        if exchange.role not in SUPPLYING_ROLES and not (master and property_id in ("", master)):
            covered.setdefault(property_id, []).append(position)
    try:
        if "" in covered:
            raise AllocationError("Only some exchanges name a property to allocate by")
        shares = {id: _shares(products, id) for id in covered}
    except AllocationError as fault:
        log.warn(
            "unusable_allocation",
            f"{fault}, so the dataset has no allocation factors.",
            "Name a masterAllocationPropertyId, and give every product a value of that property.",
        )
        return Allocation()
    if not shares:
        return Allocation()
    leading, _ = next(iter(shares.values()))
    method = AllocationMethod.ECONOMIC if _ECONOMIC.search(leading) else AllocationMethod.PHYSICAL
    factors = tuple(
        AllocationFactor(method, product, fraction, tuple(covered[id]), explanation=name)
        for id, (name, fractions) in shares.items()
        for product, fraction in fractions.items()
    )
    return Allocation(method, factors)


def _shares(products: list[Exchange], property_id: str) -> tuple[str, dict[str, float]]:
    """Returns the property's name, and each product's share of its total."""
    weights: dict[str, float] = defaultdict(float)
    name, units = "", set()
    for product in products:
        if product.amount == 0:
            weights[product.flow.key] += 0
            continue
        stated = next((p for p in product.documentation.properties if p.id == property_id), None)
        if stated is None or stated.amount is None or product.amount is None:
            missing = "amount" if product.amount is None else f"value of the property {property_id}"
            raise AllocationError(f'The product "{product.flow.name}" has no {missing}')
        weights[product.flow.key] += product.amount * stated.amount
        name = name or stated.name
        units.add(stated.unit)
    name = name or property_id
    total = sum(weights.values())
    if len(units - {""}) > 1:
        raise AllocationError(f'The products give "{name}" in different units')
    if min(weights.values()) < 0 < max(weights.values()):
        raise AllocationError(f'Amount times "{name}" is negative for only some products')
    if total == 0 or not math.isfinite(total):
        raise AllocationError(f'Amount times "{name}" adds up to {total:g}')
    return name, {product: abs(weight / total) for product, weight in weights.items()}
