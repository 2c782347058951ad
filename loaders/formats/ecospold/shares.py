"""A process's default allocation, spelled out for every product and exchange."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.exporting.collection import Losses, label_of

Shares = tuple[float, ...]


def default_shares(
    process: Process, written: Mapping[int, Exchange], losses: Losses
) -> tuple[dict[str, float], dict[Shares, list[int]]]:
    """Spells out the default allocation for every product and exchange.

    Returns each product's net amount by its flow's key, and the positions that are shared alike.
    """
    amounts: dict[str, float] = defaultdict(float)
    for exchange in written.values():
        if exchange.role in SUPPLYING_ROLES:
            amounts[exchange.flow.key] += exchange.amount or 0.0
    products = {key: amount for key, amount in amounts.items() if amount}
    allocation = process.allocation
    factors = [factor for factor in allocation.factors if factor.method is allocation.default]
    if len(factors) < len(allocation.factors):
        what = "Allocation factors other than the default set are only in Cradlegraph's supplement."
        losses.add(what, label_of(process))
    if not any(factor.product in products for factor in factors):
        return products, {}
    stated: dict[int | None, Counter[str]] = defaultdict(Counter)
    for factor in factors:
        for position in factor.exchanges or (None,):
            stated[position].update({factor.product: factor.fraction})
    groups: dict[Shares, list[int]] = defaultdict(list)
    for position, exchange in written.items():
        if exchange.role not in SUPPLYING_ROLES:
            fractions = {**stated[None], **stated[position]}
            # As in the calculation, a product with no factor carries what the others leave.
            rest = 1.0 - sum(fractions.get(key, 0.0) for key in products)
            shares = tuple(fractions.get(key, rest if rest >= 1e-12 else 0.0) for key in products)
            groups[shares].append(position)
    return products, dict(groups)
