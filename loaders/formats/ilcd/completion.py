"""Gives an exchange its real flow when that arrives from elsewhere, in this import or another.

An ILCD amount is always in its flow's own unit, so that the flow is all that it lacked.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.loaders.common.problem_log import with_examples
from cradlegraph.loaders.common.reading import Dataset, Reading
from cradlegraph.loaders.formats.ilcd.placeholders import FLOW_ABSENT, UNIT_ABSENT
from cradlegraph.loaders.formats.ilcd.vocabulary import FROM_ILCD, unit_size


@dataclass(frozen=True)
class Stored:
    """What the database holds already. The functions are called only when there is need."""

    flows: list[Flow]
    categories: Callable[[], Iterable[ImpactCategory]]
    processes_with: Callable[[set[str]], Iterable[Process]]  # by the keys of their flows


def _is_placeholder(flow: Flow) -> bool:
    return not flow.reference_unit and not {FLOW_ABSENT, UNIT_ABSENT}.isdisjoint(flow.tags)


def _is_real(flow: Flow) -> bool:
    """Whether it is a full ILCD flow. Another format may count the same id in another unit."""
    return bool(flow.reference_unit) and FROM_ILCD in flow.extras


def _flows_in_factors(category: ImpactCategory, flow_ids: set[str]) -> Iterator[Flow]:
    for factor in category.factors if FROM_ILCD in category.extras else ():
        if factor.flow_id in flow_ids and factor.unit and factor.compartment:
            yield Flow(
                factor.flow_id,
                factor.name,
                FlowKind.ELEMENTARY,
                factor.reference_unit,
                factor.unit,
                factor.compartment,
                direction=stated_direction(factor.compartment),
                cas=factor.cas,
            )


def with_real_flows(readings: Iterable[Reading], stored: Stored) -> Iterator[Reading]:
    """Yields the readings with placeholders filled, and the stored processes that they fill."""
    real = {flow.id: flow for flow in stored.flows if _is_real(flow)}
    categories: list[ImpactCategory] = []
    waiting: list[tuple[str, Process]] = []
    imported: set[str] = set()
    brings_ilcd = False
    for reading in readings:
        if isinstance(reading, Flow) and _is_real(reading):
            real[reading.id] = reading
            brings_ilcd = True
        elif isinstance(reading, Dataset) and isinstance(record := reading.record, Process):
            imported.add(record.key)
            flows = (exchange.flow for exchange in record.exchanges)
            if record.format is Format.ILCD and any(map(_is_placeholder, flows)):
                waiting.append((reading.file, record))
                continue
        elif isinstance(reading, Dataset) and FROM_ILCD in reading.record.extras:
            assert isinstance(reading.record, ImpactCategory)
            categories.append(reading.record)
            brings_ilcd = True
        yield reading

    old = [flow for flow in stored.flows if brings_ilcd and _is_placeholder(flow)]
    new = [e.flow for _, process in waiting for e in process.exchanges if _is_placeholder(e.flow)]
    if missing := {flow.id for flow in (*old, *new)} - real.keys():
        for category in (*categories, *(stored.categories() if new else ())):
            real |= {f.id: f for f in _flows_in_factors(category, missing) if f.id not in real}
    if keys := {flow.key for flow in old if flow.id in real}:
        earlier = stored.processes_with(keys)
        waiting += [("", p) for p in earlier if p.key not in imported and p.format is Format.ILCD]
    names = []
    for file, process in waiting:
        names += [f'"{e.flow.name}"' for e in process.exchanges if _real_flow(e, real)]
        yield Dataset(file, _fill_placeholders(process, real))
    if names:
        cause = (
            "Exchanges whose absent flow was found in another archive, in the database or in a "
            f"method's factors, and which now count as that flow: {with_examples(names)}."
        )
        yield Problem(Severity.WARNING, "absent_flow_found", "", "", cause, "Nothing.")


def _real_flow(exchange: Exchange, real: Mapping[str, Flow]) -> Flow | None:
    return real.get(exchange.flow.id) if _is_placeholder(exchange.flow) else None


def _fill_placeholders(process: Process, real: Mapping[str, Flow]) -> Process:
    exchanges, keys = list(process.exchanges), {}
    for position, old in enumerate(process.exchanges):
        if flow := _real_flow(old, real):
            keys[old.flow.key] = flow.key
            exchanges[position] = _with_flow(old, flow)
    factors = tuple(
        replace(factor, product=keys.get(factor.product, factor.product))
        for factor in process.allocation.factors
    )
    allocation = replace(process.allocation, factors=factors)
    return replace(process, exchanges=tuple(exchanges), allocation=allocation)


def _with_flow(exchange: Exchange, flow: Flow) -> Exchange:
    role, direction = exchange.role, exchange.direction
    if flow.kind is FlowKind.ELEMENTARY and role not in (Role.REFERENCE, Role.STOCK):
        role = Role.ELEMENTARY
    elif flow.kind is FlowKind.PRODUCT and role is Role.WASTE:
        role = Role.CO_PRODUCT
    elif role is Role.AVOIDED:
        direction = Direction.INPUT if flow.kind is FlowKind.WASTE else Direction.OUTPUT
    size = unit_size(flow)
    return replace(
        exchange, flow=flow, role=role, direction=direction, unit=flow.unit, conversion=size
    )
