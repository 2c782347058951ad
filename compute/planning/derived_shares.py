"""Derives the shares of a process's products from their amounts, properties or prices."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.projections.subgraph import Product, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from .properties import measure, price_of


class NoBasisError(Exception):
    """Shares cannot be derived. The message is a clause that says what the products lack."""


@dataclass(frozen=True)
class DerivedShares:
    basis: str
    fractions: dict[str, float]


def derive_shares(
    process: SubgraphProcess,
    products: Sequence[Product],
    flows: Mapping[str, Flow],
    method: AllocationMethod,
    name: str = "",
    given: Mapping[str, float] | None = None,
) -> DerivedShares:
    """Derives shares from prices, the property `name`, or values `given` for one unit of each."""
    is_economic = method is AllocationMethod.ECONOMIC
    if not (is_economic or name or given):
        return _by_what_they_share(process, products, flows)
    basis = "price" if is_economic else name or "the given values"
    weights, units = {}, set()
    for product in products:
        flow, first = flows[product.flow], product.first
        if given and product.flow in given:
            value = given[product.flow] / first.conversion
        else:
            price = price_of(process, first, flow) if is_economic else None
            measured = measure(flow, name, (process, first)) if name and not is_economic else None
            if not (measured := (price.amount, price.currency) if price else measured):
                lacking = "price" if is_economic else name or "value"
                raise NoBasisError(f'"{flow.name}" has no {lacking}')
            value = measured[0]
            units.add(measured[1])
        weights[product.flow] = abs(product.net_output) * value
    if len(units - {""}) > 1:
        raise NoBasisError(f"its products give their {basis} in {' and '.join(sorted(units))}")
    return _in_proportion(basis, weights)


def _by_what_they_share(
    process: SubgraphProcess, products: Sequence[Product], flows: Mapping[str, Flow]
) -> DerivedShares:
    if len(units := {flows[product.flow].reference_unit for product in products}) == 1:
        amounts = {product.flow: abs(product.net_output) for product in products}
        return _in_proportion(f"their amounts in {units.pop() or 'no unit'}", amounts)
    for name in ("mass", "energy"):
        if all(measure(flows[p.flow], name, (process, p.first)) for p in products):
            return derive_shares(process, products, flows, AllocationMethod.PHYSICAL, name)
    raise NoBasisError("its products share no unit, and not all have a mass or an energy")


def _in_proportion(basis: str, weights: dict[str, float]) -> DerivedShares:
    total = sum(weights.values())
    if min(weights.values()) < 0 or not 0 < total < math.inf:
        raise NoBasisError(f"by {basis}, a product is negative or all add up to {total:g}")
    return DerivedShares(basis, {product: weight / total for product, weight in weights.items()})
