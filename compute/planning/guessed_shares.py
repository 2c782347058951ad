"""Chooses the shares of products to which the data gives none."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.projections.subgraph import Product, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow, is_residue
from .derived_shares import NoBasisError, derive_shares
from .properties import measure

Fractions = dict[str, float]

# Beyond these multiples of the main product, an amount says nothing of what an output is worth.
_TRACE, _BULK = 1e-3, 10.0
# A measure that some products lack is used only where it moves this much off the main product.
_MATERIAL = 0.1
_QUANTITIES = {"kg": "mass", "MJ": "energy", "m3": "volume"}


@dataclass(frozen=True)
class Guess:
    wording: str  # what becomes of the burden
    fractions: Fractions
    alternatives: list[Fractions]  # the other reasonable choices

    def range_of(self, product: str) -> tuple[float, float]:
        shares = [each.get(product, 0.0) for each in (self.fractions, *self.alternatives)]
        return min(shares), max(shares)


def guess_shares(
    process: SubgraphProcess, products: Sequence[Product], flows: Mapping[str, Flow]
) -> Guess:
    """Shares by price, or else by a measure that the products have in common.

    A residue gets nothing, nor does an output that cannot be compared with the main product.
    """
    valued = [p for p in products if p.is_reference or not is_residue(flows[p.flow])]
    main, *others = valued or products[:1]
    others = [product for product in others if product.is_treatment == main.is_treatment]
    sharing = [p for p in others if p.is_reference or process.conventions.declares_co_products]
    unshared = {main.flow: 1.0}
    sound: Fractions | None = None
    basis, alternatives = "", []
    own_unit_first = sorted(_QUANTITIES, key=lambda unit: unit != flows[main.flow].reference_unit)
    for quantity in (_QUANTITIES[unit] for unit in own_unit_first if others):
        sizes = _comparable_sizes(process, main, others, flows, quantity)
        alternatives.append(_fractions(main, sizes))
        taken = {p.flow: sizes[p.flow] for p in sharing if p.flow in sizes}
        fractions = _fractions(main, taken)
        is_material = fractions[main.flow] < 1 - _MATERIAL
        if taken and not sound and (is_material or len(taken) == len(sharing)):
            sound, basis = fractions, quantity
            alternatives += [_fractions(main, taken, worth) for worth in (0.5, 2.0)]
    alternatives = [fractions for fractions in alternatives if len(fractions) > 1]
    if not sound or sound[main.flow] == max(sound.values()):
        alternatives.append(unshared)
    if len({product.is_treatment for product in products}) == 1:
        with suppress(NoBasisError):
            priced = derive_shares(process, products, flows, AllocationMethod.ECONOMIC)
            sound, basis = priced.fractions, priced.basis
    fractions = {product.flow: (sound or unshared).get(product.flow, 0.0) for product in products}
    wording = f"is shared by {basis}" if sound else f'stays with "{flows[main.flow].name}"'
    return Guess(wording, fractions, alternatives)


def _comparable_sizes(
    process: SubgraphProcess,
    main: Product,
    others: Sequence[Product],
    flows: Mapping[str, Flow],
    quantity: str,
) -> Fractions:
    """Returns how much of the quantity the others have, in multiples of the main product's."""

    def size(product: Product) -> float:
        measured = measure(flows[product.flow], quantity, (process, product.first))
        return abs(product.net_output) * measured[0] if measured else 0.0

    if (whole := size(main)) <= 0:
        return {}
    sizes = ((product, size(product) / whole) for product in others)
    return {p.flow: s for p, s in sizes if _TRACE <= s <= _BULK or (p.is_reference and s > 0)}


def _fractions(main: Product, sizes: Fractions, worth: float = 1.0) -> Fractions:
    """Returns the shares, if a unit of the others is worth that many of the main product."""
    total = 1 + worth * sum(sizes.values())
    return {main.flow: 1 / total} | {flow: worth * size / total for flow, size in sizes.items()}
