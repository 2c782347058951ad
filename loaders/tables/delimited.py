"""Delimited text as people and spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.loaders.decoding import MIXED, UTF_8, as_utf8, preview, wide_encoding
from cradlegraph.loaders.tables.cells import (
    INVISIBLE,
    MAX_TITLE_LINES,
    IsHeader,
    Row,
    Table,
    column_key,
    data_rows,
    text_cell,
)

_DELIMITERS = ",;\t|"


def has_header(head: bytes, is_header: IsHeader) -> bool:
    """Whether the first bytes of a text hold a row whose column keys pass `is_header`."""
    text = preview(head)
    is_markup = text.lstrip().startswith(("<", "{"))
    return not is_markup and _find_header(_lines(text), is_header) is not None


def delimited_table(data: bytes, is_header: IsHeader) -> Table | None:
    text, guessed = _decode(data)
    lines = _lines(text)
    found = _find_header(lines, is_header)
    if found is None:
        return None
    start, delimiter = found
    header, *rows = _split(lines, start, delimiter)
    fitted = _fit(data_rows(header, rows), len(header.cells), delimiter)
    return Table(header, tuple(fitted), delimiter, guessed)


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
    return io.StringIO(text.translate(INVISIBLE), newline=None).readlines()


def _find_header(lines: list[str], is_header: IsHeader) -> tuple[int, str] | None:
    stated = re.match(r'"?sep=(.)', lines[0], re.IGNORECASE) if lines else None
    delimiters = _DELIMITERS + (stated[1] if stated and stated[1] not in '" ' else "")
    for index, line in enumerate(islice(lines, MAX_TITLE_LINES)):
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
            yield Row(line, tuple(map(text_cell, cells)))
            line = start + reader.line_num + 1
    except csv.Error:
        raise InvalidDataError(
            f"Line {line} has a quotation mark that does not close at the end of its cell. "
            'Close it, and write a quotation mark inside a quoted cell twice ("").'
        ) from None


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
