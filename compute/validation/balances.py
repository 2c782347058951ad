"""The mass and the energy that enter and leave a process."""

import math
import re
from collections.abc import Iterator

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow, is_water
from cradlegraph.graph_model.records.reference.units import parse_unit
from ..planning.properties import properties_of

# The properties that measure each quantity, the best first.
_PROPERTIES = {
    "kg": ("mass", "wet mass"),
    "MJ": (
        *("energy", "net calorific value", "heating value, net", "lower heating value"),
        *("heating value", "energy content", "gross calorific value", "heating value, gross"),
        "higher heating value",
    ),
}
_OF_MATTER = frozenset({"kg", "m", "m2", "m3", "Nm3", "Sm3", "item"})
_WATER_DENSITY = 1000.0
_DISPOSAL = re.compile(r"(cutoff )?(disposal|treatment)\b", re.IGNORECASE)
_BURNING = re.compile(r"\b(combusted|burned) in\b", re.IGNORECASE)
_ENERGY_ITSELF = re.compile(r"electric|heat|energy|power", re.IGNORECASE)


class Balance(Record, frozen=True):
    """What enters and leaves a process, for its amounts as they are stated."""

    quantity: str
    """Either "mass" or "energy"."""
    unit: str
    """Either kg or MJ."""
    inputs: float
    """The sum of what enters."""
    outputs: float
    """The sum of what leaves."""
    gap: float
    """Outputs less inputs."""
    relative_gap: float
    """The gap as a share of the larger side, from -1 to 1. Zero where nothing was counted."""
    not_counted: tuple[int, ...]
    """The positions of the exchanges that are in neither sum."""
    unknown: tuple[int, ...]
    """Those of them that may well have some, such as a fuel in litres with no density."""


def mass_balance(process: Process) -> Balance:
    return _balance(process, "mass", "kg")


def energy_balance(process: Process) -> Balance:
    return _balance(process, "energy", "MJ")


def dry_masses(process: Process) -> tuple[float, float]:
    """Returns the kg that enter and the kg that leave, without water."""
    masses = [outflow(e, "kg") or 0.0 for e in process.exchanges if not is_water(e.flow)]
    return sum(-mass for mass in masses if mass < 0), sum(mass for mass in masses if mass > 0)


def is_disposal(flow: Flow) -> bool:
    """Whether it is the treatment of a waste, written as a service that is bought."""
    return flow.kind is FlowKind.PRODUCT and _DISPOSAL.match(flow.name) is not None


def outflow(exchange: Exchange, unit: str) -> float | None:
    """Returns the kg or MJ that leave by it, negative if they enter. None if that is not known."""
    if exchange.amount is None or exchange.direction is Direction.NON_FLOW:
        return None
    content = _content(exchange, unit)
    if content is None or (unit == "kg" and _is_burning_elsewhere(exchange)):
        return None
    amount = exchange.amount * exchange.conversion * content
    return amount * outflow_sign(exchange) if math.isfinite(amount) else None


def outflow_sign(exchange: Exchange) -> int:
    """Returns 1 if a positive amount of it leaves the process, and -1 if it enters."""
    flow = exchange.flow
    if exchange.role is Role.AVOIDED:  # openLCA lists these on the other side.
        return -1 if flow.kind is FlowKind.WASTE else 1
    side = -1 if exchange.direction is Direction.INPUT else 1
    # ecoinvent 2 buys disposal as a service, so the waste goes against the exchange.
    return -side if is_disposal(flow) and (exchange.amount or 0) > 0 else side


def _is_burning_elsewhere(exchange: Exchange) -> bool:
    """Whether it is a fuel that, with its flue gas, is in the provider's balance."""
    return exchange.role is not Role.ELEMENTARY and bool(_BURNING.search(exchange.flow.name))


def _properties(exchange: Exchange) -> Iterator[Property]:
    """Yields the exchange's properties and then its flow's, for one reference unit."""
    for stated in exchange.documentation.properties:
        if stated.amount is not None and exchange.conversion:
            yield Property(stated.name, stated.amount / exchange.conversion, stated.unit)
    yield from properties_of(exchange.flow)


def _content(exchange: Exchange, unit: str) -> float | None:
    flow = exchange.flow
    if flow.reference_unit == unit:
        return 1.0
    if exchange.documentation.properties or flow.properties:
        stated = {p.name.casefold(): p for p in reversed([*_properties(exchange)])}
        for p in (stated[name] for name in _PROPERTIES[unit] if name in stated):
            if (parsed := parse_unit(p.unit)).reference == unit:
                return (p.amount or 0.0) * parsed.conversion
    if unit == "kg" and flow.reference_unit == "m3" and is_water(flow):
        return _WATER_DENSITY
    return None


def _may_have(exchange: Exchange, unit: str) -> bool:
    flow = exchange.flow
    if exchange.amount == 0 or exchange.direction is Direction.NON_FLOW:
        return False
    if unit == "kg" and _is_burning_elsewhere(exchange):
        return False
    if flow.reference_unit == unit or not parse_unit(flow.reference_unit).known:
        return True
    if unit == "kg":
        is_fuel = flow.reference_unit == "MJ" and not _ENERGY_ITSELF.search(flow.name)
        return is_fuel or flow.reference_unit in _OF_MATTER
    is_emission = flow.kind is FlowKind.ELEMENTARY and exchange.direction is Direction.OUTPUT
    return flow.reference_unit in _OF_MATTER and not (is_emission or is_water(flow))


def _balance(process: Process, quantity: str, unit: str) -> Balance:
    amounts = [outflow(exchange, unit) for exchange in process.exchanges]
    inputs = sum((-amount for amount in amounts if amount and amount < 0), 0.0)
    outputs = sum((amount for amount in amounts if amount and amount > 0), 0.0)
    left_out = tuple(at for at, amount in enumerate(amounts) if amount is None)
    gap, larger = outputs - inputs, max(inputs, outputs)
    if not math.isfinite(larger):
        everything = tuple(range(len(amounts)))
        return Balance(quantity, unit, 0.0, 0.0, 0.0, 0.0, everything, everything)
    unknown = tuple(at for at in left_out if _may_have(process.exchanges[at], unit))
    return Balance(quantity, unit, inputs, outputs, gap, larger and gap / larger, left_out, unknown)
