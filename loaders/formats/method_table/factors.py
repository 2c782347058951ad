"""Turns the rows of a method table into factors and weights, and those into rows."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.reference.flow import cas_number
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    Weight,
    WeightingSet,
)
from cradlegraph.graph_model.records.reference.units import clear_spelling, parse_unit, unit_fault
from cradlegraph.loaders.tables.cells import Broken, compartment_levels, is_date
from cradlegraph.loaders.tables.numbers import Numbers

FACTOR_COLUMNS = {
    "method": ("method name", "impact method", "LCIA method"),
    "category": ("impact category", "indicator"),
    "unit": ("category unit", "indicator unit"),
    "factor": ("characterisation factor", "characterization factor", "CF"),
    "flow_id": ("flow UUID",),
    "name": ("flow", "flow name", "substance"),
    "cas": ("CAS number", "CAS no"),
    "compartment": (),
    "subcompartment": (),
    "flow_unit": (),
    "direction": (),
    "location": (),
    "comment": (),
}
# A "normalisation factor" is not among the spellings, since some tools multiply by theirs.
WEIGHT_COLUMNS = {
    "normalisation": ("normalization", "normalisation reference", "normalization reference"),
    "weight": ("weighting", "weighting factor"),
    "weighting_set": (),
    "weighting_unit": (),
}
FIGURES = ("normalisation", "weight")
_UNNAMED = "Default"
_IN, _OUT = Direction.INPUT, Direction.OUTPUT
_DIRECTIONS = {"": None, "input": _IN, "in": _IN, "output": _OUT, "out": _OUT}
Cells = dict[str, str]


def method_rows(category: ImpactCategory) -> list[Cells]:
    """Returns the category's rows as this table holds them."""
    return [
        {
            "method": category.method,
            "category": category.name,
            "unit": category.unit or "unknown",
            "factor": repr(factor.value),
            "flow_id": factor.flow_id,
            "name": factor.name,
            "cas": "" if is_date(factor.cas) else factor.cas,
            "compartment": "/".join(factor.compartment)
            or ("" if factor.flow_id else "unspecified"),
            "subcompartment": "",
            "flow_unit": clear_spelling(factor.unit),
            "direction": factor.direction.value if factor.direction else "",
            "location": factor.location,
            "comment": factor.comment,
        }
        for factor in category.factors
    ]


def refused_rows(rows: Sequence[Cells]) -> set[int]:
    """Returns the positions of the rows that this table does not admit, though other formats do."""
    by_flow: dict[tuple[object, ...], list[tuple[int, Factor]]] = defaultdict(list)
    refused = set()
    for index, cells in enumerate(rows):
        try:
            factor = _factor(cells, float(cells["factor"]))
        except InvalidDataError:
            refused.add(index)
        else:
            by_flow[_flow_key(factor)].append((index, factor))
    for same_flow in by_flow.values():
        for (index, one), (later, other) in combinations(same_flow, 2):
            if _conflict(other, one):
                refused |= {index, later}
    return refused


@dataclass
class CategoryRows:
    method: str
    name: str
    unit: str = ""
    unit_line: str = ""
    factors: list[Factor] = field(default_factory=list)
    by_flow: dict[tuple[object, ...], list[tuple[str, Factor]]] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return ": ".join(filter(None, (self.method, self.name)))

    def add(self, line: str, cells: Cells, numbers: Numbers) -> None:
        for name in FACTOR_COLUMNS:
            if isinstance(cell := cells[name], Broken):
                raise InvalidDataError(f"under {name}, {cell.fault}")
        for name in ("method", "category", "unit", "factor"):
            if not cells[name]:
                raise InvalidDataError(f"the {name} is empty. Fill it in on every row.")
        if not self.unit:
            self.unit, self.unit_line = str(cells["unit"]), line
        if cells["unit"] != self.unit:
            raise InvalidDataError(
                f'the unit is "{cells["unit"]}", but "{self.unit}" on {self.unit_line}. '
                "Give the unit of the score on every row, and that of the flow under flow_unit."
            )
        factor = _factor(cells, numbers.value(cells["factor"]))
        same_flow = self.by_flow.setdefault(_flow_key(factor), [])
        for other_line, other in same_flow:
            if _conflict(factor, other):
                raise InvalidDataError(
                    f'"{factor.name or factor.flow_id or factor.cas}" has a different factor on '
                    f"{other_line}. Delete the row that is wrong."
                )
        if not any(_match_criteria(factor) == _match_criteria(other) for _, other in same_flow):
            same_flow.append((line, factor))
            self.factors.append(factor)

    def unknown_units(self, file: str) -> Iterator[Problem]:
        for unit in dict.fromkeys(factor.unit for factor in self.factors):
            if unit and not parse_unit(unit).known:
                cause = f'The flow unit "{unit}" is not known, so it fits only flows in that unit.'
                remedy = "Use a known unit, such as kg, MJ or m3, unless the flows use this one."
                yield Problem(Severity.WARNING, "unknown_unit", file, self.label, cause, remedy)

    def record(self) -> ImpactCategory:
        return ImpactCategory(self.method, self.name, self.unit, tuple(self.factors))


def _factor(cells: Cells, value: float) -> Factor:
    cas = cas_number(cells["cas"])
    is_dated = is_date(cells["cas"])
    cells = {name: str(cell) for name, cell in cells.items()}
    if not cells["flow_id"]:
        if not cells["name"] and not cas:
            raise InvalidDataError("no flow is named. Give its flow_id, name or cas.")
        if is_dated or not (cells["name"] or re.fullmatch(r"\d{2,7}-\d\d-\d", cas)):
            raise InvalidDataError(
                f'"{cas}" is not a CAS number. Write it like 124-38-9, in a column that is '
                "formatted as text so that a spreadsheet does not make a date of it."
            )
        if not compartment_levels(cells["compartment"]):
            raise InvalidDataError(
                f'"{cells["name"] or cas}" has no compartment. Give one, such as air, or a flow_id.'
            )
    if cells["direction"].casefold() not in _DIRECTIONS:
        raise InvalidDataError(
            f'"{cells["direction"]}" is not a direction. Write input or output, or leave it empty.'
        )
    if fault := unit_fault(cells["flow_unit"]):
        raise InvalidDataError(f"the flow unit {fault.cause}. {fault.remedy}")
    unit = parse_unit(cells["flow_unit"]) if cells["flow_unit"] else None
    return Factor(
        value=value,
        flow_id=cells["flow_id"],
        name=cells["name"],
        cas=cas,
        compartment=compartment_levels(cells["compartment"], cells["subcompartment"]),
        unit=cells["flow_unit"],
        reference_unit=unit.reference if unit else "",
        conversion=unit.conversion if unit else 1.0,
        direction=_DIRECTIONS[cells["direction"].casefold()],
        location=cells["location"],
        comment=cells["comment"],
    )


def _flow_key(factor: Factor) -> tuple[object, ...]:
    flow = (factor.flow_id,) if factor.flow_id else (factor.name or factor.cas, *factor.compartment)
    return (factor.direction, *(part.casefold() for part in (factor.location, *flow)))


def _match_criteria(factor: Factor) -> tuple[str, ...]:
    """Returns what may let one of two rows for the same flow match where the other does not."""
    compartment = (level.casefold() for level in factor.compartment)
    return (factor.reference_unit, factor.cas, factor.name.casefold(), *compartment)


def _conflict(one: Factor, other: Factor) -> bool:
    # A flow may have one factor per kg and another per kBq.
    if one.reference_unit and other.reference_unit not in ("", one.reference_unit):
        return False
    return not math.isclose(one.value / one.conversion, other.value / other.conversion)


@dataclass
class Weights:
    """Collects a method's set. A value may stand on one row of its category, or be repeated."""

    _texts: dict[str, tuple[str, str]] = field(default_factory=dict)
    _figures: dict[str, dict[str, float]] = field(default_factory=dict)
    _first_lines: dict[tuple[str, str], str] = field(default_factory=dict)

    def add(self, line: str, category: str, cells: Mapping[str, str], numbers: Numbers) -> None:
        for column in (column for column in WEIGHT_COLUMNS if cells[column]):
            if isinstance(cell := cells[column], Broken):
                raise InvalidDataError(f"under {column}, {cell.fault}")
            if column in FIGURES:
                self._add_figure(line, category, column, _number(column, cell, numbers))
            elif (first := self._texts.setdefault(column, (str(cell), line)))[0] != cell:
                raise InvalidDataError(
                    f'the {column} is "{cell}", but "{first[0]}" on {first[1]}. '
                    "Give each method one set, with one name and one unit."
                )

    def _add_figure(self, line: str, category: str, column: str, value: float) -> None:
        first = self._figures.setdefault(category, {}).setdefault(column, value)
        first_line = self._first_lines.setdefault((category, column), line)
        if first != value:
            raise InvalidDataError(
                f'the {column} of "{category}" is {value:.15g}, but {first:.15g} on {first_line}. '
                f"Give each category one {column}."
            )

    def sets(self) -> tuple[WeightingSet, ...]:
        weights = tuple(
            Weight(category, figures.get("normalisation"), figures.get("weight"))
            for category, figures in self._figures.items()
        )
        if name := _unnormalised(weights):
            raise InvalidDataError(
                f'"{name}" has a weight but no normalisation, unlike other categories, so the '
                "single score would add different units. Give it one, or clear its weight."
            )
        name, unit = (self._texts.get(c, ("",))[0] for c in ("weighting_set", "weighting_unit"))
        return (WeightingSet(name or _UNNAMED, unit, weights),) if weights else ()


def _number(column: str, cell: str, numbers: Numbers) -> float:
    try:
        value = numbers.value(cell)
    except InvalidDataError as error:
        raise InvalidDataError(f"under {column}, {error}") from None
    if column == "normalisation" and not value:
        raise InvalidDataError(
            "the normalisation is 0, which no score can be divided by. Correct or clear it."
        )
    return value


def _unnormalised(weights: tuple[Weight, ...]) -> str:
    categories = (w.category for w in weights if w.weighting and not w.normalisation)
    return next(categories, "") if any(w.normalisation for w in weights) else ""


def fits(chosen: WeightingSet, categories: Collection[str]) -> bool:
    """Whether a table that has rows for these categories can hold the whole set."""
    named = [weight.category for weight in chosen.weights]
    is_placed = len(set(named).intersection(categories)) == len(named)
    return is_placed and not _unnormalised(chosen.weights)


def weight_cells(chosen: WeightingSet, category: str) -> dict[str, str | float | None]:
    weight = next(
        (weight for weight in chosen.weights if weight.category == category), Weight(category)
    )
    values = (weight.normalisation or None, weight.weighting, chosen.name, chosen.unit)
    return dict(zip(WEIGHT_COLUMNS, values, strict=True))
