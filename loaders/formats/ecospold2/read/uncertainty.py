"""The uncertainty element of an exchange, property or parameter."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_3,
    ECOINVENT_3_VARIANCES,
    Distribution,
    Pedigree,
    Uncertainty,
)
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import Node

INDICATORS = (
    "reliability",
    "completeness",
    "temporalCorrelation",
    "geographicalCorrelation",
    "furtherTechnologyCorrelation",
)
_SCORES = {score: score for score in range(1, 6)}
_BOUNDS = {"minimum": "minValue", "maximum": "maxValue"}
_FIELDS = {
    "triangular": (Distribution.TRIANGULAR, {**_BOUNDS, "mode": "mostLikelyValue"}),
    "uniform": (Distribution.UNIFORM, _BOUNDS),
    "beta": (Distribution.BETA, {**_BOUNDS, "mode": "mostFrequentValue"}),
    "gamma": (Distribution.GAMMA, {"shape": "shape", "scale": "scale", "minimum": "minValue"}),
    "binomial": (Distribution.BINOMIAL, {"trials": "n", "probability": "p"}),
    "undefined": (Distribution.UNKNOWN, _BOUNDS),
}
_TOTAL = "varianceWithPedigreeUncertainty"
# Files round mu to two decimals.
_MU_ROUNDING = 0.0051


def read_uncertainty(
    owner: Node, amount: float | None, subject: str
) -> tuple[Uncertainty | None, Pedigree | None]:
    """Reads the distribution and pedigree. Parameters that make none stay in the node."""
    if not owner.peek_elements("uncertainty"):
        return None, None
    return _read(owner.child("uncertainty"), amount, subject)


def _read(
    node: Node, amount: float | None, subject: str
) -> tuple[Uncertainty | None, Pedigree | None]:
    pedigree = _pedigree(node.child("pedigreeMatrix"))
    uncertainty = None
    for kind in node.remaining():
        if kind in ("lognormal", "normal"):
            uncertainty = _by_variance(node.child(kind), kind, amount, pedigree, subject)
            break
        if kind in _FIELDS:
            uncertainty = _by_fields(node.child(kind), kind, subject)
            break
    if uncertainty and (comment := node.text("comment")):
        uncertainty = replace(uncertainty, comment=comment)
    return uncertainty, pedigree


def read_if_complete(
    element: Element, amount: float | None
) -> tuple[Uncertainty, Pedigree | None] | None:
    """Reads a distribution that leaves nothing to keep or report, or else returns None."""
    node = Node(element, ProblemLog(""))
    uncertainty, pedigree = _read(node, amount, "")
    if uncertainty is None or node.rest() or node.log.problems():
        return None
    return uncertainty, pedigree


def is_logarithm(mu: float | None, amount: float | None) -> bool:
    if mu is None or not amount:
        return False
    return abs(mu - math.log(abs(amount))) <= _MU_ROUNDING


def _pedigree(node: Node) -> Pedigree | None:
    scores = tuple([node.coded(name, _SCORES) for name in INDICATORS])
    return Pedigree(scores, ECOINVENT_3) if any(scores) else None


def _by_variance(
    node: Node, kind: str, amount: float | None, pedigree: Pedigree | None, subject: str
) -> Uncertainty | None:
    basic = values.number(node.peek("variance"))
    if stated := node.peek(_TOTAL):
        total = values.number(stated)
    elif pedigree is None or basic is None or basic < 0:
        total = basic
    elif kind == "lognormal":
        scored = zip(ECOINVENT_3_VARIANCES, pedigree.scores, strict=True)
        total = basic + sum(variances[score - 1] for variances, score in scored if score)
    else:
        total = None
    deviation = None if total is None else math.copysign(math.sqrt(abs(total)), total)
    if kind == "lognormal":
        uncertainty = Uncertainty(Distribution.LOGNORMAL, sigma=deviation, basic_variance=basic)
    else:
        uncertainty = Uncertainty(Distribution.NORMAL, sd=deviation, basic_variance=basic)
    if not node.log.accepts(uncertainty, subject, stated and f"variance {stated}"):
        return None
    node.discard(_TOTAL)
    if basic is not None:
        node.discard("variance")
    # These two only repeat the amount. They are kept where they disagree with it.
    if values.number(node.peek("meanValue")) == amount:
        node.discard("meanValue")
    if kind == "lognormal" and is_logarithm(values.number(node.peek("mu")), amount):
        node.discard("mu")
    return uncertainty


def _by_fields(node: Node, kind: str, subject: str) -> Uncertainty | None:
    distribution, attributes = _FIELDS[kind]
    parameters = {
        field: (values.integer if field == "trials" else values.number)(node.peek(attribute))
        for field, attribute in attributes.items()
    }
    uncertainty = replace(Uncertainty(distribution), **parameters)
    if kind == "gamma" and parameters["minimum"] is None and node.peek("minValue"):
        node.log.count("impossible_uncertainty", f'"{subject}" (its shift is not a number)')
        return None
    if not node.log.accepts(uncertainty, subject):
        return None
    node.discard(*(attributes[field] for field, value in parameters.items() if value is not None))
    return uncertainty
