"""A waste scenario shares a stream of waste among treatments."""

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.loaders.problem_log import ProblemLog
from cradlegraph.loaders.simapro.amounts import Amount
from cradlegraph.loaders.simapro.blocks import Block
from cradlegraph.loaders.simapro.exchanges import Exchanges
from cradlegraph.loaders.simapro.rows import Row, caseless

_SEPARATED, _REMAINING = "Separated waste", "Remaining waste"
_ROUNDING = 0.5


def uncalculated(log: ProblemLog, what: str, cause: str) -> Amount:
    log.warn(
        "uncalculated_disposal",
        f"{what} kept without an amount and not counted, because {cause}. Every result that "
        "depends on it says so.",
        'Enter the treatments with their amounts, under "Waste to treatment" in a process.',
    )
    return Amount(None)


def scenario_exchanges(block: Block, reference: Exchange, reader: Exchanges) -> list[Exchange]:
    """The shares become amounts only if they hold for any waste that might come in."""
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
    if cause := _obstacle(block, whole, separated, remaining):
        log = reader.amounts.log
        amounts = [uncalculated(log, "Its treatments are", cause)] * len(rows)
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


def _obstacle(block: Block, whole: Amount, separated: list[Amount], remaining: list[Amount]) -> str:
    own_types = {caseless(row.cell(3)) for row in block.rows("Waste scenario")}
    if selective := _selective(block.rows(_SEPARATED), own_types):
        return f'it separates "{selective}", so the shares depend on what each product is made of'
    if whole.value is None:
        return "the scenario itself has no amount"
    if _total(separated) > 100 + 1e-9:
        return f"it separates {_total(separated):g}% of the waste"
    if _total(separated) < 100 - 1e-9 and abs(_total(remaining) - 100) > _ROUNDING:
        return f"the shares of the remaining waste add up to {_total(remaining):g}%"
    return ""


def _selective(rows: list[Row], own_types: set[str]) -> str:
    general = {"all waste types", *own_types}
    return next((r.cell(1) or "?" for r in rows if caseless(r.cell(1)) not in general), "")
