"""Allocation factors that follow from the products' amounts, properties or prices."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cradlegraph.compute.modelling.properties import measure, price_of
from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.subgraph import Product, SubgraphProcess


class NoBasisError(Exception):
    """A clause that says what the products lack."""


@dataclass(frozen=True)
class Derived:
    basis: str
    fractions: dict[str, float]


def derive(
    process: SubgraphProcess,
    products: Sequence[Product],
    flows: Mapping[str, Flow],
    method: AllocationMethod,
    name: str = "",
    given: Mapping[str, float] | None = None,
) -> Derived:
    """`name` is a property's. `given` has values for one unit of some products' exchanges."""
    is_economic = method is AllocationMethod.ECONOMIC
    if not (is_economic or name or given):
        return _by_what_they_share(process, products, flows)
    basis = "price" if is_economic else name or "the given values"
    weights, units = {}, set()
    for product in products:
        flow, own = flows[product.flow], product.first
        if given and product.flow in given:
            value = given[product.flow] / own.conversion
        else:
            price = price_of(process, own, flow) if is_economic else None
            found = measure(flow, name, (process, own)) if name and not is_economic else None
            if not (found := (price.amount, price.currency) if price else found):
                raise NoBasisError(
                    f'"{flow.name}" has no {"price" if is_economic else name or "value"}'
                )
            value = found[0]
            units.add(found[1])
        weights[product.flow] = abs(product.net_output) * value
    if len(units - {""}) > 1:
        raise NoBasisError(f"its products give their {basis} in {' and '.join(sorted(units))}")
    return _in_proportion(basis, weights)


def _by_what_they_share(
    process: SubgraphProcess, products: Sequence[Product], flows: Mapping[str, Flow]
) -> Derived:
    if len(units := {flows[product.flow].reference_unit for product in products}) == 1:
        amounts = {product.flow: abs(product.net_output) for product in products}
        return _in_proportion(f"their amounts in {units.pop() or 'no unit'}", amounts)
    for name in ("mass", "energy"):
        if all(measure(flows[p.flow], name, (process, p.first)) for p in products):
            return derive(process, products, flows, AllocationMethod.PHYSICAL, name)
    raise NoBasisError("its products share no unit, and not all have a mass or an energy")


def _in_proportion(basis: str, weights: dict[str, float]) -> Derived:
    total = sum(weights.values())
    if min(weights.values()) < 0 or not 0 < total < math.inf:
        raise NoBasisError(f"by {basis}, a product is negative or all add up to {total:g}")
    return Derived(basis, {product: weight / total for product, weight in weights.items()})
