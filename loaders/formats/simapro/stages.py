"""Product stages: assemblies, life cycles, disposal scenarios, disassemblies and reuses."""

from collections.abc import Iterator

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.loaders.common.problem_log import ProblemLog
from .amounts import Amount
from .blocks import Block
from .exchanges import Exchanges
from .lists import stage_type
from .rows import Row, caseless

_SEPARATED, _REMAINING = "Separated waste", "Remaining waste"
_ROUNDING = 0.5
_INPUTS = ("Assembly", "Materials/assemblies", "Processes", "Additional life cycles")
_SHARES = {"Waste scenarios": "kg", "Disposal scenarios": "p", "Disassemblies": "p", "Reuses": "p"}
_END_OF_LIFE = "Waste/Disposal scenario"
_BY_PARTS = "SimaPro works it out from the parts of the reference assembly"


def _warn_uncalculated(log: ProblemLog, what: str, cause: str) -> Amount:
    log.warn(
        "uncalculated_disposal",
        f"{what} kept without an amount and not counted, because {cause}. Every result that "
        "depends on it says so.",
        'Enter the treatments with their amounts, under "Waste to treatment" in a process.',
    )
    return Amount(None)


def scenario_exchanges(block: Block, reference: Exchange, reader: Exchanges) -> list[Exchange]:
    """Reads a waste scenario. Shares become amounts only if they hold for any incoming waste."""
    rows = [(name, row) for name in (_SEPARATED, _REMAINING) for row in block.rows(name)]
    if not rows:
        for row in block.rows("Waste scenario"):
            raise row.fault("bad_row", "is a scenario with no treatment", f'Add "{_REMAINING}".')
        return []
    for _, row in rows:
        if not row.cell(0) or not row.cell(2) or row.cell(3).isdigit():
            raise row.misfit("treatment, waste type and percentage")
    shares = [reader.amounts.percentage(row, 2) for _, row in rows]
    count = len(block.rows(_SEPARATED))
    separated, remaining = shares[:count], shares[count:]
    whole = Amount(reference.amount, reference.documentation.formula)
    if cause := _why_uncalculable(block, whole, separated, remaining):
        log = reader.amounts.log
        amounts = [_warn_uncalculated(log, "Its treatments are", cause)] * len(rows)
    else:
        rest = Amount(100 - _total(separated))
        if any(share.formula for share in separated):
            rest = rest._replace(formula="-".join(("100", *(share.term for share in separated))))
        amounts = [share_of(whole, share) for share in separated]
        amounts += [share_of(share_of(whole, rest), share) for share in remaining]
    return [
        reader.derived(row, name, reference.unit, amount, comment_at=3)
        for (name, row), amount in zip(rows, amounts, strict=True)
    ]


def share_of(whole: Amount, percentage: Amount) -> Amount:
    if whole.value is None or percentage.value is None:
        return Amount(None)
    formula = f"{whole.term}*{percentage.term}/100" if whole.formula or percentage.formula else ""
    return Amount(whole.value * percentage.value / 100, formula)


def _total(shares: list[Amount]) -> float:
    return sum(share.value or 0.0 for share in shares)


def _why_uncalculable(
    block: Block, whole: Amount, separated: list[Amount], remaining: list[Amount]
) -> str:
    waste_types = {caseless(row.cell(3)) for row in block.rows("Waste scenario")}
    if selective := _separated_type(block.rows(_SEPARATED), waste_types):
        return f'it separates "{selective}", so the shares depend on what each product is made of'
    if whole.value is None:
        return "the scenario itself has no amount"
    if _total(separated) > 100 + 1e-9:
        return f"it separates {_total(separated):g}% of the waste"
    if _total(separated) < 100 - 1e-9 and abs(_total(remaining) - 100) > _ROUNDING:
        return f"the shares of the remaining waste add up to {_total(remaining):g}%"
    return ""


def _separated_type(rows: list[Row], waste_types: set[str]) -> str:
    general = {"all waste types", *waste_types}
    return next((r.cell(1) or "?" for r in rows if caseless(r.cell(1)) not in general), "")


class _NoMassError(Exception):
    """Says why an assembly's waste cannot be weighed."""


def stage_exchanges(block: Block, reader: Exchanges) -> Iterator[Exchange]:
    log = reader.amounts.log
    for section in block.sections:
        for row in section.rows:
            what = f'"{row.cell(0)}" is'
            if section.name in _INPUTS:
                yield reader.technosphere(row, section.name)
            elif section.name == _END_OF_LIFE:
                yield _end_of_life(block, row, reader)
            elif section.name in _SHARES:
                amount = _warn_uncalculated(log, what, _BY_PARTS)
                yield reader.derived(row, section.name, _SHARES[section.name], amount, 7)
            elif section.name == "Reference assembly" and stage_type(block) == "reuse":
                _warn_uncalculated(log, f"The credit for {what}", _BY_PARTS)
                credit = reader.technosphere(row, section.name, avoided=True)
                documentation = replace(credit.documentation, formula="")
                yield replace(credit, amount=None, uncertainty=None, documentation=documentation)


def _end_of_life(block: Block, row: Row, reader: Exchanges) -> Exchange:
    """Makes the exchange by which a life cycle sends its assembly's mass to its waste scenario."""
    log = reader.amounts.log
    what = f'"{row.cell(0)}" is'
    if any(supply.stage for supply in reader.lists.suppliers(row.cell(0), FlowKind.WASTE)):
        return reader.derived(row, _END_OF_LIFE, "p", _warn_uncalculated(log, what, _BY_PARTS), 7)
    try:
        if not block.rows("Assembly"):
            raise _NoMassError("the life cycle has no assembly")
        masses = _AssemblyMasses(reader)
        amount = Amount(sum(masses.mass(part) for part in block.rows("Assembly")))
    except _NoMassError as error:
        amount = _warn_uncalculated(log, what, f"the mass of the waste is not certain: {error}")
    return reader.derived(row, _END_OF_LIFE, "kg", amount, 7)


class _AssemblyMasses:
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
            amount, _ = self._measure(product)
            if not amount:
                raise _NoMassError(f'the amount of "{name}" is 0')
            self._open.add(name)
            self._per_unit[name] = sum(map(self.mass, stage.rows("Materials/assemblies"))) / amount
            self._open.remove(name)
        return self._per_unit[name]
