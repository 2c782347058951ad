"""The rows of a process or a product stage, as exchanges."""

from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import UNDOCUMENTED, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.graph_model.records.record import Classification, Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import Unit
from ..ecospold1.read.uncertainty import pedigree_in
from .amounts import NUMERIC, Amount, Amounts, read_uncertainty
from .blocks import RAW, Compartment
from .lists import Lists, Supply, technosphere_flow
from .rows import Row

_ROLES = {
    (FlowKind.PRODUCT, False): (Direction.INPUT, Role.DEMAND),
    (FlowKind.PRODUCT, True): (Direction.OUTPUT, Role.AVOIDED),
    (FlowKind.WASTE, False): (Direction.OUTPUT, Role.WASTE),
    (FlowKind.WASTE, True): (Direction.INPUT, Role.AVOIDED),
}


@dataclass(frozen=True)
class Exchanges:
    """Reads the exchanges of one dataset."""

    lists: Lists
    amounts: Amounts

    def supplied(self, supply: Supply, role: Role) -> Exchange:
        row = supply.row
        category_at = 3 if supply.stage else 4 if supply.kind is FlowKind.WASTE else 5
        if NUMERIC.fullmatch(supply.waste_type) or (supply.stage and row.cells[6:]):
            raise row.misfit("that its section needs")
        unit = self._unit(row, 1)
        flow = technosphere_flow(row.cell(0), supply.kind, row.cell(1), unit)
        if path := tuple(filter(None, map(str.strip, row.cell(category_at).split("\\")))):
            flow = replace(flow, classifications=(Classification("", path),))
        amount = self._amount(row, 2)
        extras = (Extra("Waste type", supply.waste_type),) if supply.waste_type else ()
        return Exchange(
            flow=flow,
            direction=Direction.INPUT if supply.kind is FlowKind.WASTE else Direction.OUTPUT,
            role=role,
            amount=amount.value,
            unit=row.cell(1),
            conversion=unit.conversion,
            comment=row.cell(category_at + 1),
            documentation=_documentation(amount, extras + _rest(row, category_at + 2)),
        )

    def technosphere(
        self, row: Row, section: str, usual: FlowKind = FlowKind.PRODUCT, *, avoided: bool = False
    ) -> Exchange:
        kind, unit = self.lists.kind(row.cell(0), usual), self._unit(row, 1)
        flow = technosphere_flow(row.cell(0), kind, row.cell(1), unit)
        return self._exchange(row, 1, flow, unit, *_ROLES[kind, avoided], section)

    def elementary(self, row: Row, compartment: Compartment) -> Exchange:
        unit = self._unit(row, 2)
        name, part, spelling = row.cell(0), row.cell(1), row.cell(2)
        flow = self.lists.substances.flow(name, compartment.name, part, spelling, unit)
        direction = Direction.INPUT if compartment is RAW else Direction.OUTPUT
        return self._exchange(row, 2, flow, unit, direction, Role.ELEMENTARY, "")

    def derived(
        self, row: Row, section: str, spelling: str, amount: Amount, comment_at: int
    ) -> Exchange:
        """Makes a waste from a row that gives a share or nothing, where others give an amount."""
        unit = self.lists.units.unit(spelling, row.cell(0), self.amounts.log)
        return Exchange(
            flow=technosphere_flow(row.cell(0), FlowKind.WASTE, spelling, unit),
            direction=Direction.OUTPUT,
            role=Role.WASTE,
            amount=amount.value,
            unit=spelling,
            conversion=unit.conversion,
            comment=row.cell(comment_at),
            documentation=_documentation(amount, (Extra(section, ";".join(row.cells)),), section),
        )

    def _unit(self, row: Row, position: int) -> Unit:
        """Reads the unit, and refuses cells that have slipped sideways and would be misread."""
        spelling = row.cell(position)
        is_number = NUMERIC.fullmatch(spelling) and not spelling.endswith("%")
        if not row.cell(0) or len(row.cells) == 1 or is_number:
            before_unit = "name" if position == 1 else "name, subcompartment"
            raise row.misfit(f"{before_unit}, unit and amount")
        return self.lists.units.unit(spelling, row.cell(0), self.amounts.log)

    def _amount(self, row: Row, position: int) -> Amount:
        amount = self.amounts.read(row, position)
        if amount.value is None:
            self.amounts.log.count("missing_amount", f'"{row.cell(0)}"')
        return amount

    def _exchange(
        self, row: Row, at: int, flow: Flow, unit: Unit, side: Direction, role: Role, group: str
    ) -> Exchange:
        """Makes an exchange. `at` is the position of the unit, which the other cells follow."""
        if row.cell(at + 2)[:1].isdigit():
            raise row.misfit("name, unit, amount and distribution")
        amount, comment = self._amount(row, at + 1), row.cell(at + 6)
        uncertainty, extras = read_uncertainty(
            row, at + 2, amount.value, self.lists.header, self.amounts.log
        )
        return Exchange(
            flow=flow,
            direction=side,
            role=role,
            amount=amount.value,
            unit=row.cell(at),
            conversion=unit.conversion,
            uncertainty=uncertainty,
            comment=comment,
            documentation=_documentation(amount, extras + _rest(row, at + 7), group, comment),
        )


def _documentation(
    amount: Amount, extras: tuple[Extra, ...], group: str = "", comment: str = ""
) -> ExchangeDocumentation:
    pedigree = pedigree_in(comment) if comment else None
    if not (amount.formula or extras or group or pedigree):
        return UNDOCUMENTED
    return ExchangeDocumentation(amount.formula, pedigree=pedigree, group=group, extras=extras)


def _rest(row: Row, start: int) -> tuple[Extra, ...]:
    return tuple(
        Extra("PlatformId" if position == start else f"Column {position + 1}", cell)
        for position, cell in enumerate(row.cells[start:], start)
        if cell
    )
