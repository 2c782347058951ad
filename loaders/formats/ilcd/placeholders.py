"""Stands in for a flow whose dataset is absent, until the real one arrives from elsewhere.

An ILCD amount is always in its flow's own unit, so that the flow is all that it lacked.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.problem_log import with_examples
from cradlegraph.loaders.common.reading import Dataset, Reading
from .vocabulary import FROM_ILCD, unit_size

FLOW_ABSENT = "placeholder=flow"

# As in "ammonia (Mass, kg, Emissions to air, unspecified (long-term))".
_DESCRIBED = re.compile(r"(.*\S)\s?\([^(),]+,([^(),]+),((?:[^()]|\([^()]*\))+)\)")
_EMISSION = re.compile(r"Emissions to .*\b(air|water|soil|troposphere)\b.*", re.IGNORECASE)
_RESOURCE = re.compile(r".* resources from (ground|water|air|biosphere)", re.IGNORECASE)
UNIT_ABSENT = "placeholder=unit"


def _compartment(last: str) -> tuple[str, ...]:
    """Returns the whole path in ILCD's categories, from the last level in a description."""
    if match := _EMISSION.fullmatch(last):
        medium = match[1].lower().replace("troposphere", "air")
        return "Emissions", f"Emissions to {medium}", last
    if match := _RESOURCE.fullmatch(last):
        return "Resources", f"Resources from {match[1].lower()}", last
    return ("Land use", last) if last.lower() in ("land occupation", "land transformation") else ()


@lru_cache(maxsize=4096)
def placeholder(flow_id: str, description: str) -> Flow:
    id = flow_id or derived_id("ilcd flow", description)
    match = _DESCRIBED.fullmatch(" ".join(description.split())) if len(description) < 1000 else None
    compartment = _compartment(match[3].strip()) if match else ()
    unit = match[2].strip() if match and compartment and parse_unit(match[2]).known else ""
    return Flow(
        id=id,
        name=match[1] if match and compartment else description or id,
        kind=FlowKind.ELEMENTARY if compartment else FlowKind.PRODUCT,
        reference_unit=parse_unit(unit).reference if unit else "",
        unit=unit,
        compartment=compartment,
        direction=stated_direction(compartment),
        tags=() if unit else (FLOW_ABSENT,),
        has_derived_id=not flow_id,
    )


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


def fill_placeholders(readings: Iterable[Reading], stored: Stored) -> Iterator[Reading]:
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
