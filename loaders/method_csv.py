"""An impact method as a table, with one row for each characterisation factor."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from graph_model.errors import InvalidDataError
from graph_model.records.flow import cas_number
from graph_model.records.impact import Factor, ImpactCategory, ImpactMethod
from graph_model.records.nomenclatures import Direction
from graph_model.records.problem import Problem, Severity
from graph_model.records.units import parse_unit
from loaders.decoding import preview
from loaders.reading import Dataset, Reading
from loaders.tables import NumberColumn, Row, Table, column_key, has_header, read_table

_HEADINGS = {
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
_COLUMNS = {column_key(h): name for name, others in _HEADINGS.items() for h in (name, *others)}
_DIRECTIONS = {
    "": None,
    "input": Direction.INPUT,
    "in": Direction.INPUT,
    "output": Direction.OUTPUT,
    "out": Direction.OUTPUT,
}
_NEEDED = "method, category, unit, factor, and either flow_id or name (or cas) with compartment"

Cells = dict[str, str]


def is_method_csv(head: bytes) -> bool:
    """Whether the file is meant as a method, even one that lacks a column."""
    is_markup = preview(head).lstrip().startswith(("<", "{"))
    return not is_markup and has_header(head, _is_header)


def read_method_csv(file: str, data: bytes) -> Iterator[Reading]:
    """A category with a bad row is left out whole, since its scores would be too low."""
    try:
        table = read_table(data, _is_header)
        names = _column_names(table)
        if unsplit := next(filter(_is_unsplit, table.rows), None):
            raise InvalidDataError(
                f"Line {unsplit.line} is not split into cells. "
                f"Separate them with {table.delimiter!r}, as in the header."
            )
    except InvalidDataError as error:
        yield _error(file, "", "bad_method_table", error, "The file was skipped")
        return
    rows, notes = _without_footnotes(table)
    yield from _warnings(file, table, notes)
    blank = dict.fromkeys(_HEADINGS, "")
    numbers = NumberColumn((row.cells[names.index("factor")] for row in rows), table.delimiter)
    categories: dict[tuple[str, str], _Category] = {}
    methods: dict[str, str] = {}
    spoiled: set[tuple[str, str]] = set()
    for row in rows:
        cells = blank | dict(zip(names, row.cells, strict=True))
        key = (cells["method"].casefold(), cells["category"].casefold())
        method = methods.setdefault(key[0], cells["method"])
        if key not in categories:
            categories[key] = _Category(method, cells["category"])
        try:
            categories[key].add(row.line, cells, numbers)
        except InvalidDataError as error:
            spoiled.add(key)
            skipped = "The category" if all(key) else "Every category that it may belong to"
            label, where = categories[key].label, f"Line {row.line}: "
            yield _error(file, label, "bad_factor", error, f"{skipped} was skipped", where)
    sound = [
        category
        for (method, name), category in categories.items()
        if spoiled.isdisjoint({(method, name), (method, ""), ("", name), ("", "")})
    ]
    yield from map(ImpactMethod, dict.fromkeys(category.method for category in sound))
    for category in sound:
        yield from category.unknown_units(file)
        yield Dataset(file, category.record())


def _is_header(keys: list[str]) -> bool:
    names = {_COLUMNS[key] for key in keys if key in _COLUMNS}
    if "factor" in names:
        return len(names) >= 3
    # A table of results has a method, a category and a unit too.
    return {"method", "category"} < names and "score" not in keys


def _column_names(table: Table) -> list[str]:
    names = [_COLUMNS.get(key, "") for key in table.columns]
    header = f"The header on line {table.header.line}"
    for name in _HEADINGS:
        if names.count(name) > 1:
            raise InvalidDataError(f"{header} has more than one column for {name}. Keep one.")
    missing = [name for name in ("method", "category", "unit", "factor") if name not in names]
    if "flow_id" not in names:
        if "name" not in names and "cas" not in names:
            missing.append("flow_id, name or cas")
        elif "compartment" not in names:
            missing.append("compartment")
    if missing:
        raise InvalidDataError(
            f"{header} has no column for {', and none for '.join(missing)}. "
            f"A method needs the columns {_NEEDED}."
        )
    if not _without_footnotes(table)[0]:
        raise InvalidDataError(f"{header} has no factors under it. Add one row for each factor.")
    return names


def _without_footnotes(table: Table) -> tuple[tuple[Row, ...], tuple[Row, ...]]:
    end = len(table.rows)
    while end and _is_note(table.rows[end - 1]):
        end -= 1
    return table.rows[:end], table.rows[end:]


def _is_note(row: Row) -> bool:
    return not any(row.cells[1:]) and not _is_unsplit(row)


def _is_unsplit(row: Row) -> bool:
    return not any(row.cells[1:]) and max(map(row.cells[0].count, ",;\t|")) >= 4


def _warnings(file: str, table: Table, notes: tuple[Row, ...]) -> Iterator[Problem]:
    def warning(code: str, cause: str, remedy: str) -> Problem:
        return Problem(Severity.WARNING, code, file, "", cause, remedy)

    if table.guessed:
        yield warning(
            "guessed_encoding",
            f"The file is not UTF-8 and was read as Windows-1252, which gives {table.guessed}",
            "If that looks wrong, save the file as CSV in UTF-8.",
        )
    for heading, key in zip(table.header.cells, table.columns, strict=True):
        if key and key not in _COLUMNS:
            yield warning(
                "unknown_column",
                f'The column "{heading}" was ignored.',
                f"If it matters, name it as one of: {', '.join(_HEADINGS)}.",
            )
    for note in notes:
        yield warning(
            "ignored_row",
            f'Line {note.line} ("{note.cells[0]}") was taken for a footnote and ignored.',
            "If it is a factor, fill in its other cells.",
        )


def _error(
    file: str, dataset: str, code: str, error: InvalidDataError, outcome: str, where: str = ""
) -> Problem:
    cause, _, remedy = str(error).rpartition(". ")
    return Problem(Severity.ERROR, code, file, dataset, f"{where}{cause}. {outcome}.", remedy)


@dataclass
class _Category:
    method: str
    name: str
    unit: str = ""
    unit_line: int = 0
    factors: list[Factor] = field(default_factory=list)
    by_flow: dict[tuple[object, ...], list[tuple[int, Factor]]] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return ": ".join(filter(None, (self.method, self.name)))

    def add(self, line: int, cells: Cells, numbers: NumberColumn) -> None:
        for name in ("method", "category", "unit", "factor"):
            if not cells[name]:
                raise InvalidDataError(f"the {name} is empty. Fill it in on every row.")
        if not self.unit:
            self.unit, self.unit_line = cells["unit"], line
        if cells["unit"] != self.unit:
            raise InvalidDataError(
                f'the unit is "{cells["unit"]}", but "{self.unit}" on line {self.unit_line}. '
                "Give the unit of the score on every row, and that of the flow under flow_unit."
            )
        factor = _factor(cells, numbers.value(cells["factor"]))
        same_flow = self.by_flow.setdefault(_flow_key(factor), [])
        for other_line, other in same_flow:
            if _conflict(factor, other):
                raise InvalidDataError(
                    f'"{factor.name or factor.flow_id or factor.cas}" has a different factor on '
                    f"line {other_line}. Delete the row that is wrong."
                )
        if not any(_reach(factor) == _reach(other) for _, other in same_flow):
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
    if not cells["flow_id"]:
        if not cells["name"] and not cas:
            raise InvalidDataError("no flow is named. Give its flow_id, name or cas.")
        if not cells["name"] and not re.fullmatch(r"\d{2,7}-\d\d-\d", cas):
            raise InvalidDataError(
                f'"{cas}" is not a CAS number. Write it like 124-38-9, in a column that is '
                "formatted as text so that a spreadsheet does not make a date of it."
            )
        if not _levels(cells["compartment"]):
            raise InvalidDataError(
                f'"{cells["name"] or cas}" has no compartment. Give one, such as air, or a flow_id.'
            )
    if cells["direction"].casefold() not in _DIRECTIONS:
        raise InvalidDataError(
            f'"{cells["direction"]}" is not a direction. Write input or output, or leave it empty.'
        )
    unit = parse_unit(cells["flow_unit"]) if cells["flow_unit"] else None
    return Factor(
        value=value,
        flow_id=cells["flow_id"],
        name=cells["name"],
        cas=cas,
        compartment=_levels(cells["compartment"]) + _levels(cells["subcompartment"]),
        unit=cells["flow_unit"],
        reference_unit=unit.reference if unit else "",
        conversion=unit.conversion if unit else 1.0,
        direction=_DIRECTIONS[cells["direction"].casefold()],
        location=cells["location"],
        comment=cells["comment"],
    )


def _levels(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (level.strip() for level in re.split("/|::", text))))


def _flow_key(factor: Factor) -> tuple[object, ...]:
    flow = (factor.flow_id,) if factor.flow_id else (factor.name or factor.cas, *factor.compartment)
    return (factor.direction, *(part.casefold() for part in (factor.location, *flow)))


def _reach(factor: Factor) -> tuple[str, ...]:
    """What may let one of two rows for the same flow match where the other does not."""
    compartment = (level.casefold() for level in factor.compartment)
    return (factor.reference_unit, factor.cas, factor.name.casefold(), *compartment)


def _conflict(one: Factor, other: Factor) -> bool:
    # A flow may have one factor per kg and another per kBq.
    if one.reference_unit and other.reference_unit not in ("", one.reference_unit):
        return False
    return not math.isclose(one.value / one.conversion, other.value / other.conversion)
