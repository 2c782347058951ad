"""Allocation: each exchange gives each co-product a percentage of itself."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import FACTOR_ROUNDING, Allocation, AllocationFactor
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.xml.node import Node
from .. import texts

# For the position of each exchange, the percentage that goes to the exchange at each position.
Percentages = dict[int, dict[int, float]]

APPROACHES = {
    AllocationMethod.ECONOMIC: "Allocation - market value",
    AllocationMethod.PHYSICAL: "Allocation - physical causality",
    AllocationMethod.CAUSAL: "Allocation - other explicit assignment",
}
_PHYSICAL = (
    "calorific value",
    "exergetic content",
    "element content",
    "mass",
    "volume",
    "physical causality",
)


def _positions(ids: Sequence[str]) -> dict[str, int | None]:
    positions: dict[str, int | None] = {}
    for position, id in enumerate(ids):
        positions[id] = None if id in positions else position
    return positions


def read_percentages(nodes: list[Node], log: ProblemLog) -> Percentages:
    """Reads each exchange's percentages. If one cannot be read, all stay extras."""
    positions = _positions([texts.internal_id(node) for node in nodes])
    shares: Percentages = defaultdict(dict)
    for position, node in enumerate(nodes):
        for entry in node.child("allocations").children("allocation"):
            target = entry.peek("internalReferenceToCoProduct")
            text = entry.peek("allocatedFraction")
            # A percentage has no thousands, so that a comma is a decimal mark.
            share = values.number(text.replace(",", ".").removesuffix("%"))
            product = positions.get(texts.tidy_number(target))
            if not target and not text:
                continue
            if share is None or product is None or product in shares[position]:
                log.warn(
                    "unusable_allocation",
                    f'Exchange {position + 1} allocates "{text[:40]}" to the exchange with the id '
                    f'"{target[:40]}", so no allocation factor is used.',
                    "Give each co-product one percentage, and an id that exactly one exchange has.",
                )
                return {}
            shares[position][product] = share
    for node in nodes:
        node.detach("allocations")
    return dict(shares)


def percentages(allocation: Allocation, exchanges: Sequence[Exchange]) -> Percentages:
    """Returns the default set, on each burden as ILCD asks and each product as openLCA does."""
    products: dict[str, int] = {}
    for position, exchange in enumerate(exchanges):
        if exchange.role in SUPPLYING_ROLES:
            products.setdefault(exchange.flow.key, position)
    stated: dict[int | None, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for factor in allocation.factors:
        if factor.method is allocation.default and factor.product in products:
            for covered in factor.exchanges or (None,):
                stated[covered][products[factor.product]] += 100 * factor.fraction
    general = stated.get(None, {})
    by_position = {product: {product: share} for product, share in general.items()}
    for position, exchange in enumerate(exchanges):
        shares = {**general, **stated.get(position, {})}
        if shares and exchange.role not in SUPPLYING_ROLES:
            by_position[position] = shares
    return by_position


def read_allocation(
    stated: Percentages,
    exchanges: Sequence[Exchange],
    approaches: list[str],
    exact: Allocation | None,
    log: ProblemLog,
) -> Allocation:
    if exact is not None:
        restored = _resolve_ids(exact, exchanges)
        if restored is not None and _agree(percentages(restored, exchanges), stated):
            return restored
        log.warn(
            "unusable_extension",
            "The allocation has changed since Cradlegraph wrote it. Its percentages are used.",
            "Nothing, if the change was meant.",
        )
    burdens = [k for k, exchange in enumerate(exchanges) if exchange.role not in SUPPLYING_ROLES]
    specific = {k: stated[k] for k in burdens if stated.get(k)}
    general = {k: shares[k] for k, shares in stated.items() if k in shares and k not in specific}
    if specific and set(general.values()) == {100}:
        general = {}  # Each product is wholly itself, which says nothing of the burdens.
    if burdens and all(specific.get(k, {}) == specific.get(burdens[0]) for k in burdens):
        general, specific = general | specific[burdens[0]], {}
    if not general and not specific:
        if any(stated.values()):
            cause = "The allocation is stated only from one product to another, and is not used."
            log.warn("unusable_allocation", cause, "State it on the inputs and emissions.")
        return Allocation()
    _check_totals([general] if not specific else [general | s for s in specific.values()], log)
    method = _method(approaches)
    covered: dict[tuple[int, float], list[int]] = defaultdict(list)
    for position, shares in specific.items():
        for pair in shares.items():
            covered[pair].append(position)
    factors = (
        AllocationFactor(method, exchanges[product].flow.key, share / 100, tuple(positions))
        for (product, share), positions in [
            *((pair, ()) for pair in general.items()),
            *covered.items(),
        ]
    )
    return Allocation(method, tuple(factors))


def _method(approaches: list[str]) -> AllocationMethod:
    approaches = [approach for approach in approaches if approach.startswith("Allocation -")]
    if approaches and all(approach.endswith("market value") for approach in approaches):
        return AllocationMethod.ECONOMIC
    if approaches and all(approach.endswith(_PHYSICAL) for approach in approaches):
        return AllocationMethod.PHYSICAL
    return AllocationMethod.CAUSAL


def _check_totals(sets: list[dict[int, float]], log: ProblemLog) -> None:
    totals = (sum(shares.values()) for shares in sets)
    if wrong := [total for total in totals if abs(total - 100) > 100 * FACTOR_ROUNDING]:
        log.warn(
            "allocation_total",
            f"The shares of an exchange add up to {wrong[0]:g}%. Any over 100% are scaled down.",
            "Give allocatedFraction in percent, adding up to 100.",
        )


def _resolve_ids(exact: Allocation, exchanges: Sequence[Exchange]) -> Allocation | None:
    positions = {k: v for k, v in _positions([e.id for e in exchanges]).items() if v is not None}
    try:
        factors = tuple(
            replace(
                factor,
                product=exchanges[positions[factor.product]].flow.key,
                exchanges=tuple(positions[str(covered)] for covered in factor.exchanges),
            )
            for factor in exact.factors
        )
    except KeyError:
        return None
    return replace(exact, factors=factors)


def _agree(exact: Percentages, stated: Percentages) -> bool:
    return exact.keys() == stated.keys() and all(
        shares.keys() == stated[k].keys()
        and all(abs(s - stated[k][p]) <= 6e-4 + 5e-5 * abs(s) for p, s in shares.items())
        for k, shares in exact.items()
    )
