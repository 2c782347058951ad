"""Delimited text as people and spreadsheets save it."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from graph_model.errors import InvalidDataError
from loaders.decoding import MIXED, UTF_8, as_utf8, preview, wide_encoding

_DELIMITERS = ",;\t|"
_MAX_TITLE_LINES = 100
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a\0"))
_SPACES = re.compile(r"[^\S\t]+")

IsHeader = Callable[[list[str]], bool]


@dataclass(frozen=True, slots=True)
class Row:
    """A row's trimmed cells, one for each column, and the line on which it begins."""

    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Table:
    """The rows under a header, less the empty ones. `columns` holds each heading's `column_key`."""

    header: Row
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: str
    guessed: str = ""
    """The first line that is not UTF-8, as it reads in Windows-1252."""


def column_key(heading: str) -> str:
    """The same for "Flow ID", "flow-id" and "flow_id"."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def has_header(head: bytes, is_header: IsHeader) -> bool:
    """Whether the first bytes of a file hold a row whose column keys pass `is_header`."""
    return _find_header(_lines(preview(head)), is_header) is not None


def read_table(data: bytes, is_header: IsHeader) -> Table:
    """The table under the first row whose column keys pass `is_header`."""
    text, guessed = _decode(data)
    lines = _lines(text)
    found = _find_header(lines, is_header)
    if found is None:
        raise InvalidDataError(
            f"None of the first {_MAX_TITLE_LINES} lines is a header row. Name the columns in the "
            "first row, separated by commas, semicolons or tabs."
        )
    start, delimiter = found
    header, *rows = _split(lines, start, delimiter)
    columns = tuple(map(column_key, header.cells))
    rows = [row for row in rows if any(row.cells) and not _repeats(row, columns)]
    fitted = tuple(_fit(rows, len(columns), delimiter))
    return Table(header, columns, fitted, delimiter, guessed)


def _decode(data: bytes) -> tuple[str, str]:
    wide = wide_encoding(data)
    try:
        return data.decode(wide or UTF_8), ""
    except UnicodeDecodeError as error:
        if wide:
            raise InvalidDataError(
                f"The file begins as {wide.upper()} but is damaged near byte {error.start}. "
                "Save it again as CSV in UTF-8."
            ) from None
        number = len(data[: error.start + 1].splitlines())
    text = b"".join(as_utf8([data], MIXED)).decode()
    return text, f"line {number}: {_lines(text)[number - 1].strip()[:200]}"


def _lines(text: str) -> list[str]:
    return io.StringIO(text.translate(_INVISIBLE), newline=None).readlines()


def _find_header(lines: list[str], is_header: IsHeader) -> tuple[int, str] | None:
    stated = re.match(r'"?sep=(.)', lines[0], re.IGNORECASE) if lines else None
    delimiters = _DELIMITERS + (stated[1] if stated and stated[1] not in '" ' else "")
    for index, line in enumerate(islice(lines, _MAX_TITLE_LINES)):
        for delimiter in delimiters:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                continue
            if is_header([column_key(cell) for cell in cells]):
                return index, delimiter
    return None


def _split(lines: list[str], start: int, delimiter: str) -> Iterator[Row]:
    # Strict, or an unclosed quote would swallow the rows after it. Strictness allows no padding.
    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')
    unpadded = (padding.sub('"', line) for line in lines[start:])
    reader = csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield Row(line, tuple(_SPACES.sub(" ", cell).strip() for cell in cells))
            line = start + reader.line_num + 1
    except csv.Error:
        raise InvalidDataError(
            f"Line {line} has a quotation mark that does not close at the end of its cell. "
            'Close it, and write a quotation mark inside a quoted cell twice ("").'
        ) from None


def _repeats(row: Row, columns: tuple[str, ...]) -> bool:
    return column_key(row.cells[0]) == columns[0] and tuple(map(column_key, row.cells)) == columns


def _fit(rows: list[Row], width: int, delimiter: str) -> Iterator[Row]:
    """Refuses a row with cells to spare, since any of its cells may be in the wrong column."""
    # Some programs end every row, but not the header, with a delimiter.
    usual = min((len(row.cells) for row in rows if len(row.cells) >= width), default=width)
    for row in rows:
        cells = row.cells
        if len(cells) > width and (
            len(cells) > usual or any(cells[width:]) or (delimiter == "," and _splits_number(cells))
        ):
            raise InvalidDataError(
                f"Line {row.line} has {len(cells)} cells, but the header has {width}. Put "
                f"quotation marks round any name or number that contains {delimiter!r}."
            )
        yield Row(row.line, cells[:width] + ("",) * (width - len(cells)))


def _splits_number(cells: tuple[str, ...]) -> bool:
    return any(re.fullmatch(r"[-+]?\d+,\d[\d.eE+-]*", f"{a},{b}") for a, b in pairwise(cells))


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    plain = rf"(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][-+]?\d+)?"
    groups = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '\u2019])(\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(rf"[-+]?({plain}|{groups}([{decimal}]\d*)?)", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can explain it."""
    text = cell.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(text)
    }


class NumberColumn:
    """Reads the numbers of one column, whose clear cells decide what "1,234" means."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self._readings = {cell: _readings(cell) for cell in set(cells)}
        marks = {mark for found in self._readings.values() if len(found) == 1 for mark in found}
        # With commas between the cells and none in the numbers, this is plain CSV.
        if not marks and delimiter == "," and not any("," in cell for cell in self._readings):
            marks = {"."}
        self._mark = marks.pop() if len(marks) == 1 else None

    def value(self, cell: str) -> float:
        """The finite number in one of the column's cells."""
        found = self._readings[cell]
        values = {found[self._mark]} if self._mark in found else set(found.values())
        if len(values) > 1:
            small, large = sorted(values, key=abs)
            raise InvalidDataError(
                f'"{cell}" may mean {small:g} or {large:.0f}, and the rest of the column does not '
                f"tell which. Write {cell}0 or {large:.0f}."
            )
        if not values or not math.isfinite(value := values.pop()):
            raise InvalidDataError(
                f'"{cell}" is not a finite number. Write a number alone, such as 29.8 or 1.5e-7.'
            )
        return value
