"""Decides which characterisation factor, if any, belongs to an elementary flow."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind
from cradlegraph.graph_model.records.reference.compartments import (
    canonical,
    is_unspecified,
    stated_direction,
)
from cradlegraph.graph_model.records.reference.flow import Flow, name_key
from cradlegraph.graph_model.records.reference.impact import Factor
from cradlegraph.graph_model.records.reference.places import WORLD, enclosing_codes, locate
from . import ipcc

_ORIGINS = {
    "biogenic": re.compile(
        r"biogen|\bbio\b|renewable|生物|non-?\s?fossil|biomass(?! stock)|biotic|in air", re.I
    ),
    "land": re.compile(r"land use|land transformation|soil|peat", re.I),
    "fossil": re.compile("fossil", re.I),
}
_CARBON = ("124-38-9", "74-82-8", "630-08-0")  # CO2, methane and CO


class MatchRule(StrEnum):
    """How a factor met its flow."""

    ID = "id"
    NAME = "name"
    CAS = "cas"
    MAPPING = "mapping"


class Remark(StrEnum):
    """What a match assumes, or why a factor that seems to fit was not used."""

    CONFLICT = "conflict"
    WRONG_UNIT = "wrong_unit"
    NO_COMPARTMENT = "no_compartment"
    NO_FACTOR_FOR_PLACE = "no_factor_for_place"
    BY_LOCATION = "by_location"
    UNIT_ASSUMED = "unit_assumed"
    WIDER_COMPARTMENT = "wider_compartment"
    COMPARTMENT_ASSUMED = "compartment_assumed"


@dataclass(frozen=True, slots=True)
class Match:
    """A flow's factor in one category. Without one it is a near miss, and the remarks say why."""

    rule: MatchRule
    factor: Factor | None = None
    per_net_output: float = 0.0
    remarks: tuple[Remark, ...] = ()


def carbon_origin(name: str) -> str:
    """Returns "fossil", "biogenic", "land" or "". They share a CAS number, so the name decides."""
    return next((origin for origin, words in _ORIGINS.items() if words.search(name)), "")


class FlowList:
    """What must be known about all of a database's flows to match any one of them."""

    def __init__(self, flows: Iterable[Flow]) -> None:
        self.by_id: dict[str, Flow] = {}
        self._units: dict[object, set[str]] = defaultdict(set)
        self._emissions: set[object] = set()
        for flow in flows:
            if flow.kind is FlowKind.ELEMENTARY:
                self.by_id[flow.id.casefold()] = flow
                self._units[flow.id].add(flow.reference_unit)
                self._units[name_key(flow.name)].add(flow.reference_unit)
                if flow.direction is not Direction.INPUT:
                    self._emissions.add((flow.name, flow.compartment))

    def fits_unit(self, factor: Factor, flow: Flow, rule: MatchRule) -> bool:
        """Whether the units agree. A factor with none is for the flow's only unit, or for kg."""
        if factor.reference_unit:
            return factor.reference_unit == flow.reference_unit
        units = self._units[flow.id if rule is MatchRule.ID else name_key(flow.name)]
        return flow.reference_unit == "kg" or (len(units) <= 1 and rule is not MatchRule.CAS)

    def compartments(self, flow: Flow) -> list[tuple[tuple[str, ...], bool]]:
        """Lists where to look for a factor, from the flow's compartment out, and if it is wider."""
        path = canonical(flow.compartment, flow.direction)
        places = [(path, False), *((path[:depth], True) for depth in range(len(path) - 1, 0, -1))]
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
        self._by_id: dict[str, list[Factor]] = defaultdict(list)
        self._named: dict[tuple[MatchRule, str], list[Factor]] = defaultdict(list)
        # Factors for this database's flows, by those flows' names, for flows that have no id.
        self._lent: dict[tuple[MatchRule, str], list[Factor]] = defaultdict(list)
        self.is_regional = False
        for factor in factors:
            self.is_regional |= bool(factor.location)
            if factor.flow_id:
                self._by_id[factor.flow_id.casefold()].append(factor)
            if not (flow := flows.by_id.get(factor.flow_id.casefold())):
                _index(self._named, factor)
            elif not flow.has_derived_id:
                named = replace(factor, name=flow.name, cas=flow.cas, compartment=flow.compartment)
                _index(self._lent, replace(named, direction=factor.direction or flow.direction))

    @property
    def ids(self) -> set[str]:
        return set(self._by_id)

    def has_located_factors(self, flow: Flow) -> bool:
        return any(f.location for _, factors, _ in self._candidates(flow) for f in factors)

    def match(self, flow: Flow, place: str = "") -> Match | None:
        near_miss = None
        for rule, factors, wider in self._candidates(flow):
            fitting = [factor for factor in factors if self._flows.fits_unit(factor, flow, rule)]
            if fitting:
                if self.is_regional and not (fitting := _for_place(fitting, place)):
                    return Match(rule, remarks=(Remark.NO_FACTOR_FOR_PLACE,))
                return _choose_factor(rule, fitting, flow, wider=wider)
            if factors:
                near_miss = near_miss or Match(rule, remarks=(Remark.WRONG_UNIT,))
        if not near_miss and not canonical(flow.compartment):
            for factor in self._named.get((MatchRule.NAME, name_key(flow.name)), ()):
                side = factor.direction or stated_direction(factor.compartment)
                if side in (None, flow.direction):
                    return Match(MatchRule.NAME, remarks=(Remark.NO_COMPARTMENT,))
        return near_miss

    def _candidates(self, flow: Flow) -> Iterator[tuple[MatchRule, list[Factor], bool]]:
        yield MatchRule.ID, self._by_id.get(flow.id.casefold(), []), False
        for index in (self._named, self._lent) if flow.has_derived_id else (self._named,):
            if not index:
                continue
            cas = flow.cas or ipcc.cas_of(flow.name)
            for rule, key in ((MatchRule.NAME, name_key(flow.name)), (MatchRule.CAS, cas)):
                if not key or not (namesakes := index.get((rule, key))):
                    continue
                for place, wider in self._flows.compartments(flow):
                    there = [f for f in namesakes if _is_for(f, place, flow, wider=wider)]
                    yield rule, _of_same_origin(there, flow) if key in _CARBON else there, wider


def _index(index: dict[tuple[MatchRule, str], list[Factor]], factor: Factor) -> None:
    index[MatchRule.NAME, name_key(factor.name)].append(factor)
    index[MatchRule.CAS, factor.cas or ipcc.cas_of(factor.name)].append(factor)


def _is_for(factor: Factor, place: tuple[str, ...], flow: Flow, *, wider: bool) -> bool:
    if canonical(factor.compartment, factor.direction) != place:
        return False
    if not place:  # With no compartment, only the direction tells a resource from an emission.
        return not factor.flow_id and factor.direction in (None, flow.direction)
    # A factor made for one flow id or for "unspecified" speaks for nothing else.
    return not (wider and (factor.flow_id or is_unspecified(factor.compartment)))


def _for_place(factors: list[Factor], place: str) -> list[Factor]:
    """Returns the factors for the place, or for the smallest that contains it, or for anywhere."""
    by_place: dict[str, list[Factor]] = defaultdict(list)
    for factor in factors:
        by_place[factor.location and locate(factor.location).code].append(factor)
    codes = (*(enclosing_codes(place) if place else ()), "", WORLD)
    return next((by_place[code] for code in codes if code in by_place), [])


def _of_same_origin(factors: list[Factor], flow: Flow) -> list[Factor]:
    origin = carbon_origin(flow.name)
    same = [factor for factor in factors if carbon_origin(factor.name) == origin]
    # Carbon of no stated origin counts as fossil, and the other way round.
    return same or [f for f in factors if {origin, carbon_origin(f.name)} == {"", "fossil"}]


def _choose_factor(rule: MatchRule, fitting: list[Factor], flow: Flow, *, wider: bool) -> Match:
    # "air/unspecified" is more to the point than "air".
    fitting = [factor for factor in fitting if is_unspecified(factor.compartment)] or fitting
    values = {_per_net_output(factor, flow) for factor in fitting}
    if len(values) > 1:
        return Match(rule, remarks=(Remark.CONFLICT,))
    factor, by_id = fitting[0], rule is MatchRule.ID
    plainly = flow.unit in ("", flow.reference_unit) and (by_id or flow.reference_unit == "kg")
    remarks = {
        Remark.UNIT_ASSUMED: not factor.reference_unit and not plainly,
        Remark.WIDER_COMPARTMENT: wider,
        Remark.BY_LOCATION: bool(factor.location),
        Remark.COMPARTMENT_ASSUMED: not by_id and not canonical(flow.compartment),
    }
    return Match(rule, factor, values.pop(), tuple(r for r, holds in remarks.items() if holds))


def _per_net_output(factor: Factor, flow: Flow) -> float:
    value = factor.value / factor.conversion
    return -value if (factor.direction or flow.direction) is Direction.INPUT else value
