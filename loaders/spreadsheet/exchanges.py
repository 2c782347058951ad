"""One row as an exchange."""

from graph_model.records.exchange import UNDOCUMENTED, Exchange, ExchangeDocumentation
from graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, FlowKind, Role
from graph_model.records.provenance import Source
from graph_model.records.record import Extra, derived_id
from loaders.problem_log import ProblemLog
from loaders.spreadsheet.entries import Entry
from loaders.spreadsheet.flows import Flows
from loaders.spreadsheet.layout import TYPES, UNKNOWN, RowType, row_type
from loaders.spreadsheet.prices import with_price
from loaders.spreadsheet.uncertainty import read_pedigree, read_uncertainty

_IN, _OUT = Direction.INPUT, Direction.OUTPUT
_DIRECTIONS = {"input": _IN, "output": _OUT, "in": _IN, "out": _OUT}


def cited(entry: Entry, column: str) -> list[Source]:
    return [Source(derived_id("source", line), citation=line) for line in entry.lines(column)]


def read_exchange(entry: Entry, flows: Flows, log: ProblemLog) -> Exchange:
    for column in ("type", "flow", "amount", "unit"):
        if column not in entry.cells:
            raise entry.fault(column, "the cell is empty", "Fill it in, or delete the row.")
    kind = row_type(entry.text("type")) or entry.choice("type", TYPES)
    name = entry.text("flow")
    spelling = "" if entry.text("unit") == UNKNOWN else entry.text("unit")
    unit = log.unit(spelling, name)
    flow = flows.of(entry, kind, spelling, unit)
    amount = None if entry.text("amount").casefold() == UNKNOWN else entry.number("amount")
    if amount is None:
        log.count("missing_amount", f'"{name}"')
    if kind.kind is FlowKind.ELEMENTARY and not flow.compartment and flow.has_derived_id:
        log.warn(
            "missing_compartment",
            f'{entry.place}: "{name}" has no compartment, so most methods have no factor for it.',
            "Give one, such as air, water or soil.",
        )
    return Exchange(
        flow,
        _direction(entry, kind),
        kind.role,
        amount,
        spelling,
        unit.conversion,
        provider_id=entry.text("provider"),
        location=_location(entry, kind),
        uncertainty=read_uncertainty(entry, amount, log),
        comment=entry.prose("comment"),
        documentation=with_price(_documentation(entry, kind), entry, amount),
    )


def _direction(entry: Entry, kind: RowType) -> Direction:
    if "direction" not in entry.cells:
        return kind.direction
    stated = entry.choice("direction", _DIRECTIONS)
    is_free = kind.kind is FlowKind.ELEMENTARY or kind.role is Role.STOCK
    if stated is not kind.direction and not is_free:
        cause = f'a row of type "{entry.text("type")}" is an {kind.direction}'
        raise entry.fault("direction", cause, "Clear the direction, or change the type.")
    return stated


def _location(entry: Entry, kind: RowType) -> str:
    if kind.role in DEMANDING_ROLES:
        return entry.text("provider location") or entry.text("flow location")
    for column in ("provider", "provider location"):
        if column in entry.cells:
            cause = f'a row of type "{entry.text("type")}" has no provider'
            raise entry.fault(column, cause, "Clear it, or make the type input, waste or avoided.")
    return entry.text("flow location")


def _documentation(entry: Entry, kind: RowType) -> ExchangeDocumentation:
    unused = () if kind.kind is FlowKind.ELEMENTARY else ("compartment", "subcompartment")
    found = ExchangeDocumentation(
        formula=entry.text("formula"),
        pedigree=read_pedigree(entry),
        source_ids=tuple(source.id for source in cited(entry, "source")),
        extras=tuple(Extra(name, entry.text(name)) for name in unused if name in entry.cells),
    )
    return UNDOCUMENTED if found == UNDOCUMENTED else found
