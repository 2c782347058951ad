"""Flows, which SimaPro identifies by their names."""

import re

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.units import Unit, parse_unit
from cradlegraph.loaders.formats.simapro.blocks import COMPARTMENTS
from cradlegraph.loaders.formats.simapro.rows import Row, caseless

_BY_SPELLING = {caseless(spelling): c.name for c in COMPARTMENTS for spelling in c}
_FORMULA = re.compile(r"^Formula: *(\S+)", re.MULTILINE)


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
