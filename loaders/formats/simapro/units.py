"""A file's own units, which come before ours because its amounts were entered in them."""

import math

from cradlegraph.graph_model.records.reference.units import Unit, parse_unit
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.formats.simapro.header import Header
from cradlegraph.loaders.formats.simapro.rows import Row

# SimaPro's own factors are rounded, and its Btu and kcal are not quite the usual ones.
_ROUNDING = 0.01


class Units:
    def __init__(self, header: Header) -> None:
        self._header = header
        self._rows: dict[str, list[Row]] = {}
        self._units: dict[str, Unit] = {}

    def add(self, row: Row) -> None:
        self._rows.setdefault(row.cell(0), []).append(row)

    def unit(self, spelling: str, flow_name: str, log: ProblemLog) -> Unit:
        """A faulty definition is a fault only of the datasets that use it."""
        if spelling not in self._rows:
            return log.unit(spelling, flow_name)
        if spelling not in self._units:
            self._units[spelling] = self._defined(spelling)
        unit, usual = self._units[spelling], parse_unit(spelling)
        if usual.known and not _agree(unit, usual):
            log.warn(
                "redefined_unit",
                f'The file defines "{spelling}" as {unit.conversion:g} {unit.reference}, which '
                f"was used. Usually it is {usual.conversion:g} {usual.reference}.",
                'If that is a mistake, correct it under "Units".',
            )
        return unit

    def _defined(self, spelling: str) -> Unit:
        first, *others = (self._of_row(row) for row in self._rows[spelling])
        if not all(_agree(first, other) for other in others):
            raise self._rows[spelling][-1].fault(
                "bad_unit", "defines a unit again, and differently", "Remove one definition."
            )
        return first

    def _of_row(self, row: Row) -> Unit:
        factor, base = self._header.number(row.cell(2)), row.cell(3)
        if factor is None or factor <= 0 or not base or self._header.number(base) is not None:
            raise row.fault(
                "bad_unit",
                "does not define its unit as a positive number of another",
                "Give the name, the quantity, the factor and the quantity's own unit.",
            )
        reference = parse_unit(base)
        return Unit(reference.reference, factor * reference.conversion, reference.known)


def _agree(one: Unit, other: Unit) -> bool:
    return one.reference == other.reference and math.isclose(
        one.conversion, other.conversion, rel_tol=_ROUNDING
    )
