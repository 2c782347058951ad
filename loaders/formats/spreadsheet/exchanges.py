"""One row as an exchange."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import (
    UNDOCUMENTED,
    Cost,
    Exchange,
    ExchangeDocumentation,
)
from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, FlowKind, Role
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.spreadsheet.flows import Flows
from cradlegraph.loaders.formats.spreadsheet.layout import TYPES, UNKNOWN, RowType, row_type
from cradlegraph.loaders.formats.spreadsheet.rows import SheetRow
from cradlegraph.loaders.formats.spreadsheet.uncertainty import read_pedigree, read_uncertainty

_IN, _OUT = Direction.INPUT, Direction.OUTPUT
_DIRECTIONS = {"input": _IN, "output": _OUT, "in": _IN, "out": _OUT}
_PRICE = "price"


def cited_sources(row: SheetRow, column: str) -> list[Source]:
    return [Source(derived_id("source", line), citation=line) for line in row.lines(column)]


def read_exchange(row: SheetRow, flows: Flows, log: ProblemLog) -> Exchange:
    for column in ("type", "flow", "amount", "unit"):
        if column not in row.cells:
            raise row.fault(column, "the cell is empty", "Fill it in, or delete the row.")
    kind = row_type(row.text("type")) or row.choice("type", TYPES)
    name = row.text("flow")
    spelling = "" if row.text("unit") == UNKNOWN else row.text("unit")
    unit = log.unit(spelling, name)
    flow = flows.of(row, kind, spelling, unit)
    amount = None if row.text("amount").casefold() == UNKNOWN else row.number("amount")
    if amount is None:
        log.count("missing_amount", f'"{name}"')
    if kind.kind is FlowKind.ELEMENTARY and not flow.compartment and flow.has_derived_id:
        log.warn(
            "missing_compartment",
            f'{row.place}: "{name}" has no compartment, so most methods have no factor for it.',
            "Give one, such as air, water or soil.",
        )
    return Exchange(
        flow,
        _direction(row, kind),
        kind.role,
        amount,
        spelling,
        unit.conversion,
        provider_id=row.text("provider"),
        location=_location(row, kind),
        uncertainty=read_uncertainty(row, amount, log),
        comment=row.prose("comment"),
        documentation=with_price(_documentation(row, kind), row, amount),
    )


def _direction(row: SheetRow, kind: RowType) -> Direction:
    if "direction" not in row.cells:
        return kind.direction
    stated = row.choice("direction", _DIRECTIONS)
    is_free = kind.kind is FlowKind.ELEMENTARY or kind.role is Role.STOCK
    if stated is not kind.direction and not is_free:
        cause = f'a row of type "{row.text("type")}" is an {kind.direction}'
        raise row.fault("direction", cause, "Clear the direction, or change the type.")
    return stated


def _location(row: SheetRow, kind: RowType) -> str:
    if kind.role in DEMANDING_ROLES:
        return row.text("provider location") or row.text("flow location")
    for column in ("provider", "provider location"):
        if column in row.cells:
            cause = f'a row of type "{row.text("type")}" has no provider'
            raise row.fault(column, cause, "Clear it, or make the type input, waste or avoided.")
    return row.text("flow location")


def _documentation(row: SheetRow, kind: RowType) -> ExchangeDocumentation:
    unused = () if kind.kind is FlowKind.ELEMENTARY else ("compartment", "subcompartment")
    documentation = ExchangeDocumentation(
        formula=row.text("formula"),
        pedigree=read_pedigree(row),
        source_ids=tuple(source.id for source in cited_sources(row, "source")),
        extras=tuple(Extra(name, row.text(name)) for name in unused if name in row.cells),
    )
    return UNDOCUMENTED if documentation == UNDOCUMENTED else documentation


def with_price(
    notes: ExchangeDocumentation, row: SheetRow, amount: float | None
) -> ExchangeDocumentation:
    price, currency = row.number("price"), row.text("currency")
    if price is None:
        return notes
    if not amount:  # A cost of nothing would lose the price, which a scenario's amount needs.
        return replace(notes, properties=(Property(_PRICE, price, currency),))
    if not math.isfinite(price * amount):
        raise row.fault("price", "times the amount, it is no finite number", "Correct it.")
    return replace(notes, cost=Cost(price * amount, currency))


def split_price(exchange: Exchange) -> tuple[dict[str, str | float], ExchangeDocumentation]:
    """Returns the cells of an exchange's price, and the documentation that they do not hold."""
    notes = exchange.documentation
    if (cost := notes.cost) and cost.amount is not None and exchange.amount:
        # Without the last digit, which the division may have spoilt.
        price = float(f"{cost.amount / exchange.amount:.15g}")
        rest = notes if cost.formula else replace(notes, cost=None)
        return {"price": price, "currency": cost.currency}, rest
    if not exchange.amount and len(notes.properties) == 1:
        only = notes.properties[0]
        if only.amount is not None and only == Property(_PRICE, only.amount, only.unit):
            return {"price": only.amount, "currency": only.unit}, replace(notes, properties=())
    return {}, notes
