"""Allocation factors, and the references to exchanges that causal ones and links use."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor
from cradlegraph.loaders.common.problem_log import with_examples
from ..entity import Entity, Json
from ..vocabulary import ALLOCATION_TYPES

# A method, the key of a product, and the position of an exchange or None for all.
Cell = tuple[AllocationMethod, str, int | None]

_DEFAULTS = {**ALLOCATION_TYPES, "USE_DEFAULT_ALLOCATION": AllocationMethod.NONE}


class Positions:
    """Finds exchanges. Old exports give no internal ids, or repeat them, but name the flow too."""

    def __init__(self, ids_and_flows: Iterable[tuple[str, str]]) -> None:
        self._index: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, (id, flow) in enumerate(ids_and_flows):
            for key in {(id, flow), (id, ""), ("", flow)} - {("", "")}:
                self._index[key].append(position)

    def of(self, ref: Entity, flow: str = "") -> list[int]:
        id, flow = ref.internal_id(), ref.ref("flow").text("@id") or flow
        return self._index.get((id, flow), [])


def read_allocation(process: Entity, exchanges: tuple[Exchange, ...], ids: list[str]) -> Allocation:
    """Reads the factors. Those that cannot be placed are kept with the process's extras."""
    default = process.coded("defaultAllocationMethod", _DEFAULTS) or AllocationMethod.NONE
    nodes = process.each("allocationFactors")
    if not nodes:
        return Allocation(default)
    positions = Positions(zip(ids, (exchange.flow.id for exchange in exchanges), strict=True))
    products = {e.flow.id: e.flow.key for e in exchanges[::-1] if e.role in SUPPLYING_ROLES}
    stated: dict[Cell, tuple[float | None, str]] = {}
    nodes_of: dict[Cell, list[Json]] = defaultdict(list)
    unplaced: list[Json] = []
    for node in nodes:
        method, value = node.coded("allocationType", ALLOCATION_TYPES), node.number("value")
        product, formula = products.get(node.ref("product").text("@id")), node.text("formula")
        value = 0.0 if value is None and formula else value
        covered: list[int | None] = [None]
        if method is AllocationMethod.CAUSAL and (exchange := node.ref("exchange")):
            covered = list(positions.of(exchange))
        if not (method and product and covered) or method is AllocationMethod.NONE:
            unplaced.append(node.content)
            continue
        for position in covered:
            cell = (method, product, position)
            nodes_of[cell].append(node.content)
            if stated.setdefault(cell, (value, formula))[0] != value:
                stated[cell] = (None, "")
    if faulty := [cell for cell, (value, _) in stated.items() if value is None]:
        names = {exchange.flow.key: exchange.flow.name for exchange in exchanges}
        examples = [f'{method} for "{names[product]}"' for method, product, _ in faulty]
        process.log.warn(
            "conflicting_allocation",
            "Allocation factors with no value or with two, which count as missing: "
            f"{with_examples(examples)}.",
            "Calculate the factors afresh in openLCA, and export the process again.",
        )
    process.keep("allocationFactors", unplaced + [n for cell in faulty for n in nodes_of[cell]])
    return Allocation(default, group_factors(stated))


def group_factors(cells: Mapping[Cell, tuple[float | None, str]]) -> tuple[AllocationFactor, ...]:
    """Makes one factor of all exchanges of which a product has the same share and formula."""
    alike: dict[tuple[AllocationMethod, str, float, str, bool], list[int]] = {}
    for (method, product, position), (value, formula) in cells.items():
        if value is not None:
            group = alike.setdefault((method, product, value, formula, position is None), [])
            group += [] if position is None else [position]
    return tuple(
        AllocationFactor(method, product, value, tuple(sorted(group)), formula)
        for (method, product, value, formula, _), group in alike.items()
    )
