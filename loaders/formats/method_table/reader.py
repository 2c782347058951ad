"""Tables of characterisation factors to impact methods."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.reference.compartments import MEDIA
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.reading import Dataset, Reading
from cradlegraph.loaders.tables.cells import Broken, Row, Table, column_key, compartment_levels
from cradlegraph.loaders.tables.delimited import has_header
from cradlegraph.loaders.tables.headers import has_figure
from cradlegraph.loaders.tables.reader import Headings, header_place, read_table, table_warnings
from .factors import FACTOR_COLUMNS, FIGURES, WEIGHT_COLUMNS, CategoryRows, Weights

_HEADINGS = Headings({**FACTOR_COLUMNS, **WEIGHT_COLUMNS})
_NEEDED = "method, category, unit, factor, and either flow_id or name (or cas) with compartment"
_SCORE_UNIT = re.compile(r"[ -][eE]q\b|O2-?e|^CTU")
_NO_SET = "The method's normalisation and weighting were skipped"


def read_method_csv(file: str, data: bytes) -> Iterator[Reading]:
    try:
        table = read_table(data, is_method_header)
    except InvalidDataError as error:
        yield _error(file, "", "bad_method_table", error, "The file was skipped")
    else:
        yield from read_method_tables(file, [table])


def read_method_tables(file: str, tables: Sequence[Table]) -> Iterator[Reading]:
    """Reads methods. A category with a bad row is left out, as its scores would be too low."""
    try:
        headers = [(_column_names(t), _HEADINGS.numbers(t, ("factor", *FIGURES))) for t in tables]
    except InvalidDataError as error:
        skipped = "Its methods were" if tables[0].sheet else "The file was"
        yield _error(file, "", "bad_method_table", error, f"{skipped} skipped")
        return
    blank = dict.fromkeys(_HEADINGS.names, "")
    categories: dict[tuple[str, str], CategoryRows] = {}
    methods: dict[str, str] = {}
    faulty: set[tuple[str, str]] = set()
    weights: dict[str, Weights] = defaultdict(Weights)
    unweighted: set[str] = set()
    for table, (names, numbers) in zip(tables, headers, strict=True):
        rows, notes = _without_footnotes(table)
        yield from table_warnings(file, table, _HEADINGS)
        yield from (_footnote(file, table, note) for note in notes)
        for row in rows:
            cells = blank | dict(zip(names, row.cells, strict=True))
            method, name = (_name(cells[column]) for column in ("method", "category"))
            key = (_caseless(method), _caseless(name))
            if key not in categories:
                categories[key] = CategoryRows(methods.setdefault(key[0], method), name)
            place = table.place(row.line)
            line = place[0].lower() + place[1:]
            category = categories[key]
            try:
                if all(key) and category.method not in unweighted:
                    weights[category.method].add(line, category.name, cells, numbers)
            except InvalidDataError as error:
                unweighted.add(category.method)
                yield _error(file, category.method, "bad_weighting", f"{place}: {error}", _NO_SET)
            try:
                category.add(line, cells, numbers)
            except InvalidDataError as error:
                faulty.add(key)
                skipped = "The category" if all(key) else "Every category that it may belong to"
                outcome = f"{skipped} was skipped"
                yield _error(file, category.label, "bad_factor", f"{place}: {error}", outcome)
    complete = [
        category
        for (method, name), category in categories.items()
        if faulty.isdisjoint({(method, name), (method, ""), ("", name), ("", "")})
    ]
    for method in dict.fromkeys(category.method for category in complete):
        try:
            sets = () if method in unweighted else weights[method].sets()
        except InvalidDataError as error:
            sets = ()
            yield _error(file, method, "bad_weighting", error, _NO_SET)
        yield ImpactMethod(method, weighting_sets=sets)
    for category in complete:
        yield from category.unknown_units(file)
        yield Dataset(file, category.record())


def _name(cell: str) -> str:
    return "" if isinstance(cell, Broken) else str(cell)


def _caseless(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def is_method_header(keys: Sequence[str]) -> bool:
    """Whether the table is meant as a method, even if it lacks a column."""
    names = _HEADINGS.among(keys) & FACTOR_COLUMNS.keys()
    if "factor" in names:
        return len(names) >= 3
    # A table of results has a method, a category and a unit too.
    return {"method", "category"} < names and "score" not in keys


def resembles_method(cells: Sequence[str]) -> bool:
    """Whether a row is a method's misspelt header, or one of its factors."""
    if has_figure(cells):
        media = (compartment_levels(cell.casefold()) for cell in cells)
        return any(map(_SCORE_UNIT.search, cells)) and any(set(m) & set(MEDIA) for m in media)
    keys = [column_key(cell) for cell in cells]
    return len(keys) >= 4 and is_method_header(
        [column_key(_HEADINGS.meant_by(k) or k) for k in keys]
    )


def _column_names(table: Table) -> list[str]:
    names, header = _HEADINGS.of(table), header_place(table)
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
    while end and not any(table.rows[end - 1].cells[1:]):
        end -= 1
    return table.rows[:end], table.rows[end:]


def _footnote(file: str, table: Table, note: Row) -> Problem:
    cause = f'{table.place(note.line)} ("{note.cells[0]}") was taken for a footnote and ignored.'
    remedy = "If it is a factor, fill in its other cells."
    return Problem(Severity.WARNING, "ignored_row", file, "", cause, remedy)


def _error(file: str, dataset: str, code: str, error: object, outcome: str) -> Problem:
    cause, _, remedy = str(error).rpartition(". ")
    return Problem(Severity.ERROR, code, file, dataset, f"{cause}. {outcome}.", remedy)


class MethodCsvReader:
    def recognises(self, file: File) -> bool:
        return has_header(file.head, is_method_header)

    def read(self, file: File) -> Iterator[Reading]:
        return read_method_csv(file.name, file.read())
