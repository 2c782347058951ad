"""Changes one figure or choice at a time, and calculates in full (ISO/TR 14049, clause 10)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import StrEnum
from functools import partial

import numpy as np
from msgspec.structs import replace as replace_fields
from scipy import sparse

from cradlegraph.compute.calculation.demand import reference_amount, unit_supply
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.results import ChangeKind
from cradlegraph.compute.traversal.chain import Chain
from cradlegraph.compute.traversal.valuation import valuation
from cradlegraph.compute.uncertainty.sensitivity import Influence, InfluenceKind, Influences
from cradlegraph.graph_model.errors import (
    CradlegraphError,
    InvalidRequestError,
    ServerError,
    UnsolvableError,
)
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.choices import (
    AllocationChoice,
    AmountChange,
    Choices,
    ParameterChange,
)

_LISTS = {
    ChangeKind.SWAP: "swaps",
    ChangeKind.AMOUNT: "amounts",
    ChangeKind.PARAMETER: "parameters",
    ChangeKind.ALLOCATION: "allocations",
    ChangeKind.RECYCLING: "recycling",
}


class VariationKind(StrEnum):
    """What is varied. A CHOICE is another method of allocation, or a scenario's change undone."""

    AMOUNT = "amount"
    PARAMETER = "parameter"
    ALLOCATION_FACTOR = "allocation_factor"
    CHOICE = "choice"


class Variation(Record, frozen=True, omit_defaults=False):
    """The result with one thing changed."""

    kind: VariationKind
    """What kind of thing."""
    process: ProcessReference | None
    """The process that has it, if one does."""
    name: str
    """The flow's or the parameter's name, or the choice in words."""
    value: float | None = None
    """The figure as it stands. Null for a choice."""
    decreased: float | None = None
    """The result with the figure made smaller in size."""
    increased: float | None = None
    """The result with the figure made larger in size."""
    instead: float | None = None
    """The result with the other choice."""
    problem: str = ""
    """Why a result is missing."""


class Variations(Record, frozen=True):
    """The data of a tornado chart."""

    total: float
    """The result as it stands."""
    change: float
    """The share by which each figure was changed."""
    items: tuple[Variation, ...]
    """Those that move the result most come first."""


class OneAtATime:
    """`modelled` gives the system of any choices, and `choices` are those that hold now."""

    def __init__(
        self,
        chain: Chain,
        demand: tuple[float, str | None],
        choices: Choices,
        modelled: Callable[[Choices], SolvedModel],
    ) -> None:
        self._chain, self._demand, self._choices, self._modelled = chain, demand, choices, modelled

    def variations(self, influences: Influences, change: float, most: int) -> Variations:
        """Of each kind, the `most` that have the largest elasticities."""
        if not 0 < change < 1:
            raise InvalidRequestError(
                f"A change of {change:.0%} cannot be tried. Give a share between 0 and 1."
            )
        kinds = (InfluenceKind.EXCHANGE, InfluenceKind.PARAMETER)
        figures = [figure for kind in kinds for figure in influences.largest(most, kind)]
        allocated = sorted(influences.allocated(), key=lambda pair: -abs(pair[1]))[:most]
        items = [
            *(self._of_figure(figure, change) for figure in figures),
            *(self._of_factor(column, change) for column, _ in allocated),
            *self._of_choices(most),
        ]
        total = self._chain.total

        def swing(own: Variation) -> float:
            results = (own.decreased, own.increased, own.instead)
            return max((abs(x - total) for x in results if x is not None), default=0.0)

        return Variations(total, change, tuple(sorted(items, key=swing, reverse=True)))

    def _total(self, build: Callable[[], SolvedModel]) -> tuple[float | None, str]:
        before = self._chain.solved
        try:
            system = build()
            root = system.model.matrices.index[before.columns[self._chain.root].key]
            amount = reference_amount(system, root, *self._demand)
            supply = unit_supply(system, root) * amount
            known = {before.columns[k].key for k in before.left_out}
            for column in (k for k in system.left_out if system.columns[k].key not in known):
                if (system.model.matrices.technosphere[[column], :] @ supply).any():
                    raise UnsolvableError(system.left_out[column].message)
        except ServerError:
            raise
        except CradlegraphError as error:
            return None, str(error)
        # This system may reach further than the chain's own, and so have other rows.
        return float(valuation(system, self._chain.value.measure).direct @ supply), ""

    def _both_ways(
        self, about: Variation, build: Callable[[float], SolvedModel], change: float
    ) -> Variation:
        down, up = self._total(lambda: build(1 - change)), self._total(lambda: build(1 + change))
        return replace_fields(about, decreased=down[0], increased=up[0], problem=down[1] or up[1])

    def _of_figure(self, own: Influence, change: float) -> Variation:
        process, is_amount = own.process.key if own.process else "", own.exchange is not None

        def build(factor: float) -> SolvedModel:
            value = own.amount * factor
            if is_amount:
                more = Choices(amounts=(AmountChange(process, own.flow, value, "", own.exchange),))
            else:
                owners = [process] if process else ["", *self._systems_setting(own.name)]
                changes = (ParameterChange(own.name, value, process=text) for text in owners)
                more = Choices(parameters=tuple(changes))
            return self._modelled(self._choices.then(more))

        kind = VariationKind.AMOUNT if is_amount else VariationKind.PARAMETER
        return self._both_ways(Variation(kind, own.process, own.name, own.amount), build, change)

    def _systems_setting(self, name: str) -> Iterator[str]:
        """What a scenario sets for one product system would hide a change of the global value."""
        base = self._chain.solved.base or self._chain.solved
        for own in self._choices.parameters:
            is_named = own.process and own.name.strip().casefold() == name.casefold()
            if is_named and directory_of(base).process(own.process).type is ProcessType.COMPOSITE:
                yield own.process

    def _of_factor(self, column: int, change: float) -> Variation:
        """The other products make up the difference, in proportion."""
        solved = self._chain.solved
        own, matrices = solved.columns[column], solved.model.matrices
        fraction = matrices.notes[column].fraction or 0.0
        others = solved.siblings(column)

        def build(factor: float) -> SolvedModel:
            share, scale = min(fraction * factor, max(fraction, 1)), np.ones(len(solved.columns))
            scale[others] = (1 - share) / (1 - fraction)
            scale[column] = share / fraction
            by = sparse.diags_array(scale)
            technosphere = sparse.csc_array(matrices.technosphere @ by)
            biosphere = sparse.csc_array(matrices.biosphere @ by)
            scaled = replace(matrices, technosphere=technosphere, biosphere=biosphere)
            return SolvedModel(replace(solved.model, matrices=scaled), solved.revision, like=solved)

        process = ProcessReference.to(own.process)
        variation = Variation(VariationKind.ALLOCATION_FACTOR, process, own.flow.name, fraction)
        return self._both_ways(variation, build, change)

    def _of_choices(self, most: int) -> Iterator[Variation]:
        system, supply, now = self._chain.solved, self._chain.supply, self._choices
        others: list[tuple[str, Choices]] = []
        for made, columns in system.model.changes:
            if not made.system and len(others) < most and supply[list(columns)].any():
                rest = list(getattr(now, _LISTS[made.kind]))
                del rest[made.index]
                undone = replace_fields(now, **{_LISTS[made.kind]: tuple(rest)})
                others.append((f"Without this change: {made.description}", undone))
        if any(supply[products].any() for products in self._multi_output()):
            for method in ("physical", "economic", "substitution"):
                choice = Choices(allocations=(AllocationChoice(AllocationMethod(method)),))
                others.append((f"Allocation: {method}", now.then(choice)))
        for name, choices in others:
            found, problem = self._total(partial(self._modelled, choices))
            yield Variation(VariationKind.CHOICE, None, name, instead=found, problem=problem)

    def _multi_output(self) -> Iterator[list[int]]:
        columns = self._chain.solved.columns
        for own in self._chain.solved.columns_of.values():
            if len(own) > 1 and len({columns[k].product.flow for k in own}) > 1:
                yield own
