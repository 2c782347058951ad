"""Allocation elements: each gives one co-product a percentage of some exchanges."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import FACTOR_ROUNDING, Allocation, AllocationFactor
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog, with_examples
from cradlegraph.loaders.formats.ecospold.exchanges import AllocationError
from cradlegraph.loaders.xml.node import Node

_METHODS: dict[int | None, AllocationMethod] = {
    0: AllocationMethod.PHYSICAL,
    1: AllocationMethod.ECONOMIC,
}
_METHOD_NAMES = {
    AllocationMethod.PHYSICAL: "Physical causality",
    AllocationMethod.ECONOMIC: "Economic causality",
    AllocationMethod.CAUSAL: "Other or undefined method",
}


def read_allocation(
    nodes: list[Node], exchanges: Sequence[Exchange], log: ProblemLog
) -> Allocation:
    """Reads the factors. A bad one discards all, since the rest would give a wrong result."""
    if not nodes:
        return Allocation()
    products: dict[str, set[str]] = defaultdict(set)
    burdens: dict[str, list[int]] = defaultdict(list)
    for position, exchange in enumerate(exchanges):
        if exchange.role in SUPPLYING_ROLES:
            products[exchange.id].add(exchange.flow.key)
        else:
            burdens[exchange.id].append(position)
    try:
        parsed = [(node, _factor(node, products, burdens)) for node in nodes]
        factors = _without_repeats(_as_sets([f for _, f in parsed if f.exchanges]), exchanges)
    except AllocationError as fault:
        log.warn(
            "unusable_allocation",
            f"{fault}, so none of the dataset's allocation factors is used.",
            "Correct the allocation elements.",
        )
        return Allocation()
    for node, factor in parsed:
        if factor.exchanges:
            _mark_read(node, burdens)
    if not factors:
        return Allocation()
    methods = list(dict.fromkeys(factor.method for factor in factors))
    for method in methods:
        _check_totals([f for f in factors if f.method is method], exchanges, log)
    return Allocation(max(methods, key=lambda m: len(_shares(factors, m))), tuple(factors))


def _factor(
    node: Node, products: dict[str, set[str]], burdens: dict[str, list[int]]
) -> AllocationFactor:
    number, stated = node.peek("referenceToCoProduct"), node.peek("fraction")
    keys = products.get(number, set())
    if len(keys) != 1:
        what = "several products share" if keys else "no product has"
        raise AllocationError(f'A factor is for the number "{number}", which {what}')
    percent = values.number(stated)
    if percent is None:
        raise AllocationError(f'A factor for product {number} has the fraction "{stated}"')
    listed = [reference.peek_content() for reference in node.children("referenceToInputOutput")]
    if not listed:
        raise AllocationError(f"A factor for product {number} names no exchange")

    return AllocationFactor(
        method=_METHODS.get(values.integer(node.peek("allocationMethod")), AllocationMethod.CAUSAL),
        product=next(iter(keys)),
        fraction=percent / 100,
        exchanges=tuple(sorted({p for number in listed for p in burdens.get(number, ())})),
        explanation=node.peek("explanations"),
    )


def _mark_read(node: Node, burdens: dict[str, list[int]]) -> None:
    node.discard("referenceToCoProduct", "fraction", "explanations")
    if node.peek("allocationMethod") in ("-1", "0", "1"):
        node.discard("allocationMethod")
    for reference in node.children("referenceToInputOutput"):
        if reference.peek_content() in burdens:
            reference.content()


def _shares(factors: Iterable[AllocationFactor], method: AllocationMethod) -> set[tuple[str, int]]:
    return {(f.product, p) for f in factors if f.method is method for p in f.exchanges}


def _as_sets(factors: list[AllocationFactor]) -> list[AllocationFactor]:
    """Merges methods that never compete for a share into one causal set: they are no rivals."""
    covered = [_shares(factors, method) for method in {factor.method for factor in factors}]
    if len(covered) < 2 or sum(map(len, covered)) > len(set().union(*covered)):
        return factors
    return [
        replace(
            factor,
            method=AllocationMethod.CAUSAL,
            explanation=": ".join(filter(None, (_METHOD_NAMES[factor.method], factor.explanation))),
        )
        for factor in factors
    ]


def _without_repeats(
    factors: list[AllocationFactor], exchanges: Sequence[Exchange]
) -> list[AllocationFactor]:
    fractions: dict[tuple[AllocationMethod, str, int], float] = {}
    unique = []
    for factor in factors:
        positions = []
        for position in factor.exchanges:
            share = factor.method, factor.product, position
            if share not in fractions:
                fractions[share] = factor.fraction
                positions.append(position)
            elif fractions[share] != factor.fraction:
                name = exchanges[position].flow.name
                raise AllocationError(f'One product has two different shares of "{name}"')
        if positions:
            unique.append(replace(factor, exchanges=tuple(positions)))
    return unique


def _check_totals(
    factors: list[AllocationFactor], exchanges: Sequence[Exchange], log: ProblemLog
) -> None:
    totals = {p: 0.0 for p, e in enumerate(exchanges) if e.role not in SUPPLYING_ROLES}
    for factor in factors:
        for position in factor.exchanges:
            totals[position] += factor.fraction
    uneven = [
        f'"{exchanges[position].flow.name}" ({100 * total:.4g}%)'
        for position, total in totals.items()
        if abs(total - 1) > FACTOR_ROUNDING
    ]
    if uneven:
        log.warn(
            "allocation_total",
            f"Exchanges whose {factors[0].method} shares do not add up to 100%: "
            f"{with_examples(uneven)}. Any over 100% are scaled down.",
            "Give every exchange a fraction for each product, in percent.",
        )
