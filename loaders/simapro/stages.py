"""Product stages: assemblies, life cycles, disposal scenarios, disassemblies and reuses."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.loaders.simapro.amounts import Amount
from cradlegraph.loaders.simapro.blocks import Block
from cradlegraph.loaders.simapro.exchanges import Exchanges
from cradlegraph.loaders.simapro.lists import stage_type
from cradlegraph.loaders.simapro.rows import Row, caseless
from cradlegraph.loaders.simapro.waste_scenarios import uncalculated

_INPUTS = ("Assembly", "Materials/assemblies", "Processes", "Additional life cycles")
_SHARES = {"Waste scenarios": "kg", "Disposal scenarios": "p", "Disassemblies": "p", "Reuses": "p"}
_END_OF_LIFE = "Waste/Disposal scenario"
_BY_PARTS = "SimaPro works it out from the parts of the reference assembly"


class _NoMassError(Exception):
    """Says why an assembly's waste cannot be weighed."""


def stage_exchanges(block: Block, reader: Exchanges) -> list[Exchange]:
    log = reader.amounts.log
    found = []
    for section in block.sections:
        for row in section.rows:
            what = f'"{row.cell(0)}" is'
            if section.name in _INPUTS:
                found.append(reader.technosphere(row, section.name))
            elif section.name == _END_OF_LIFE:
                found.append(_end_of_life(block, row, reader))
            elif section.name in _SHARES:
                amount = uncalculated(log, what, _BY_PARTS)
                found.append(reader.derived(row, section.name, _SHARES[section.name], amount, 7))
            elif section.name == "Reference assembly" and stage_type(block) == "reuse":
                uncalculated(log, f"The credit for {what}", _BY_PARTS)
                credit = reader.technosphere(row, section.name, avoided=True)
                documentation = replace(credit.documentation, formula="")
                found.append(
                    replace(credit, amount=None, uncertainty=None, documentation=documentation)
                )
    return found


def _end_of_life(block: Block, row: Row, reader: Exchanges) -> Exchange:
    """A life cycle sends the materials of its assembly to its waste scenario."""
    log, what = reader.amounts.log, f'"{row.cell(0)}" is'
    if any(supply.stage for supply in reader.lists.suppliers(row.cell(0), FlowKind.WASTE)):
        return reader.derived(row, _END_OF_LIFE, "p", uncalculated(log, what, _BY_PARTS), 7)
    try:
        if not block.rows("Assembly"):
            raise _NoMassError("the life cycle has no assembly")
        scale = _Scale(reader)
        amount = Amount(sum(scale.mass(part) for part in block.rows("Assembly")))
    except _NoMassError as error:
        amount = uncalculated(log, what, f"the mass of the waste is not certain: {error}")
    return reader.derived(row, _END_OF_LIFE, "kg", amount, 7)


class _Scale:
    """Weighs assemblies, as far as the file leaves no doubt about what becomes waste."""

    _DEEPEST = 100

    def __init__(self, reader: Exchanges) -> None:
        self._lists = reader.lists
        self._log = reader.amounts.log
        self._per_unit: dict[str, float] = {}
        self._open: set[str] = set()

    def mass(self, row: Row) -> float:
        name = row.cell(0)
        suppliers = self._lists.suppliers(name, FlowKind.PRODUCT)
        if len(suppliers) != 1:
            raise _NoMassError(f'the file does not define "{name}" exactly once')
        supply = suppliers[0]
        amount, unit = self._measure(row)
        if supply.stage:
            return amount * self._of_assembly(supply.stage, supply.row)
        if unit != "kg":
            raise _NoMassError(f'"{name}" is not given by mass')
        if caseless(supply.waste_type) in ("", "not defined"):
            raise _NoMassError(f'"{name}" has no waste type')
        return amount

    def _measure(self, row: Row) -> tuple[float, str]:
        # A mass taken from a formula would go stale when its parameters are changed.
        amount = self._lists.header.number(row.cell(2))
        if amount is None:
            raise _NoMassError(f'the amount of "{row.cell(0)}" is not a plain number')
        unit = self._lists.units.unit(row.cell(1), row.cell(0), self._log)
        return amount * unit.conversion, unit.reference

    def _of_assembly(self, stage: Block, product: Row) -> float:
        name = product.cell(0)
        if name not in self._per_unit:
            if name in self._open or len(self._open) > self._DEEPEST:
                raise _NoMassError(f'"{name}" is a part of itself, or lies too deep')
            made, _ = self._measure(product)
            if not made:
                raise _NoMassError(f'the amount of "{name}" is 0')
            self._open.add(name)
            self._per_unit[name] = sum(map(self.mass, stage.rows("Materials/assemblies"))) / made
            self._open.remove(name)
        return self._per_unit[name]
