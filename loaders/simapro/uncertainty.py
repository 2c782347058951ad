"""Four cells: the distribution, SD^2 or 2SD, the minimum and the maximum."""

import math

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.problem_log import ProblemLog
from cradlegraph.loaders.simapro.header import Header
from cradlegraph.loaders.simapro.rows import Row


def read_uncertainty(
    row: Row, start: int, amount: float | None, header: Header, log: ProblemLog
) -> tuple[Uncertainty | None, tuple[Extra, ...]]:
    """Cells that make no distribution come back as an extra."""
    kind = row.cell(start).casefold()
    if kind in ("", "undefined"):
        return None, ()
    cells = row.cells[start : start + 4]
    spread, low, high = (header.number(row.cell(start + offset)) for offset in (1, 2, 3))
    uncertainty = None
    if kind == "lognormal":
        sigma = math.log(spread) / 2 if spread is not None and spread > 0 else None
        uncertainty = Uncertainty(Distribution.LOGNORMAL, sigma=sigma)
    elif kind == "normal":
        uncertainty = Uncertainty(Distribution.NORMAL, sd=None if spread is None else spread / 2)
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
