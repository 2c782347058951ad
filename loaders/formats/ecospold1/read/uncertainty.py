"""Distributions, percentiles and pedigree."""

import math
import re

from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_2,
    Distribution,
    Pedigree,
    Statistics,
    Uncertainty,
)
from cradlegraph.loaders.common import values
from cradlegraph.loaders.xml.node import Node

_DEVIATION = "standardDeviation95"
_BOUNDS = ("minValue", "maxValue")
_PARAMETERS = {1: (_DEVIATION,), 2: (_DEVIATION,), 3: (*_BOUNDS, "mostLikelyValue"), 4: _BOUNDS}

# ecoinvent often adds a seventh figure, the row of its table of basic uncertainties.
_SCORE = r"\s*(?:[1-5]|n\.?\s?a\.?)\s*"
_PEDIGREE = re.compile(rf"\(((?:{_SCORE}[,;]){{4,5}}{_SCORE})(?:[,;]\s*\d+\s*)?\)", re.IGNORECASE)


def read_uncertainty(node: Node, amount: float | None, subject: str) -> Uncertainty | None:
    """Reads the distribution. Parameters that make none stay in the node."""
    stated = node.peek("uncertaintyType")
    if not stated and not node.peek(_DEVIATION):
        return None
    code = values.integer(stated) if stated else 1  # The schema makes lognormal the default.
    if code == 0:
        node.discard("uncertaintyType")
        return None
    if code is None or code not in _PARAMETERS:
        node.log.count("impossible_uncertainty", f'"{subject}" (its type is "{stated}")')
        return None
    if not any(node.peek(name) for name in _PARAMETERS[code]):
        return None
    uncertainty = _distribution(code, node, amount)
    given = f"{_DEVIATION} {node.peek(_DEVIATION)}" if code in (1, 2) else ""
    if not node.log.accepts(uncertainty, subject, given):
        return None
    node.discard("uncertaintyType", *_PARAMETERS[code])
    return uncertainty


def _distribution(code: int, node: Node, amount: float | None) -> Uncertainty:
    if code in (1, 2):
        deviation = values.number(node.peek(_DEVIATION))
        if code == 2:
            return Uncertainty(Distribution.NORMAL, sd=None if deviation is None else deviation / 2)
        sigma = math.log(deviation) / 2 if deviation is not None and deviation > 0 else None
        return Uncertainty(Distribution.LOGNORMAL, sigma=sigma)
    low, high = (values.number(node.peek(name)) for name in _BOUNDS)
    if code == 4:
        return Uncertainty(Distribution.UNIFORM, minimum=low, maximum=high)
    stated = node.peek("mostLikelyValue")
    mode = values.number(stated) if stated else _mode(amount, low, high)
    return Uncertainty(Distribution.TRIANGULAR, minimum=low, mode=mode, maximum=high)


def _mode(mean: float | None, low: float | None, high: float | None) -> float | None:
    if mean is None or low is None or high is None:
        return None
    mode = 3 * mean - low - high
    # Rounding must not push the mode of a right-angled triangle outside its bounds.
    noise = 1e-12 * max(abs(low), abs(high))
    return next((bound for bound in (low, high) if abs(mode - bound) <= noise), mode)


def read_percentiles(node: Node) -> Statistics | None:
    """Reads a cumulative dataset's percentiles from bounds that no distribution has used."""
    low, high = (node.number(name) for name in _BOUNDS)
    return None if low is None and high is None else Statistics(p2_5=low, p97_5=high)


def pedigree_in(comment: str) -> Pedigree | None:
    match = _PEDIGREE.search(comment)
    if not match:
        return None
    scores = [score.strip() for score in re.split("[,;]", match[1])]
    return Pedigree(tuple(int(score) if score.isdigit() else None for score in scores), ECOINVENT_2)
