"""Input and calculated parameters, of a process, a project or a database."""

import re

from msgspec.structs import replace

from cradlegraph.graph_model.formulas.dialects import SIMAPRO
from cradlegraph.graph_model.formulas.errors import FormulaError
from cradlegraph.graph_model.formulas.parsing import parse
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.ecospold1.read.uncertainty import pedigree_in
from cradlegraph.loaders.formats.simapro.amounts import check_formula, read_uncertainty, remedy
from cradlegraph.loaders.formats.simapro.header import Header
from cradlegraph.loaders.formats.simapro.rows import Row

NUMERIC = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?%?")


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
                check_formula(row, parameter.formula, log)
        except FormulaError as error:
            faults[position] = error
    for position, parameter in enumerate(parameters):
        try:
            parameters[position] = replace(parameter, value=scope.value(parameter.name))
        except FormulaError as error:
            fault = faults.get(position, error)
            what = f"is a parameter that cannot be calculated: {fault}"
            warning = rows[position].fault("bad_parameter", what, remedy(fault, header))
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
