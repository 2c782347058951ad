"""Numbers typed with either decimal mark."""

import math
import re
from collections.abc import Iterable

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.loaders.tables.cells import Broken, Date, Numeric


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    plain = rf"(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][-+]?\d+)?"
    groups = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '\u2019])(\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(rf"[-+]?({plain}|{groups}([{decimal}]\d*)?)", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def _readings(cell: str) -> dict[str, float]:
    """Returns the cell's value under each decimal mark that can explain it."""
    text = cell.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(text)
    }


class NumberColumn:
    """Reads the numbers of one column, whose clear cells decide what "1,234" means."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        typed = {cell for cell in cells if not isinstance(cell, Numeric)}
        self._readings = {cell: _readings(cell) for cell in typed}
        marks = {
            mark for by_mark in self._readings.values() if len(by_mark) == 1 for mark in by_mark
        }
        # With commas between the cells and none in the numbers, this is plain CSV.
        if not marks and delimiter == "," and not any("," in cell for cell in self._readings):
            marks = {"."}
        self._mark = marks.pop() if len(marks) == 1 else None

    def value(self, cell: str) -> float:
        """Parses one of the column's cells as a finite number."""
        if isinstance(cell, Broken):
            raise InvalidDataError(cell.fault)
        if isinstance(cell, Date):
            raise InvalidDataError(
                f"the cell holds the date or time {cell}, which a spreadsheet may have made of a "
                "number. Format the cell as a number, and type it again."
            )
        if isinstance(cell, Numeric) and not cell.endswith("%"):
            return float(cell)
        by_mark = self._readings.get(cell, {})
        values = {by_mark[self._mark]} if self._mark in by_mark else set(by_mark.values())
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
