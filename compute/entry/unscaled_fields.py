"""Finds figures that were stated for an amount or a unit, and have stayed while that changed."""

from collections.abc import Iterator

from cradlegraph.graph_model.records.curation.differences import paired_exchanges
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import Uncertainty
from .context import Faults

# By field: the figure, a mark of what it is stated for, and that in words.
_Figures = dict[str, tuple[object, str, str]]


def check_unscaled_fields(
    record: CuratedRecord,
    earlier: CuratedRecord | None,
    drafted: CuratedRecord | None,
    faults: Faults,
) -> None:
    """Warns of each. They are not scaled, since only their author knows if they still hold."""
    # The published record has the last word, so the warning lasts until a reviewer sees it.
    for field, was in (_outdated(drafted, record) | _outdated(earlier, record)).items():
        if was:
            cause = f"It was stated for {was}, and has not been scaled with the change."
            faults.warning("left_behind", field, cause, "Scale it, or check that it still holds.")


def _outdated(before: CuratedRecord | None, after: CuratedRecord) -> dict[str, str]:
    """Maps each unchanged figure to what it was stated for, or to "" if that is unchanged too."""
    return {
        f"{place}{field}": "" if old[field][1] == mark else old[field][2]
        for place, old, new in _pairs(before, after)
        for field, (figure, mark, _) in new.items()
        if figure and field in old and old[field][0] == figure
    }


def _pairs(
    before: CuratedRecord | None, after: CuratedRecord
) -> Iterator[tuple[str, _Figures, _Figures]]:
    if isinstance(before, Flow) and isinstance(after, Flow):
        yield "", _of_flow(before), _of_flow(after)
    if not (isinstance(before, Process) and isinstance(after, Process)):
        return
    for was, at in paired_exchanges(before.exchanges, after.exchanges):
        if was is not None and at is not None:
            old, new = before.exchanges[was], after.exchanges[at]
            yield f"exchanges[{at}].", _of_exchange(old), _of_exchange(new)
    by_key = {parameter.key: parameter for parameter in before.parameters}
    for at, parameter in enumerate(after.parameters):
        if earlier := by_key.get(parameter.key):
            yield f"parameters[{at}].", _of_parameter(earlier), _of_parameter(parameter)


def _of_exchange(exchange: Exchange) -> _Figures:
    notes, amount, conversion = exchange.documentation, exchange.amount, exchange.conversion
    per_unit = (_mark(conversion), f"the unit {exchange.unit}")
    figures: _Figures = {
        "documentation.properties": (notes.properties, *per_unit),
        "documentation.production_volume": (notes.production_volume, *per_unit),
    }
    if amount is None:
        return figures
    words, cost, sample = f"{amount:.6g} {exchange.unit}", notes.cost, notes.statistics
    sample = sample if sample and sample.scaled(2) != sample else None  # A count has no unit.
    as_written = (_mark(amount, conversion), words)
    sum_paid = cost.amount if cost and not cost.formula.strip() else None
    return figures | {
        "uncertainty": (_with_a_unit(exchange.uncertainty), *as_written),
        "documentation.statistics": (sample, *as_written),
        "documentation.cost": (sum_paid, _mark(amount * conversion), words),
    }


def _of_parameter(parameter: Parameter) -> _Figures:
    if (value := parameter.value) is None:
        return {}
    words = f"{value:.6g} {parameter.unit}".strip()
    return {"uncertainty": (_with_a_unit(parameter.uncertainty), _mark(value), words)}


def _of_flow(flow: Flow) -> _Figures:
    unit = flow.unit or flow.reference_unit
    return {"properties": (flow.properties, _mark(parse_unit(unit).conversion), f"1 {unit}")}


def _with_a_unit(uncertainty: Uncertainty | None) -> Uncertainty | None:
    return uncertainty if uncertainty and uncertainty.has_unit else None


def _mark(*values: float) -> str:
    """Returns a text that is the same for values that differ only by rounding."""
    return " ".join(f"{value:.9e}" for value in values)
