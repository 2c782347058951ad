"""Shares a multi-output process's burden among its products, by stored or derived factors."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.process import FACTOR_ROUNDING, Allocation
from cradlegraph.graph_model.records.projections.subgraph import Product, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from .properties import measure, price_of

_LACKING = "lacks some allocation factors, so each such product carries all that the others leave"


@dataclass
class Shares:
    """For each product, its share of the exchanges. Without factors that is the whole."""

    general: dict[str, float]
    specific: dict[int, dict[str, float]] = field(default_factory=dict)
    unallocated: bool = False
    faults: set[str] = field(default_factory=set)
    has_general: bool = True  # If not, `general` is only a placeholder.

    def like(self, exchange: int) -> dict[str, float]:
        """Returns the shares of that exchange or, if it has none, what is usual for the others."""
        if exchange in self.specific or self.has_general or not self.specific:
            return self.specific.get(exchange, self.general)
        every = self.specific.values()
        return {product: fmean(shares[product] for shares in every) for product in self.general}

    def of(self, product: str, exchange: int) -> float:
        return self.specific.get(exchange, self.general)[product]


def stored_shares(
    allocation: Allocation, wanted: AllocationMethod, products: list[str], burdens: list[int]
) -> Shares:
    """Returns the shares by the stored factors, of the exchanges at the positions `burdens`."""
    whole = dict.fromkeys(products, 1.0)
    method = allocation.default if wanted is AllocationMethod.DEFAULT else wanted
    factors = [factor for factor in allocation.factors if factor.method is method]
    if not factors or (len(products) == 1 and all(f.product != products[0] for f in factors)):
        return Shares(whole, unallocated=len(products) > 1)
    stated: dict[int | None, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for factor in factors:
        for exchange in factor.exchanges or (None,):
            stated[exchange][factor.product] += factor.fraction
    general = stated.pop(None, {})
    shares = Shares(whole)
    if set(products) - {factor.product for factor in factors}:
        shares.faults.add(_LACKING)
    shares.has_general = any(position not in stated for position in burdens)
    if shares.has_general:
        shares.general = _complete(general, products, shares.faults)
    for position in burdens:
        if position in stated:
            merged = {**general, **stated[position]}
            shares.specific[position] = _complete(merged, products, shares.faults)
    return shares


def _complete(stated: dict[str, float], products: list[str], faults: set[str]) -> dict[str, float]:
    """Gives a product with no factor what the others leave, which is nothing in a full set."""
    rest = 1 - sum(stated.get(product, 0.0) for product in products)
    if all(product in stated for product in products) or rest < 0:
        if abs(rest) > FACTOR_ROUNDING:
            faults.add(
                f"has allocation factors that add up to {1 - rest:.1%}, which were used as given"
            )
    elif rest < 1e-12:
        rest = 0.0
    elif len(products) > 1:
        faults.add(_LACKING)
    return {product: stated.get(product, max(rest, 0.0)) for product in products}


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
