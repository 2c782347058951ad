"""A file's flows, units and parameters. They are listed at its end, so it is read twice."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.units import Unit, parse_unit
from cradlegraph.loaders.common.problem_log import ProblemLog
from . import blocks as headings
from .amounts import merge_levels, read_parameters
from .blocks import COMPARTMENTS, Block
from .header import Header
from .rows import Row, caseless

_BY_SPELLING = {caseless(spelling): c.name for c in COMPARTMENTS for spelling in c}
_FORMULA = re.compile(r"^Formula: *(\S+)", re.MULTILINE)
_SUBSTANCES = {c.substances: c.name for c in COMPARTMENTS}
_COLUMNS = {"Units": ("Quantity", "Factor", "Reference unit"), "Quantities": ("Dimension",)}
_DISPOSAL_STAGES = ("disposal scenario", "disassembly", "reuse")
# SimaPro's own factors are rounded, and its Btu and kcal are not quite the usual ones.
_ROUNDING = 0.01


def compartment_path(compartment: str, subcompartment: str) -> tuple[str, ...]:
    """Returns a compartment's levels, the same for a process's flow and a method's factor.

    "(unspecified)" is left out, because its factor holds for every part with none of its own.
    """
    name = _BY_SPELLING.get(caseless(compartment), compartment)
    is_whole = caseless(subcompartment).strip("()") in ("", "unspecified")
    return (name,) if is_whole else (name, subcompartment)


def technosphere_flow(name: str, kind: FlowKind, spelling: str, unit: Unit) -> Flow:
    """Makes a product or waste. Its id has the kind, as the two may share a name."""
    return Flow(
        id=derived_id("simapro", kind, caseless(name), unit.reference),
        name=name,
        kind=kind,
        reference_unit=unit.reference,
        unit=_plain_unit(spelling, unit),
        has_derived_id=True,
    )


def _plain_unit(spelling: str, unit: Unit) -> str:
    """Returns the reference unit in place of one that only this file defines."""
    return spelling if parse_unit(spelling).reference == unit.reference else unit.reference


class Substances:
    """A file's lists of substances, and the elementary flows that are made from them."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str], Row] = {}
        self._used: set[tuple[str, str]] = set()
        self._flows: dict[tuple[str, ...], Flow] = {}

    def add(self, compartment: str, row: Row) -> None:
        self._rows.setdefault((compartment, caseless(row.cell(0))), row)

    def listed(self, compartment: str, name: str) -> Row:
        key = (compartment, caseless(name))
        self._used.add(key)
        return self._rows.get(key) or Row(0, (), "")

    def unused(self) -> list[tuple[str, Row]]:
        return [(key[0], row) for key, row in self._rows.items() if key not in self._used]

    def flow(self, name: str, compartment: str, part: str, spelling: str, unit: Unit) -> Flow:
        key = (name, compartment, part, spelling)
        if key not in self._flows:
            path, row = compartment_path(compartment, part), self.listed(compartment, name)
            formula = _FORMULA.search(row.cell(3))
            self._flows[key] = Flow(
                id=derived_id("simapro", caseless(name), *map(caseless, path), unit.reference),
                name=name,
                kind=FlowKind.ELEMENTARY,
                reference_unit=unit.reference,
                unit=_plain_unit(spelling, unit),
                compartment=path,
                direction=stated_direction(path),
                cas=cas_number(row.cell(2)),
                formula=formula[1] if formula else "",
                nomenclature="SimaPro",
                description=row.cell(3),
                extras=(Extra("PlatformId", row.cell(4)),) if row.cell(4) else (),
                has_derived_id=True,
            )
        return self._flows[key]


class Supply(NamedTuple):
    """A row that names what a process or stage supplies."""

    row: Row
    kind: FlowKind
    waste_type: str = ""
    stage: Block | None = None


def stage_type(block: Block) -> str:
    return caseless(block.peek("Category type"))


def supplies(block: Block) -> list[Supply]:
    if block.name == headings.STAGE:
        kind = FlowKind.WASTE if stage_type(block) in _DISPOSAL_STAGES else FlowKind.PRODUCT
        return [Supply(row, kind, stage=block) for row in block.rows("Products")]
    treated = block.rows("Waste treatment", "Waste scenario")
    return [
        *(Supply(row, FlowKind.WASTE, row.cell(3)) for row in treated),
        *(Supply(row, FlowKind.PRODUCT, row.cell(4)) for row in block.rows("Products")),
    ]


class Units:
    """A file's units, which come before ours because its amounts were entered in them."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._rows: dict[str, list[Row]] = {}
        self._units: dict[str, Unit] = {}

    def add(self, row: Row) -> None:
        self._rows.setdefault(row.cell(0), []).append(row)

    def unit(self, spelling: str, flow_name: str, log: ProblemLog) -> Unit:
        """Returns the unit. A faulty definition is a fault only of the datasets that use it."""
        if spelling not in self._rows:
            return log.unit(spelling, flow_name)
        if spelling not in self._units:
            self._units[spelling] = self._read_definition(spelling)
        unit, usual = self._units[spelling], parse_unit(spelling)
        if usual.known and not _agree(unit, usual):
            log.warn(
                "redefined_unit",
                f'The file defines "{spelling}" as {unit.conversion:g} {unit.reference}, which '
                f"was used. Usually it is {usual.conversion:g} {usual.reference}.",
                'If that is a mistake, correct it under "Units".',
            )
        return unit

    def _read_definition(self, spelling: str) -> Unit:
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


class Lists:
    """All of a file's lists. A damaged one raises UnreadableError, as any dataset may need it."""

    def __init__(self, blocks: Iterable[Block], header: Header, log: ProblemLog) -> None:
        self.header = header
        self.units = Units(header)
        self.substances = Substances()
        self.scope: Scope | None = None
        self._supplies: dict[tuple[FlowKind, str], list[Supply]] = defaultdict(list)
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for block in blocks:
            self._add(block)
        levels: list[list[Parameter]] = []
        for level in headings.LEVELS:
            inputs = self._rows[f"{level} {headings.INPUT_PARAMETERS}"]
            calculated = self._rows[f"{level} {headings.CALCULATED_PARAMETERS}"]
            parameters, self.scope = read_parameters(inputs, calculated, self.scope, header, log)
            levels.append(parameters)
        self.parameters = merge_levels(*levels)

    def _add(self, block: Block) -> None:
        if block.name in (headings.PROCESS, headings.STAGE):
            for supply in supplies(block):
                self._supplies[supply.kind, caseless(supply.row.cell(0))].append(supply)
        elif block.name in headings.LISTS:
            block.check_whole()
            for row in block.rows(""):
                if block.name in _SUBSTANCES:
                    self.substances.add(_SUBSTANCES[block.name], row)
                    continue
                self._rows[block.name].append(row)
                if block.name == "Units":
                    self.units.add(row)

    def suppliers(self, name: str, kind: FlowKind) -> list[Supply]:
        return self._supplies.get((kind, caseless(name)), [])

    def kind(self, name: str, usual: FlowKind) -> FlowKind:
        """Returns `usual`, unless the file has only the other kind of flow under this name."""
        other = FlowKind.WASTE if usual is FlowKind.PRODUCT else FlowKind.PRODUCT
        return other if self.suppliers(name, other) and not self.suppliers(name, usual) else usual

    def master_data(self) -> Iterator[MasterData]:
        """Yields the header, units and unused substances. Call it after reading the datasets."""
        stated = tuple(Extra(name, value) for name, value in self.header.entries)
        yield MasterData("SimaPro export", self.header.project, self.header.project, stated)
        for kind, columns in _COLUMNS.items():
            yield from (_entry(kind, row, columns) for row in self._rows[kind])
        for compartment, row in self.substances.unused():
            columns = ("Unit", "CAS number", "Comment", "PlatformId")
            yield _entry(f"Substances/{compartment}", row, columns)


def _entry(kind: str, row: Row, columns: tuple[str, ...]) -> MasterData:
    cells = zip(columns, row.cells[1:], strict=False)
    return MasterData(kind, row.cell(0), row.cell(0), tuple(Extra(c, v) for c, v in cells if v))
