"""The lognormal spread that a pedigree stands for."""

import math
from collections.abc import Mapping

from cradlegraph.graph_model.records.quality import QualitySystem
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_2,
    ECOINVENT_2_FACTORS,
    ECOINVENT_3,
    ECOINVENT_3_VARIANCES,
    Pedigree,
)

# The basic uncertainty of an amount with a perfect pedigree, as a factor on the squared GSD.
USUAL, TRANSPORT, INFRASTRUCTURE = 1.05, 2.0, 3.0
TRANSPORT_UNITS = frozenset({"t*km", "p*km", "v*km"})


def _variance(factor: float) -> float:
    return (math.log(factor) / 2) ** 2


_TABLES = {
    ECOINVENT_2: [[_variance(factor) for factor in row] for row in ECOINVENT_2_FACTORS],
    ECOINVENT_3: [list(row) for row in ECOINVENT_3_VARIANCES],
}


def sigma_of(
    pedigree: Pedigree, basic: float, systems: Mapping[str, QualitySystem]
) -> float | None:
    """None if its system gives no figures, or it has a score that the system lacks."""
    table = _table(pedigree, systems)
    if not table or len(pedigree.scores) > len(table) or not any(pedigree.scores):
        return None
    scored = [(row, score) for row, score in zip(table, pedigree.scores, strict=False) if score]
    if not all(1 <= score <= len(row) for row, score in scored):
        return None
    return math.sqrt(_variance(basic) + sum(row[score - 1] for row, score in scored))


def _table(pedigree: Pedigree, systems: Mapping[str, QualitySystem]) -> list[list[float]] | None:
    if pedigree.system in _TABLES:
        return _TABLES[pedigree.system]
    if own := systems.get(pedigree.system):
        factors = [[score.uncertainty or 0 for score in row.scores] for row in own.indicators]
        if any(factor > 1 for row in factors for factor in row):
            return [[_variance(max(factor, 1)) for factor in row] for row in factors]
    if not pedigree.system or "ecoinvent" in pedigree.system.casefold():
        return _TABLES[ECOINVENT_2 if len(pedigree.scores) == 6 else ECOINVENT_3]
    return None
