"""The rules that choose among several possible providers."""

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.subgraph import LinkRule
from cradlegraph.graph_model.records.reference.places import Proximity, distance
from .candidates import Candidate, lowest_ranked
from .markets import markets_first


def _unit_processes(_: str, candidates: list[Candidate]) -> list[Candidate]:
    return lowest_ranked(candidates, lambda c: c.process.type is not ProcessType.UNIT)


def _references(_: str, candidates: list[Candidate]) -> list[Candidate]:
    return lowest_ranked(candidates, lambda c: not c.product.is_reference)


def _closest(place: str, candidates: list[Candidate]) -> list[Candidate]:
    return lowest_ranked(candidates, lambda c: distance(place, c.process.location))


def _partly_fitting(place: str, candidates: list[Candidate]) -> list[Candidate]:
    """Returns those for a part of the place or for the world, if a part is the closest."""
    proximities = [distance(place, c.process.location)[0] for c in candidates]
    if min(proximities) != Proximity.WITHIN:
        return []
    return [c for c, at in zip(candidates, proximities, strict=True) if at <= Proximity.WORLD]


# In turn, each keeps the best candidates, given the place where one is wanted.
_NARROWING_RULES = (
    (LinkRule.REFERENCE_FLOW, _references),
    (LinkRule.MARKET, markets_first),
    (LinkRule.LOCATION, _closest),
    (LinkRule.UNIT_PROCESS, _unit_processes),
)


Narrowed = tuple[list[Candidate], LinkRule, list[Candidate]]


def narrow(place: str, rule: LinkRule, best: list[Candidate]) -> Narrowed:
    """Returns the best candidates, the last rule that was needed, and all reasonable ones."""
    rivals: list[Candidate] = []
    for narrowing, keep in _NARROWING_RULES:
        if len(best) < 2:
            break
        if narrowing is LinkRule.LOCATION:
            rivals = _partly_fitting(place, best)
        best, rule = keep(place, best), narrowing
    return best, rule, rivals or best
