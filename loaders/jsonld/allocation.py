"""Allocation factors, and the references to exchanges that causal ones and links use."""

from collections import defaultdict
from collections.abc import Iterable

from graph_model.records.allocation import Allocation, AllocationFactor
from graph_model.records.exchange import Exchange
from graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from loaders.jsonld.entity import Entity, Json
from loaders.jsonld.vocabulary import ALLOCATION_TYPES

_DEFAULTS = {**ALLOCATION_TYPES, "USE_DEFAULT_ALLOCATION": AllocationMethod.NONE}


class Positions:
    """Finds exchanges. Old exports give no internal ids, or repeat them, but name the flow too."""

    def __init__(self, ids_and_flows: Iterable[tuple[str, str]]) -> None:
        self._found: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, (id, flow) in enumerate(ids_and_flows):
            for key in {(id, flow), (id, ""), ("", flow)} - {("", "")}:
                self._found[key].append(position)

    def of(self, ref: Entity, flow: str = "") -> list[int]:
        id, flow = ref.text("internalId") or ref.text("@id"), ref.ref("flow").text("@id") or flow
        return self._found.get((id, flow), [])


def read_allocation(process: Entity, exchanges: tuple[Exchange, ...]) -> Allocation:
    """Factors that cannot be placed are kept with the process's extras."""
    default = process.coded("defaultAllocationMethod", _DEFAULTS) or AllocationMethod.NONE
    nodes = process.each("allocationFactors")
    if not nodes:
        return Allocation(default)
    positions = Positions((exchange.id, exchange.flow.id) for exchange in exchanges)
    products = {e.flow.id: e.flow.key for e in exchanges[::-1] if e.role in SUPPLYING_ROLES}
    stated: dict[tuple[AllocationMethod, str, int | None], tuple[float, str]] = {}
    faulty: set[AllocationMethod] = set()
    unplaced: list[Json] = []
    for node in nodes:
        method, value = node.coded("allocationType", ALLOCATION_TYPES), node.number("value")
        product, formula = products.get(node.ref("product").text("@id")), node.text("formula")
        covered: list[int | None] = [None]
        if method is AllocationMethod.CAUSAL and (exchange := node.ref("exchange")):
            covered = list(positions.of(exchange))
        if not (product and covered) or method in (None, AllocationMethod.NONE):
            unplaced.append(node.content)
        elif value is None:
            faulty.add(method)
        else:
            for position in covered:
                if stated.setdefault((method, product, position), (value, formula))[0] != value:
                    faulty.add(method)
    for method in sorted(faulty):
        process.findings.warn(
            "unusable_allocation",
            f"Its {method} allocation factors lack a value or give two for one thing, so none of "
            "them is used.",
            "Calculate the factors afresh in openLCA, and export the process again.",
        )
    process.keep("allocationFactors", [node.content for node in nodes] if faulty else unplaced)
    alike: dict[tuple[AllocationMethod, str, float, str, bool], list[int]] = {}
    for (method, product, position), (value, formula) in stated.items():
        if method not in faulty:
            group = alike.setdefault((method, product, value, formula, position is None), [])
            group += [] if position is None else [position]
    factors = tuple(
        AllocationFactor(method, product, value, tuple(sorted(group)), formula)
        for (method, product, value, formula, _), group in alike.items()
    )
    return Allocation(default, factors)
