"""Sums a supply chain up into one process, with its ISO/TS 14048 documentation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.curation.kinds import label_of
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.exchange import (
    UNDOCUMENTED,
    Cost,
    Exchange,
    ExchangeDocumentation,
)
from cradlegraph.graph_model.records.nomenclatures import (
    Aggregation,
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import ProcessContents, RollUp, RollUpRecipe
from ..arrays import Floats, upstream_of, without_zeros
from ..calculation.demand import choose_column, reference_amount
from ..calculation.warnings import gap_warnings
from ..columns import Column, is_rolled_up
from ..matrices.solved import SolvedModel
from ..results import CaveatKind
from ..solving.solver import solver_of
from .definitions import MAX_LINKED
from .library import Library
from .product_systems import stored_flows

_INCOMPLETE = (CaveatKind.LEFT_OUT, CaveatKind.DECLARED_RESULTS)


@dataclass(frozen=True)
class ChainSum:
    exchanges: tuple[Exchange, ...]
    inside: list[Column]
    providers: list[Column]
    gaps: tuple[str, ...]
    is_incomplete: bool
    rests_on_others: bool  # whether a process outside its chain could change it


def roll_up(solved: SolvedModel, root: int, recipe: RollUpRecipe, *, lenient: bool) -> ChainSum:
    """Sums a chain for one unit of the product's exchange, or for one functional unit."""
    size = reference_amount(solved, root, 1.0, None)
    outside = _outside(solved, root, recipe, lenient=lenient)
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
    has_choices = recipe.choices or any(change.system for change, _ in solved.model.changes)
    if inputs and (has_choices or any(c.process.scope for c, _ in inputs)):
        gaps.append("Its inputs come from their providers as stored, with no choices applied.")
    notes = solved.model.matrices.notes
    priced = (notes[k] for k in inside if k in notes)
    if not exchanges[0].documentation.cost and any(n.price or n.purchases for n in priced):
        gaps.append("The prices within it are not carried over.")
    return ChainSum(
        exchanges,
        [solved.columns[k] for k in inside],
        [provider for provider, _ in inputs],
        tuple(gap.removeprefix("This result is incomplete. ") for gap in gaps),
        any(caveat.kind in _INCOMPLETE for caveat in caveats),
        any(caveat.kind in (CaveatKind.LEFT_OUT, CaveatKind.SUBSTITUTION) for caveat in caveats),
    )


def _outside(solved: SolvedModel, root: int, recipe: RollUpRecipe, *, lenient: bool) -> list[int]:
    upstream = [
        k
        for k in solved.upstream(root).tolist()
        if k != root
        and solved.columns[k].process.type is not ProcessType.COMPOSITE
        and not is_rolled_up(solved.columns[k].process)
    ]
    outside: set[int] = set()
    for text in recipe.outside:
        pattern = re.sub(r"\*+", "*", text.strip().casefold()).split("*")
        fitting = [k for k in upstream if _is_called(solved.columns[k], pattern)]
        if not (fitting or lenient):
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


class RollUpBuilder:
    """Sums up the chain of `source`, whose uid in the model is `uid`, and makes a process of it.

    If `lenient`, a name in the boundary may fit nothing, as happens when the chain has changed.
    """

    def __init__(
        self,
        solved: SolvedModel,
        uid: str,
        source: Process,
        recipe: RollUpRecipe,
        *,
        lenient: bool = False,
    ) -> None:
        self._solved, self._source = solved, source
        root = choose_column(solved, uid, recipe.product or None)
        column = solved.columns[root]
        self.summed = roll_up(solved, root, recipe, lenient=lenient)
        self.members = {c.process.key: c.process.stored_uid for c in self.summed.inside}
        self.is_modelled = bool(solved.model.changes or solved.model.required)
        product = column.flow.key if recipe.product else ""
        self.recipe = replace(recipe, process=source.key, product=product)
        self._providers = {e.provider_id for e in self.summed.exchanges if e.provider_id}
        self._scope = "Gate to gate" if self._providers else "Cradle to gate"
        suffix = "" if column.product.is_reference else f": {column.flow.name}"
        self.default_name = f"{source.name}{suffix}, {self._scope.lower()}"

    def build(
        self, key: str, name: str, library: Library | None, fingerprint: str = "", created: str = ""
    ) -> Process:
        if key in self.members or key in self._providers:
            raise InvalidRequestError(
                f'"{name}" is in the chain that it would stand for. '
                "Give the new roll-up another name."
            )
        source, summed = self._source, self.summed
        records_flows = len(self.members) <= MAX_LINKED and not self.is_modelled
        linked = library.processes(list(self.members.values())) if library and records_flows else []
        contents = ProcessContents(
            members=tuple(self.members),
            flows=tuple(stored_flows(linked)),
            reference_process=source.key,
            roll_up=RollUp(self.recipe, fingerprint, summed.gaps, summed.is_incomplete),
        )
        return Process(
            key,
            key,
            name,
            Format.NATIVE,
            source.location,
            ProcessType.PARTLY_AGGREGATED if self._providers else ProcessType.AGGREGATED,
            source.is_infrastructure,
            summed.exchanges,
            technology_names=source.technology_names,
            description=self._description(contents),
            modelling=self._modelling(),
            administration=Administration(created=created),
        )

    def _description(self, contents: ProcessContents) -> ProcessDescription:
        original, label = self._source.description, label_of(self._source)
        summary = f"The sum of {len(self.members):,} processes in the supply chain of {label}."
        return ProcessDescription(
            comment=f"{summary}\n{original.comment}".strip(),
            classifications=original.classifications,
            technical_scope=self._scope,
            aggregation=Aggregation.VERTICAL,
            technology=TechnologyDescription(original.technology.summary, contents=contents),
            time=original.time,
            geography=original.geography,
        )

    def _modelling(self) -> Modelling:
        solved = self._solved
        is_default = solved.allocation is AllocationMethod.DEFAULT
        method = "its own method" if is_default else f"the method {solved.allocation}"
        explanation = f"Each multi-output process in the chain is allocated by {method}."
        inside = {column.key for column in self.summed.inside}
        changes = [
            change.description
            for change, columns in solved.model.changes
            if any(solved.columns[k].key in inside for k in columns)
        ]
        return Modelling(
            intended_application=self._source.modelling.intended_application,
            data_treatment="\n".join(changes),
            completeness="\n".join(self.summed.gaps),
            allocation_explanation=explanation,
        )
