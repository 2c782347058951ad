"""Exports that hold calculated figures: cumulative datasets, and matrices for Brightway."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace
from scipy import sparse

from cradlegraph.compute.calculation.demand import OMISSIBLE, calculate, unit_supply
from cradlegraph.compute.lcia.characterisation import Characteriser, Methods
from cradlegraph.compute.lcia.matching import MatchRule
from cradlegraph.compute.matrices.solved import SolvedModel, no_product_caveat
from cradlegraph.compute.modelling.roll_up import as_product, summed_exchanges
from cradlegraph.compute.results import Caveat
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    Aggregation,
    Direction,
    FlowKind,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Allocation, DeclaredResult, Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import Statistics
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.exporting.normal_form import NormalForm
from cradlegraph.loaders.formats.brightway import Arrays

Sampled = Mapping[tuple[str, str], tuple[float, Statistics]]
# For a column and its unit: its scores' ranges in words, and the samples of its flows.
Ranges = Callable[[int, str], tuple[list[str], Sampled]]


def solvable_columns(solved: SolvedModel, uids: list[str], losses: Losses) -> list[int]:
    what = "Processes and products that have no result are left out."
    columns = []
    for uid in uids:
        if uid in solved.productless:
            losses.add(what, no_product_caveat(solved.productless[uid]).process.label)
        for column in solved.columns_of.get(uid, ()):
            if column in solved.left_out:
                losses.add(what, solved.columns[column].label)
            else:
                columns.append(column)
    return columns


def cumulative_id(solved: SolvedModel, normal: NormalForm, column: int) -> str:
    """Not the unit process's own id, which the cumulative dataset would replace in other tools."""
    chosen = solved.columns[column]
    return derived_id(normal.ids[chosen.process.uid], chosen.flow.key, solved.allocation)


def cumulative_processes(
    solved: SolvedModel, normal: NormalForm, uid: str, record: Process, ranges: Ranges
) -> Iterator[Process]:
    """One dataset for each product, for one unit of its exchange. Its gaps are in its comment."""
    for column in solved.columns_of.get(uid, ()):
        if column in solved.left_out:
            continue
        chosen, own_id = solved.columns[column], cumulative_id(solved, normal, column)
        own = chosen.product.first
        is_standard = parse_unit(own.unit).reference == chosen.flow.reference_unit
        unit = own.unit if is_standard else chosen.flow.reference_unit
        notes = calculate(solved, column, 1.0, unit, omitting=OMISSIBLE).warnings
        said, statistics = ranges(column, unit)
        lines = (record.description.comment, "Cumulative result.", *notes, *said)
        comment = "\n".join(dict.fromkeys(lines)).strip()
        yield replace(
            record,
            key=own_id,
            id=own_id,
            name=record.name
            if chosen.product.is_reference
            else f"{record.name}: {chosen.flow.name}",
            type=ProcessType.AGGREGATED,
            exchanges=tuple(_exchanges(solved, normal, column, unit, statistics)),
            allocation=Allocation(),
            parameters=(),
            description=replace(
                record.description,
                comment=comment,
                aggregation=Aggregation.VERTICAL,
                quantitative_reference=None,
                technology=replace(record.description.technology, contents=None),
            ),
            extras=(),
            declared_results=_declared(solved, column, unit, record),
        )


def _declared(
    solved: SolvedModel, column: int, unit: str, record: Process
) -> tuple[DeclaredResult, ...]:
    """They are stated for the whole process, so none of several products can claim them."""
    if len(solved.siblings(column)) > 1:
        return ()
    made = abs(solved.columns[column].product.net_output) / parse_unit(unit).conversion
    return tuple(
        replace(own, amount=own.amount and own.amount / made) for own in record.declared_results
    )


def _exchanges(
    solved: SolvedModel, normal: NormalForm, column: int, unit: str, statistics: Sampled
) -> Iterator[Exchange]:
    chosen, conversion = solved.columns[column], parse_unit(unit).conversion
    product = normal.product(chosen.process.uid, chosen.flow.key)
    side = Direction.INPUT if product.kind is FlowKind.WASTE else Direction.OUTPUT
    yield Exchange(as_product(product), side, Role.REFERENCE, 1.0, unit, conversion)
    supply = unit_supply(solved, column) * conversion
    for exchange in summed_exchanges(solved, supply):
        flow = exchange.flow
        static, sample = statistics.get((flow.id, flow.reference_unit), (0.0, None))
        # A range is for a flow as a whole, and not for its part in one place.
        if sample and math.isclose(static, exchange.amount or 0.0, rel_tol=1e-9):
            exchange = replace(exchange, documentation=ExchangeDocumentation(statistics=sample))
        yield replace(exchange, flow=normal.flow(flow.key, exchange.role is Role.WASTE))


def with_flow_ids(
    categories: list[ImpactCategory], flows: Sequence[Flow]
) -> Iterator[ImpactCategory]:
    """Adds a factor by id for each flow that one by name fits, for formats that know only ids."""
    biosphere = {flow.key: flow for flow in flows if flow.kind is FlowKind.ELEMENTARY}
    characteriser = Characteriser(Methods(categories), biosphere)
    added: list[list[Factor]] = [[] for _ in categories]
    for flow in biosphere.values():
        for row, match in characteriser.matches(flow):
            if (
                match.factor
                and match.rule is not MatchRule.ID
                and not characteriser.depends_on_place(flow)
            ):
                unit = flow.reference_unit
                added[row].append(
                    replace(
                        match.factor,
                        flow_id=flow.id,
                        name=flow.name,
                        compartment=flow.compartment,
                        unit=match.factor.unit or unit,
                        reference_unit=unit,
                    )
                )
    return (
        replace(c, factors=(*c.factors, *more)) for c, more in zip(categories, added, strict=True)
    )


def arrays_of(solved: SolvedModel, name: str, wanted: list[int], losses: Losses) -> Arrays:
    """The columns and all upstream of them, each for one unit of its product's exchange."""
    reached = np.zeros(len(solved.columns), dtype=bool)
    for column in wanted:
        if not reached[column]:
            reached[solved.upstream(column)] = True
    kept = np.flatnonzero(reached)
    columns = [solved.columns[k] for k in kept]
    losses.add("A datapackage has allocated amounts only: no documentation or uncertainty.", name)
    for k in kept[np.diff(solved.cut_offs.indptr)[kept] > 0]:
        losses.add("Cut-offs are not in the matrices.", solved.columns[k].label)
    for k in kept.tolist():
        for kind in dict.fromkeys(g.kind for g in solved.gaps.get(k, ()) if isinstance(g, Caveat)):
            what = f'A datapackage lacks the caveat "{kind}", which `cradlegraph result` explains.'
            losses.add(what, solved.columns[k].label)
    units = np.array([column.product.first.conversion for column in columns])
    to_units, from_units = sparse.diags_array(1 / units), sparse.diags_array(units)
    technosphere = to_units @ solved.technosphere[:, kept][kept, :] @ from_units
    # Brightway counts a resource as a positive amount too.
    sides = [flow.direction or Direction.OUTPUT for flow in solved.flows]
    signs = np.array([-1.0 if side is Direction.INPUT else 1.0 for side in sides])
    return Arrays(
        name,
        sparse.csc_array(sparse.eye_array(len(kept)) - technosphere),
        sparse.csc_array(sparse.diags_array(signs) @ solved.biosphere[:, kept] @ from_units),
        sparse.csr_array(solved.impact.factors * signs),
        [
            (c.process.id, c.flow.id, c.process.name, c.process.location, c.flow.name, own.unit)
            for c in columns
            for own in [c.product.first]
        ],
        [
            (flow.id, flow.name, "/".join(flow.compartment), place, side, flow.reference_unit)
            for flow, place, side in zip(solved.flows, solved.places, sides, strict=True)
        ],
        solved.impact.indicators,
    )
