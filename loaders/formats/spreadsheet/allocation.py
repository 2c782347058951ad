"""Shares of the burden, on the rows of the products or of the exchanges that they cover."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import (
    FACTOR_ROUNDING,
    Allocation,
    AllocationFactor,
    Process,
)
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.tables.cells import Percentage, percent_text
from .layout import ALLOCATION_COLUMNS
from .rows import SheetRow

METHODS = {str(method): method for method in (*ALLOCATION_COLUMNS, AllocationMethod.NONE)}
METHOD_WORDS = METHODS | {"mass": AllocationMethod.PHYSICAL, "price": AllocationMethod.ECONOMIC}
# After a method, marks the shares of a process that an export took from openLCA's data.
LITERAL = " as in openLCA"
_SHARE = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?) ?(%?)", re.ASCII)
_ROUNDING = Decimal(str(FACTOR_ROUNDING))


@dataclass(frozen=True)
class _Share:
    row: SheetRow
    product: str
    number: Decimal
    whole: int | None
    """100 for a percentage and 1 for a fraction, where the cell or its heading says which."""

    def fraction(self, whole: int) -> Decimal:
        return self.number / (self.whole or whole)


def read_allocation(
    rows: Sequence[tuple[SheetRow, Exchange]], method_row: SheetRow | None, log: ProblemLog
) -> Allocation:
    stated, is_literal = None, False
    if method_row:
        is_literal = method_row.text("allocation method").endswith(LITERAL)
        words = {word + LITERAL * is_literal: method for word, method in METHOD_WORDS.items()}
        stated = method_row.choice("allocation method", words)
    # Shares with no stated method are the modeller's own judgement, which is what causal holds.
    plain = stated if stated in ALLOCATION_COLUMNS else None
    columns = {"allocation": plain or AllocationMethod.CAUSAL}
    columns |= {column: method for method, column in ALLOCATION_COLUMNS.items()}
    sets: dict[AllocationMethod, list[AllocationFactor]] = {}
    for column, method in columns.items():
        if not (first := next((row for row, _ in rows if column in row.cells), None)):
            continue
        if method in sets:
            cause = f"the column allocation holds this process's {method} shares too"
            raise first.fault(column, cause, "Keep one of the two.")
        if sets and stated is None:
            cause = "the process has several sets of shares"
            raise first.fault("allocation method", cause, "Name the one that it uses by default.")
        sets[method] = list(_factors(rows, column, method, None if is_literal else log))
    default = stated or next(iter(sets), AllocationMethod.NONE)
    factors = tuple(factor for each in sets.values() for factor in each)
    return Allocation(default, factors, is_literal)


def _factors(
    rows: Sequence[tuple[SheetRow, Exchange]],
    column: str,
    method: AllocationMethod,
    log: ProblemLog | None,
) -> Iterator[AllocationFactor]:
    products = [(row, e) for row, e in rows if e.role in SUPPLYING_ROLES]
    general = [
        _share(row, column, row.text(column), e.flow.key)
        for row, e in products
        if column in row.cells
    ]
    sets: dict[tuple[int, ...], list[_Share]] = {(): general} if general else {}
    for position, (row, exchange) in enumerate(rows):
        if column in row.cells and exchange.role not in SUPPLYING_ROLES:
            sets[position,] = list(_parse_listed_shares(row, column, [e for _, e in products]))
    for covered, shares in sets.items():
        whole = _whole(shares, column)
        if abs((total := _total(shares, whole)) - 1) > _ROUNDING and log:
            log.warn(
                "allocation_total",
                f"Some {method} shares add up to {total:.1%}. Any over 100% are scaled down.",
                "Give every product a share, so that they add up to 100%.",
            )
        for share in shares:
            yield AllocationFactor(method, share.product, float(share.fraction(whole)), covered)


def _parse_listed_shares(row: SheetRow, column: str, products: list[Exchange]) -> Iterator[_Share]:
    for part in filter(str.strip, re.split("[;\n]", row.prose(column))):
        name, _, text = (piece.strip() for piece in part.rpartition("="))
        keys = {e.flow.key for e in products if e.flow.id == name} or {
            e.flow.key for e in products if e.flow.name.casefold() == name.casefold()
        }
        if len(keys) != 1:
            raise row.fault(
                column,
                f'"{part.strip()}" does not name one product of the process',
                "Put shares on the product rows, or write them like flour = 90%; bran = 10%.",
            )
        yield _share(row, column, text, keys.pop())


def _share(row: SheetRow, column: str, text: str, product: str) -> _Share:
    match = _SHARE.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if not match or abs(number := Decimal(match[1].replace(",", "."))) > 10**100:
        raise row.fault(column, f'"{text}" is not a share', "Write a percentage, such as 80%.")
    heading = row.sheet.heading(column).casefold()
    is_percent = bool(match[2]) or "%" in heading or "percent" in heading
    return _Share(row, product, number, 100 if is_percent else 1 if "fraction" in heading else None)


def _total(shares: list[_Share], whole: int) -> Decimal:
    return sum((share.fraction(whole) for share in shares), Decimal(0))


def _whole(shares: list[_Share], column: str) -> int:
    """Returns 1 if the bare numbers add up as fractions, or 100 if they do as percentages."""
    bare = [share for share in shares if share.whole is None]
    for whole in (1, 100):
        if not bare or abs(_total(shares, whole) - 1) <= _ROUNDING:
            return whole
    raise bare[0].row.fault(
        column,
        f"{bare[0].number} could be a fraction or a percentage, since the shares add up to "
        "neither 1 nor 100",
        "Correct them, or write each with a percent sign.",
    )


def allocation_cells(process: Process) -> dict[int, dict[str, str | float]]:
    """Returns the cells that hold a process's shares, by the position of the exchange."""
    rows: dict[str, int] = {}
    for position, exchange in enumerate(process.exchanges):
        if exchange.role in SUPPLYING_ROLES:
            rows.setdefault(exchange.flow.key, position)
    shares: dict[tuple[int, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for factor in process.allocation.factors:
        if factor.product in rows and (column := ALLOCATION_COLUMNS.get(factor.method)):
            burdens = [
                position
                for position in factor.exchanges
                if position < len(process.exchanges)
                and process.exchanges[position].role not in SUPPLYING_ROLES
            ]
            for position in burdens if factor.exchanges else (rows[factor.product],):
                shares[position, column][factor.product] += factor.fraction
    flows = [process.exchanges[position].flow for position in rows.values()]
    names = [" ".join(flow.name.casefold().split()) for flow in flows]
    by_name = len(set(names)) == len(names) and all(
        re.fullmatch(r"\w[^;=]{0,39}", flow.name) and flow.name.casefold() == name
        for flow, name in zip(flows, names, strict=True)
    )
    labels = {flow.key: flow.name if by_name else flow.id for flow in flows}
    cells: dict[int, dict[str, str | float]] = defaultdict(dict)
    for (position, column), by_product in shares.items():
        if process.exchanges[position].role in SUPPLYING_ROLES:
            cells[position][column] = Percentage(next(iter(by_product.values())))
        else:
            listed = (f"{labels[key]} = {percent_text(share)}" for key, share in by_product.items())
            cells[position][column] = "; ".join(listed)
    return cells
