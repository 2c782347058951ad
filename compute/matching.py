"""Decides which characterisation factor, if any, belongs to an elementary flow."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from graph_model.records.compartments import canonical, is_unspecified, stated_direction
from graph_model.records.flow import Flow
from graph_model.records.impact import Factor
from graph_model.records.nomenclatures import Direction, FlowKind


class MatchRule(StrEnum):
    """How a factor met its flow."""

    ID = "id"
    NAME = "name"
    CAS = "cas"


@dataclass(frozen=True, slots=True)
class Match:
    factor: Factor
    rule: MatchRule
    per_net_output: float
    # The factor is for a whole compartment, and the flow lies in a part of it.
    from_wider_compartment: bool = False


class ConflictingFactorsError(ValueError):
    pass


def _name(text: str) -> str:
    text = " ".join(text.split())
    return text.casefold() if len(text) > 2 else text  # CO is not Co


_ORIGINS = {
    "biogenic": re.compile(r"biogenic|non-?\s?fossil|biomass(?! stock)|biotic|in air", re.I),
    "land": re.compile(r"land use|land transformation|soil|peat", re.I),
    "fossil": re.compile("fossil", re.I),
}


def carbon_origin(name: str) -> str:
    """Fossil and biogenic carbon share a CAS number, and only the name tells them apart."""
    return next((origin for origin, words in _ORIGINS.items() if words.search(name)), "")


class FlowList:
    """What must be known about all of a database's flows to match any one of them."""

    def __init__(self, flows: Iterable[Flow]) -> None:
        self.ids: set[str] = set()
        self._units: dict[object, set[str]] = defaultdict(set)
        self._emissions: set[object] = set()
        for flow in flows:
            if flow.kind is FlowKind.ELEMENTARY:
                self.ids.add(flow.id.casefold())
                self._units[flow.id].add(flow.reference_unit)
                self._units[_name(flow.name)].add(flow.reference_unit)
                if flow.direction is not Direction.INPUT:
                    self._emissions.add((flow.name, flow.compartment))

    def fits_unit(self, factor: Factor, flow: Flow, rule: MatchRule) -> bool:
        """A factor that names no unit is for the flow's only unit or, among several, for kg."""
        if factor.reference_unit:
            return factor.reference_unit == flow.reference_unit
        units = self._units[flow.id if rule is MatchRule.ID else _name(flow.name)]
        return flow.reference_unit == "kg" or (len(units) == 1 and rule is not MatchRule.CAS)

    def compartments(self, flow: Flow) -> list[tuple[tuple[str, ...], bool]]:
        """Where to look for a factor, from the flow's own compartment outwards."""
        own = canonical(flow.compartment, flow.direction)
        places = [(own[:depth], depth < len(own)) for depth in range(len(own), 0, -1)]
        # A resource under a bare "ground/subterranean" may be named just so, if no emission is.
        if (
            flow.direction is Direction.INPUT
            and stated_direction(flow.compartment, complete=False) is None
            and (flow.name, flow.compartment) not in self._emissions
            and len(written := canonical(flow.compartment)) > 1
        ):
            places.insert(1, (written, False))
        return places


class Matcher:
    """Matches one category's factors: by id, then by name, then by CAS number."""

    def __init__(self, factors: Iterable[Factor], flows: FlowList) -> None:
        self._flows = flows
        self._index: dict[tuple[object, ...], list[Factor]] = defaultdict(list)
        for factor in factors:
            if factor.flow_id and factor.flow_id.casefold() in flows.ids:
                self._index[MatchRule.ID, factor.flow_id.casefold()].append(factor)
                continue
            place = canonical(factor.compartment, factor.direction)
            if factor.name:
                self._index[MatchRule.NAME, _name(factor.name), place].append(factor)
            if factor.cas:
                self._index[MatchRule.CAS, factor.cas, place].append(factor)

    def match(self, flow: Flow) -> Match | None:
        if match := self._one(
            self._index.get((MatchRule.ID, flow.id.casefold())), flow, MatchRule.ID
        ):
            return match
        for place, wider in self._flows.compartments(flow):
            for rule, key in ((MatchRule.NAME, _name(flow.name)), (MatchRule.CAS, flow.cas)):
                factors = self._index.get((rule, key, place))
                if factors and wider:
                    # A factor made for one flow id or for "unspecified" speaks for nothing else.
                    factors = [
                        f for f in factors if not (f.flow_id or is_unspecified(f.compartment))
                    ]
                if factors and rule is MatchRule.CAS:
                    factors = _of_same_origin(factors, flow)
                if match := self._one(factors, flow, rule, wider):
                    return match
        return None

    def _one(
        self, factors: list[Factor] | None, flow: Flow, rule: MatchRule, wider: bool = False
    ) -> Match | None:
        fitting = [f for f in factors or () if self._flows.fits_unit(f, flow, rule)]
        if not wider:  # "air/unspecified" is more to the point than "air".
            fitting = [f for f in fitting if is_unspecified(f.compartment)] or fitting
        values = {_per_net_output(factor, flow) for factor in fitting}
        if len(values) > 1:
            raise ConflictingFactorsError
        return Match(fitting[0], rule, values.pop(), wider) if fitting else None


def _of_same_origin(factors: list[Factor], flow: Flow) -> list[Factor]:
    origin = carbon_origin(flow.name)
    same = [f for f in factors if f.name and carbon_origin(f.name) == origin]
    # Carbon of no stated origin counts as fossil, and the other way round.
    return same or [
        f for f in factors if not f.name or {origin, carbon_origin(f.name)} == {"", "fossil"}
    ]


def _per_net_output(factor: Factor, flow: Flow) -> float:
    value = factor.value / factor.conversion
    return -value if (factor.direction or flow.direction) is Direction.INPUT else value
