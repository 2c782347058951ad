"""Reads numbers and formulas: amounts, their distributions, and the parameters that they use."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.graph_model.formulas.dialects import SIMAPRO
from cradlegraph.graph_model.formulas.functions import Fault, FormulaError
from cradlegraph.graph_model.formulas.parsing import parse
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.common.problem_log import ProblemLog
from ..ecospold1.read.uncertainty import pedigree_in
from .header import Header
from .rows import Row

NUMERIC = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?%?")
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
            _check_formula(row, formula, self.log)
            return Amount(self.scope.evaluate(formula), formula)
        except FormulaError as error:
            what = f'has the amount "{cell[:80]}", which cannot be calculated: {error}'
            raise row.fault("bad_amount", what, _remedy(error, self.header)) from None


def _check_formula(row: Row, formula: str, log: ProblemLog) -> None:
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


def _remedy(error: FormulaError, header: Header) -> str:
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


def read_parameters(
    inputs: list[Row], calculated: list[Row], outer: Scope | None, header: Header, log: ProblemLog
) -> tuple[list[Parameter], Scope]:
    """Reads parameters. One that cannot be calculated has no value, and stops only its users."""
    rows = [*inputs, *calculated]
    parameters = [_input(row, header, log) for row in inputs]
    parameters += [_calculated(row, header) for row in calculated]
    scope = Scope(parameters, SIMAPRO, outer)
    faults: dict[int, FormulaError] = {}
    for position, (row, parameter) in enumerate(zip(rows, parameters, strict=True)):
        try:
            if parameter.formula:
                _check_formula(row, parameter.formula, log)
        except FormulaError as error:
            faults[position] = error
    for position, parameter in enumerate(parameters):
        try:
            parameters[position] = replace(parameter, value=scope.value(parameter.name))
        except FormulaError as error:
            fault = faults.get(position, error)
            what = f"is a parameter that cannot be calculated: {fault}"
            warning = rows[position].fault("bad_parameter", what, _remedy(fault, header))
            log.warn(warning.problem_code, warning.cause, warning.remedy)
    return parameters, scope


def _input(row: Row, header: Header, log: ProblemLog) -> Parameter:
    if not row.cell(0) or NUMERIC.fullmatch(row.cell(2)):
        raise row.misfit("name, value and distribution")
    value = header.number(row.cell(1))
    uncertainty, extras = read_uncertainty(row, 2, value, header, log)
    if row.cell(6).casefold() not in ("", "no"):
        extras += (Extra("Hide", row.cell(6)),)
    return Parameter(
        name=row.cell(0),
        value=value,
        formula=header.with_points(row.cell(1)) if value is None else "",
        id=row.cell(8),
        description=row.cell(7),
        uncertainty=uncertainty,
        pedigree=pedigree_in(row.cell(7)),
        extras=extras,
    )


def _calculated(row: Row, header: Header) -> Parameter:
    splits_numbers = header.has_decimal_comma and header.separator == ","
    if not row.cell(0) or (splits_numbers and row.cell(2)[:1].isdigit()):
        raise row.misfit("name, formula and comment")
    formula = header.with_points(row.cell(1))
    return Parameter(row.cell(0), formula=formula, id=row.cell(3), description=row.cell(2))


def merge_levels(database: list[Parameter], project: list[Parameter]) -> list[Parameter]:
    """Merges SimaPro's two levels into a database's one set, which gives the same values."""
    keys = {parameter.key for parameter in project}
    overridden = {parameter.key: parameter for parameter in database if parameter.key in keys}
    merged = []
    for parameter in database:
        if parameter.key in overridden:
            continue
        extras = (*parameter.extras, Extra("Level", "Database"))
        has_formula = parameter.formula and parameter.value is not None
        if has_formula and parse(parameter.formula, SIMAPRO).names & overridden.keys():
            extras += (Extra("Formula", parameter.formula),)
            parameter = replace(parameter, formula="")
        merged.append(replace(parameter, extras=extras))
    for parameter in project:
        extras = (*parameter.extras, Extra("Level", "Project"))
        if old := overridden.get(parameter.key):
            extras += (Extra("Database value", old.formula or str(old.value)),)
        merged.append(replace(parameter, extras=extras))
    return merged
