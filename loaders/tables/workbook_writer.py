"""Workbooks whose texts stay texts and whose numbers keep every digit."""

import errno
import math
import os
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import IO, Any

from lxml.etree import LxmlError, SerialisationError
from openpyxl import Workbook
from openpyxl.cell.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils.cell import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from ..exporting.collection import Losses
from .cells import GUARDED, Percentage

MAX_ROWS = 1_048_576
MAX_CELL = 32_767

Cells = Mapping[str, str | float | None]

_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_SURROGATES = re.compile("[\ud800-\udfff]")
_BOLD = Font(name="Calibri", size=11, bold=True)
_SHADE = PatternFill("solid", fgColor="DDE8E3")
_TEXT_COLUMNS = ("cas", "process id", "flow id", "flow_id", "pedigree")


@contextmanager
def new_workbook(file: IO[bytes]) -> Iterator[Workbook]:
    """Yields a workbook, then saves it with no times, so that equal content gives equal bytes."""
    book = Workbook(write_only=True)
    book.properties.creator = "Cradlegraph"
    book.properties.created = book.properties.modified = datetime(1980, 1, 1)
    with tempfile.TemporaryFile() as unfinished:
        try:
            yield book
            with zipfile.ZipFile(unfinished, "w") as archive:
                ExcelWriter(book, archive).save()
        except SerialisationError as error:  # lxml names the system's error, as in IO_ENOSPC
            code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
            raise OSError(code, os.strerror(code)) from error
        finally:
            for sheet in book.worksheets:
                _discard(sheet)
        with zipfile.ZipFile(unfinished) as source, zipfile.ZipFile(file, "w") as target:
            for part in source.infolist():
                entry = zipfile.ZipInfo(part.filename)
                entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, part.file_size
                with source.open(part) as reading, target.open(entry, "w") as writing:
                    shutil.copyfileobj(reading, writing)


def _discard(sheet: Any) -> None:
    """Closes and removes a sheet's temporary file, which openpyxl does only if saving succeeds."""
    if sheet._writer:
        for stream in filter(None, (sheet._rows, sheet._writer)):
            with suppress(OSError, LxmlError):
                stream.close()
        with suppress(FileNotFoundError):
            sheet._writer.cleanup()


class SheetWriter:
    """A table that goes on in a further sheet when one is full."""

    def __init__(self, book: Workbook, title: str, widths: Mapping[str, int], losses: Losses):
        self._book = book
        self._title = title
        self._widths = widths
        self._losses = losses
        self._sheets = 0
        self._begin()

    def _begin(self) -> None:
        self._sheets += 1
        self._rows = 1
        title = self._title if self._sheets == 1 else f"{self._title} {self._sheets}"
        self.sheet: Any = self._book.create_sheet(title)
        self.sheet.freeze_panes = "B2"
        for heading, width in self._widths.items():
            column = self.sheet.column_dimensions[self.letter(heading)]
            column.width = max(width, len(heading) + 2)
            if heading.lower() in _TEXT_COLUMNS:
                column.number_format = "@"
        self.sheet.append([self.heading(heading) for heading in self._widths])

    def letter(self, heading: str) -> str:
        return get_column_letter(list(self._widths).index(heading) + 1)

    def heading(self, text: str) -> Cell:
        cell = WriteOnlyCell(self.sheet, text)
        cell.font, cell.fill = _BOLD, _SHADE
        return cell

    def add(self, cells: Cells, label: str = "") -> None:
        if self._rows == MAX_ROWS:
            self._begin()
        self._rows += 1
        self.sheet.append([self._cell(name, cells.get(name), label) for name in self._widths])

    def _cell(self, heading: str, value: str | float | None, label: str) -> Cell | None:
        if value is None or value == "":
            return None
        if isinstance(value, str):
            cell = WriteOnlyCell(self.sheet, self._text(value, label))
            cell.data_type = "s"
            if value.lstrip().startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True  # Or editing the cell would make it a formula.
            if heading.lower() in _TEXT_COLUMNS:
                cell.number_format = "@"
            return cell
        # openpyxl would round a number to 16 digits.
        cell = WriteOnlyCell(self.sheet, repr(float(value)))
        cell.data_type = "n" if math.isfinite(value) else "s"
        if isinstance(value, Percentage):
            cell.number_format = "0.0##%"
        return cell

    def _text(self, text: str, label: str) -> str:
        text = _SURROGATES.sub("\ufffd", text.replace("\r\n", "\n"))
        if GUARDED.match(text.lstrip()):
            text = f"'{text.lstrip()}"  # Reading takes one off.
        text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(text) > MAX_CELL // 2 and len(units := text.encode("utf-16-le")) > 2 * MAX_CELL:
            self._losses.add(f"Texts are cut to the {MAX_CELL:,} characters of a cell.", label)
            return units[: 2 * MAX_CELL].decode("utf-16-le", "ignore")
        return text
