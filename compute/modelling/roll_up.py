"""Sums a supply chain up into the exchanges of one process."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from cradlegraph.compute.arrays import Floats, upstream_of, without_zeros
from cradlegraph.compute.calculation.demand import reference_amount
from cradlegraph.compute.calculation.warnings import gap_warnings
from cradlegraph.compute.columns import Column
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.results import CaveatKind
from cradlegraph.compute.solving.solver import solver_of
from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.exchange import (
    UNDOCUMENTED,
    Cost,
    Exchange,
    ExchangeDocumentation,
)
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, ProcessType, Role
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import RollUpRecipe

_INCOMPLETE = (CaveatKind.LEFT_OUT, CaveatKind.DECLARED_RESULTS)


@dataclass(frozen=True)
class ChainSum:
    exchanges: tuple[Exchange, ...]
    inside: list[Column]
    gaps: tuple[str, ...]
    is_incomplete: bool
    rests_on_others: bool  # whether a process outside its chain could change it


def roll_up(solved: SolvedModel, root: int, recipe: RollUpRecipe) -> ChainSum:
    """Sums a chain for one unit of the product's exchange, or for one functional unit."""
    size = reference_amount(solved, root, 1.0, None)
    outside = _outside(solved, root, recipe)
    is_inside = np.ones(len(solved.columns))
    is_inside[outside] = 0
    technosphere = without_zeros(sparse.diags_array(is_inside) @ solved.technosphere)
    solver = solver_of(technosphere, "Within this boundary") if outside else solved.solver
    demand = np.zeros(len(is_inside))
    demand[root] = size
    supply = solver.supply(demand)
    bought = (solved.technosphere @ supply) * (1 - is_inside)
    inputs = [(solved.columns[k], float(bought[k])) for k in np.flatnonzero(bought).tolist()]
    exchanges = (
        _reference(solved, root, size),
        *(_input(provider, amount) for provider, amount in inputs),
        *summed_exchanges(solved, supply),
    )
    if not np.isfinite([exchange.amount or 0.0 for exchange in exchanges]).all():
        raise InvalidRequestError("The chain has no finite result. Check its amounts.")
    inside = upstream_of(technosphere, root).tolist()
    ambiguous, caveats = solved.gaps_in(inside)
    gaps = list(gap_warnings((), ambiguous, caveats))
    if inputs and (solved.model.changes or any(c.process.scope for c, _ in inputs)):
        gaps.append("Its inputs come from their providers as stored, with no choices applied.")
    notes = solved.model.matrices.notes
    priced = (notes[k] for k in inside if k in notes)
    if not exchanges[0].documentation.cost and any(n.price or n.purchases for n in priced):
        gaps.append("The prices within it are not carried over.")
    return ChainSum(
        exchanges,
        [solved.columns[k] for k in inside],
        tuple(gap.removeprefix("This result is incomplete. ") for gap in gaps),
        any(caveat.kind in _INCOMPLETE for caveat in caveats),
        any(caveat.kind in (CaveatKind.LEFT_OUT, CaveatKind.SUBSTITUTION) for caveat in caveats),
    )


def _outside(solved: SolvedModel, root: int, recipe: RollUpRecipe) -> list[int]:
    upstream = [
        k
        for k in solved.upstream(root).tolist()
        if k != root and solved.columns[k].process.type is not ProcessType.COMPOSITE
    ]
    outside: set[int] = set()
    for text in recipe.outside:
        pattern = re.sub(r"\*+", "*", text.strip().casefold()).split("*")
        if not (fitting := [k for k in upstream if _is_called(solved.columns[k], pattern)]):
            raise NotFoundError(
                f'No process or product upstream is called "{text}". '
                "Give a whole name or id, or use * for any text, as in electricity*."
            )
        outside.update(fitting)
    if recipe.depth is not None:
        if recipe.depth < 0:
            raise InvalidRequestError(f"A roll-up cannot be {recipe.depth} deep. Give 0 or more.")
        tiers = shortest_path(abs(solved.technosphere).T, unweighted=True, indices=root)
        outside.update(k for k in upstream if tiers[k] > recipe.depth)
    if recipe.members_only:
        if not solved.model.required:
            raise InvalidRequestError("Only a product system has members. Name one, or a depth.")
        outside.update(k for k in upstream if not solved.columns[k].process.scope)
    return sorted(outside)


def _is_called(column: Column, pattern: list[str]) -> bool:
    process, flow = column.process, column.flow
    texts = (process.key, process.id, process.name, flow.key, flow.id, flow.name)
    return any(_fits(text.casefold(), pattern) for text in texts)


def _fits(text: str, pattern: list[str]) -> bool:
    """Whether the text is the pieces of the pattern, with any text between them."""
    if len(pattern) == 1:
        return text == pattern[0]
    first, *middle, last = pattern
    at = len(first)
    for piece in middle:
        if (start := text.find(piece, at)) < 0:
            return False
        at = start + len(piece)
    return text.startswith(first) and text[at:].endswith(last)


def as_product(flow: Flow) -> Flow:
    """Returns an elementary reference flow as a product, or the inventory would count it twice."""
    if flow.kind is not FlowKind.ELEMENTARY:
        return flow
    product_id = derived_id(flow.id)
    return replace(flow, id=product_id, kind=FlowKind.PRODUCT, compartment=(), direction=None)


def _reference(solved: SolvedModel, root: int, size: float) -> Exchange:
    column, notes = solved.columns[root], solved.model.matrices.notes.get(root)
    unit, flow = column.product.first.unit, as_product(column.flow)
    parsed = parse_unit(unit)
    is_usual = (parsed.reference, parsed.conversion) == (flow.reference_unit, size)
    amount, unit, conversion = (1.0, unit, size) if is_usual else (size, flow.reference_unit, 1.0)
    side = Direction.INPUT if column.product.is_treatment else Direction.OUTPUT
    cost = notes and notes.price and Cost(notes.price.amount * size, notes.price.currency)
    stated = ExchangeDocumentation(cost=cost) if cost else UNDOCUMENTED
    return Exchange(flow, side, Role.REFERENCE, amount, unit, conversion, documentation=stated)


def _input(provider: Column, amount: float) -> Exchange:
    flow, is_waste = provider.flow, provider.product.is_treatment
    side, role = (Direction.OUTPUT, Role.WASTE) if is_waste else (Direction.INPUT, Role.DEMAND)
    unit, key = flow.reference_unit, provider.process.key
    return Exchange(flow, side, role, amount, unit, 1.0, provider_id=key)


def summed_exchanges(solved: SolvedModel, supply: Floats) -> Iterator[Exchange]:
    """Yields the cut-offs and the elementary flows of a supply."""
    missing, net_outputs = solved.cut_offs @ supply, solved.biosphere @ supply
    for row in np.flatnonzero(missing).tolist():
        flow, direction, _ = solved.cut_off_flows[row]
        # What is given off and is no waste has been avoided.
        is_waste = direction is Direction.OUTPUT and flow.kind is FlowKind.WASTE
        role, side = (Role.WASTE, direction) if is_waste else (Role.DEMAND, Direction.INPUT)
        amount = float(missing[row]) * (1 if side is direction else -1)
        yield Exchange(flow, side, role, amount, flow.reference_unit, 1.0)
    for row in np.flatnonzero(net_outputs).tolist():
        flow = solved.flows[row]
        side = flow.direction or Direction.OUTPUT
        amount = float(net_outputs[row]) * (-1 if side is Direction.INPUT else 1)
        unit, place = flow.reference_unit, solved.places[row]
        yield Exchange(flow, side, Role.ELEMENTARY, amount, unit, 1.0, location=place)
