"""Which inputs a cumulative cut-off rule keeps (ISO/TR 14049, 5.6)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import Criterion, Direction, InputScope
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from ..arrays import Floats
from ..planning.properties import measure
from .chain import Chain


class RankedInput(Record, frozen=True):
    """One input under a cut-off rule."""

    name: str
    """The flow's name."""
    provider: ProcessReference | None
    """The process that supplies it, if one does."""
    compartment: str
    """For a resource, where it is taken from."""
    amount: float
    """How much of it the demand takes."""
    unit: str
    """The flow's reference unit."""
    value: float | None = None
    """Its mass, energy or impact. Null if that is not known."""
    share: float = 0.0
    """The size of its value, as a share of all those ranked."""
    running_share: float = 0.0
    """The same, with all that rank above it."""
    is_kept: bool = False
    """Whether it is needed to pass the threshold."""


class Ranking(Record, frozen=True):
    """The inputs of a demand under a cumulative cut-off rule."""

    criterion: Criterion
    """What they are ranked by."""
    unit: str
    """The unit of their values."""
    threshold: float
    """The share of the total that those kept must pass."""
    total: float
    """The sum of the sizes of their values."""
    kept: int
    """How many are kept."""
    outside: int
    """How many fall outside."""
    inputs: tuple[RankedInput, ...]
    """The largest first."""
    unranked: tuple[RankedInput, ...]
    """Those with no known mass, energy or impact, about which the rule says nothing."""


@dataclass(frozen=True)
class _Input:
    flow: Flow
    amount: float
    impact: float | None
    provider: ProcessReference | None = None
    is_inflow: bool = True

    def record(self) -> RankedInput:
        flow, compartment = self.flow, "/".join(self.flow.compartment)
        return RankedInput(flow.name, self.provider, compartment, self.amount, flow.reference_unit)


def ranking(chain: Chain, criterion: Criterion, scope: InputScope, threshold: float) -> Ranking:
    if not 0 < threshold <= 1:
        raise InvalidRequestError(f"A threshold of {threshold} is no share. Give one such as 0.99.")
    is_impact = criterion is Criterion.IMPACT
    valued: list[tuple[_Input, float | None]] = []
    for item in _inputs(chain, scope, by_process=is_impact):
        if is_impact:
            valued.append((item, item.impact))
        elif item.is_inflow and item.amount > 0:
            measured = measure(item.flow, criterion)
            valued.append((item, measured and measured[0] * item.amount))
    ranked = [(item, value) for item, value in valued if value is not None]
    ranked.sort(key=lambda pair: (-abs(pair[1]), pair[0].flow.name))
    total, running, inputs = math.fsum(abs(value) for _, value in ranked), 0.0, []
    for item, value in ranked:
        is_kept = bool(value) and (threshold == 1 or running <= threshold * total)
        running += abs(value)
        share, so_far = (abs(value) / total, min(running / total, 1.0)) if total else (0.0, 0.0)
        inputs.append(
            replace(item.record(), value=value, share=share, running_share=so_far, is_kept=is_kept)
        )
    unranked = sorted((item for item, value in valued if value is None), key=lambda i: i.flow.name)
    kept = sum(item.is_kept for item in inputs)
    unit = {Criterion.MASS: "kg", Criterion.ENERGY: "MJ"}.get(criterion, chain.value.measure.unit)
    others = tuple(item.record() for item in unranked)
    return Ranking(
        criterion, unit, threshold, total, kept, len(inputs) - kept, tuple(inputs), others
    )


def _inputs(chain: Chain, scope: InputScope, *, by_process: bool) -> Iterator[_Input]:
    solved, value = chain.solved, chain.value

    def product(k: int, amount: float, worth: float) -> _Input:
        column = solved.columns[k]
        provider = ProcessReference.to(column.process)
        is_inflow = not column.product.is_treatment
        return _Input(column.flow, amount, amount * worth, provider, is_inflow)

    supply = chain.supply
    if scope is InputScope.OWN:
        supply = np.zeros(len(solved.columns))
        supply[chain.root] = chain.amount
        for k, amount in chain.inputs(chain.root, chain.amount):
            yield product(k, amount, float(value.total[k]))
    elif by_process:
        for k in np.flatnonzero(supply * value.direct).tolist():
            yield product(k, float(supply[k]), float(value.direct[k]))
    if scope is InputScope.OWN or not by_process:
        yield from _resources(chain, supply)
    missing = solved.cut_offs @ supply
    for row in np.flatnonzero(missing).tolist():
        flow, direction, _ = solved.cut_off_flows[row]
        yield _Input(flow, float(missing[row]), None, is_inflow=direction is Direction.INPUT)


def _resources(chain: Chain, supply: Floats) -> Iterator[_Input]:
    flows, net_outputs = chain.solved.flows, chain.solved.biosphere @ supply
    rows: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero(net_outputs).tolist():
        if flows[row].direction is Direction.INPUT:
            rows[flows[row].key].append(row)
    for places in rows.values():
        impact = float(net_outputs[places] @ chain.value.factors[places])
        yield _Input(flows[places[0]], -float(net_outputs[places].sum()), impact)
