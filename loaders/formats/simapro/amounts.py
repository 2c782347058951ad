"""Cells that hold a number or a formula."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.graph_model.formulas.dialects import SIMAPRO
from cradlegraph.graph_model.formulas.errors import Fault, FormulaError
from cradlegraph.graph_model.formulas.parsing import parse
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.simapro.header import Header
from cradlegraph.loaders.formats.simapro.rows import Row

_AS_CONSTANTS = 'export again with "Convert expressions to constants"'


class Amount(NamedTuple):
    value: float | None
    formula: str = ""

    @property
    def term(self) -> str:
        """Returns the amount as a part of a longer formula."""
        return f"({self.formula})" if self.formula else repr(self.value)


@dataclass(frozen=True)
class Amounts:
    """Reads the amounts of one dataset."""

    header: Header
    scope: Scope
    log: ProblemLog

    def read(self, row: Row, position: int) -> Amount:
        return self._amount(row, row.cell(position))

    def percentage(self, row: Row, position: int) -> Amount:
        return self._amount(row, row.cell(position).removesuffix("%").rstrip())

    def _amount(self, row: Row, cell: str) -> Amount:
        if not cell:
            return Amount(None)
        if (number := self.header.number(cell)) is not None:
            return Amount(number)
        formula = self.header.with_points(cell)
        try:
            check_formula(row, formula, self.log)
            return Amount(self.scope.evaluate(formula), formula)
        except FormulaError as error:
            what = f'has the amount "{cell[:80]}", which cannot be calculated: {error}'
            raise row.fault("bad_amount", what, remedy(error, self.header)) from None


def check_formula(row: Row, formula: str, log: ProblemLog) -> None:
    """Raises FormulaError for its syntax, and warns of a reading that may not be SimaPro's."""
    try:
        assumptions = parse(formula, SIMAPRO).assumptions
    except LimitError as error:
        raise LimitError(f"{log.file}, line {row.line}: {error}") from None
    for assumption in assumptions:
        log.warn(
            "assumed_formula",
            f'Line {row.line} ("{row.cell(0)}") was calculated on the assumption that '
            f"{assumption}. Programs differ in that.",
            f"Compare the value with SimaPro's, or {_AS_CONSTANTS}.",
        )


def remedy(error: FormulaError, header: Header) -> str:
    if error.fault is Fault.UNKNOWN_NAME:
        return f"Correct the name, export the parameters too, or {_AS_CONSTANTS}."
    if error.fault is Fault.SYNTAX:
        mark = "comma" if header.has_decimal_comma else "point"
        return f"Write a number or a formula. By the header, the decimal mark is a {mark}."
    return "Correct the formula or its parameters."


def read_uncertainty(
    row: Row, start: int, amount: float | None, header: Header, log: ProblemLog
) -> tuple[Uncertainty | None, tuple[Extra, ...]]:
    """Reads a distribution. Cells that make none come back as an extra."""
    kind = row.cell(start).casefold()
    if kind in ("", "undefined"):
        return None, ()
    cells = row.cells[start : start + 4]
    deviation, low, high = (header.number(row.cell(start + offset)) for offset in (1, 2, 3))
    uncertainty = None
    if kind == "lognormal":
        sigma = math.log(deviation) / 2 if deviation is not None and deviation > 0 else None
        uncertainty = Uncertainty(Distribution.LOGNORMAL, sigma=sigma)
    elif kind == "normal":
        uncertainty = Uncertainty(
            Distribution.NORMAL, sd=None if deviation is None else deviation / 2
        )
    elif kind in ("triangle", "triangular"):
        uncertainty = Uncertainty(Distribution.TRIANGULAR, minimum=low, mode=amount, maximum=high)
    elif kind in ("uniform", "range"):
        uncertainty = Uncertainty(Distribution.UNIFORM, minimum=low, maximum=high)
    else:
        log.count("impossible_uncertainty", f'"{row.cell(0)}" (its type is "{cells[0]}")')
    given = ";".join(cells)
    if uncertainty and log.accepts(uncertainty, row.cell(0), given):
        return uncertainty, ()
    return None, (Extra("Uncertainty", given),)
