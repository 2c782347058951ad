"""The groups, units and allocation shares of exchanges, alike in both versions of EcoSpold."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import (
    SUPPLYING_ROLES,
    Direction,
    FlowKind,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import Unit, parse_unit
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.values import exchange_label
from cradlegraph.loaders.exporting.collection import (
    Collection,
    Losses,
    label_of,
    rescale_properties,
)
from cradlegraph.loaders.xml.node import Node

# How ecoinvent spells its units in EcoSpold 1 and 2, and the ids by which openLCA knows them.
ECOINVENT_UNITS = (
    ("kg", "kg", "487df68b-4994-4027-8fdc-a4dc298257b7"),
    ("MJ", "MJ", "980b811e-3905-4797-82a5-173f5568bc7e"),
    ("kWh", "kWh", "77ae64fa-7e74-4252-9c3b-889c1cd20bfc"),
    ("m", "m", "f2aaa4ba-fb58-49a7-a552-e7f64366f379"),
    ("km", "km", "ae252091-811b-461b-8e89-8f3075639eb1"),
    ("m2", "m2", "1017f68a-f818-4f9d-a34d-a31e7386f628"),
    ("ha", "ha", "86bbe475-8a8f-44d8-914c-e398787e7121"),
    ("m3", "m3", "de5b3c87-0e35-4fb0-9765-4f3ba34c99e5"),
    ("l", "l", "86b0e4a2-57e5-48b8-a43d-22c7f8490dca"),
    ("h", "hour", "e32b56ef-fa80-4487-9796-f3c1476c27b3"),
    ("kBq", "kBq", "4923348e-591b-4772-b224-d19df86f04c9"),
    ("unit", "unit", "5b972631-34e3-4db7-a615-f6931770a0cb"),
    ("tkm", "metric ton*km", "2f4daad7-5331-4f14-930c-d8bca924557d"),
    ("pkm", "person*km", "0e6f38bc-51be-4382-802d-1f389a88e589"),
    ("m2a", "m2*year", "eb955b7c-7bed-401f-9c76-5db716ca3640"),
    ("m3a", "m3*year", "481b9712-c417-44f1-bfba-38d58088173c"),
)
Shares = tuple[float, ...]


class Group(NamedTuple):
    direction: Direction
    role: Role
    detail: str = ""
    """What the code says beyond the direction and the role."""


# By the texts of inputGroup and outputGroup, of which an exchange has just one.
Groups = Mapping[tuple[str, str], Group]

DEMANDS: Groups = {
    ("1", ""): Group(Direction.INPUT, Role.DEMAND, "Materials, fuels"),
    ("2", ""): Group(Direction.INPUT, Role.DEMAND, "Electricity, heat"),
    ("3", ""): Group(Direction.INPUT, Role.DEMAND, "Services"),
    ("5", ""): Group(Direction.INPUT, Role.DEMAND),
}
OUTPUTS: Groups = {
    ("", "0"): Group(Direction.OUTPUT, Role.REFERENCE),
    ("", "2"): Group(Direction.OUTPUT, Role.CO_PRODUCT),
    ("", "3"): Group(Direction.OUTPUT, Role.WASTE),
}
NATURE: Groups = {
    ("4", ""): Group(Direction.INPUT, Role.ELEMENTARY),
    ("", "4"): Group(Direction.OUTPUT, Role.ELEMENTARY),
}


class AllocationError(Exception):
    """A dataset's allocation cannot be used. The message begins the reader's warning."""


def group_tag(direction: Direction) -> str:
    return "inputGroup" if direction is Direction.INPUT else "outputGroup"


def input_code(detail: str) -> str:
    return next((code for (code, _), group in DEMANDS.items() if group.detail == detail), "5")


def read_group(node: Node, groups: Groups, position: int, name: str) -> Group:
    stated = node.text("inputGroup"), node.text("outputGroup")
    if group := groups.get(stated) or groups.get((_plain(stated[0]), _plain(stated[1]))):
        return group
    sides = ("inputGroup", "outputGroup")
    descriptions = [f'{side} "{code}"' for side, code in zip(sides, stated, strict=True) if code]
    inputs, outputs = (", ".join(sorted(key[i] for key in groups if key[i])) for i in (0, 1))
    raise UnreadableError(
        "bad_group",
        f"{exchange_label(position, name)} has {' and '.join(descriptions) or 'no group'}, "
        "so what it does is not known.",
        f"Give it either an inputGroup ({inputs}) or an outputGroup ({outputs}).",
    )


def _plain(code: str) -> str:
    number = values.integer(code)
    return code if number is None else str(number)


@cache
def _spellings(version: int) -> dict[Unit, str]:
    return {parse_unit(row[0]): row[version - 1] for row in ECOINVENT_UNITS}


def unit_of(flow: Flow, version: int) -> str:
    """Returns a flow's unit if ecoinvent has it, or its reference unit. Most tools convert none."""
    for unit in map(parse_unit, (flow.unit, flow.reference_unit)):
        if unit.reference == flow.reference_unit and unit in _spellings(version):
            return _spellings(version)[unit]
    return flow.reference_unit


def convert_exchange(exchange: Exchange, unit: str, sign: int = 1) -> Exchange:
    """Returns the exchange in another unit, and negated if `sign` is -1."""
    conversion = parse_unit(unit).conversion
    scale = exchange.conversion / conversion
    if scale * sign == 1:
        return exchange if unit == exchange.unit else replace(exchange, unit=unit)
    docs = exchange.documentation
    prefix, suffix = "-" if sign < 0 else "", f"*{scale!r}" if scale != 1 else ""
    return replace(
        exchange,
        amount=exchange.amount and exchange.amount * scale * sign,
        unit=unit,
        conversion=conversion,
        uncertainty=exchange.uncertainty and exchange.uncertainty.scaled(scale * sign),
        documentation=replace(
            docs,
            formula=docs.formula and f"{prefix}({docs.formula}){suffix}",
            production_volume=docs.production_volume and docs.production_volume * scale,
            statistics=docs.statistics and docs.statistics.scaled(scale * sign),
            properties=rescale_properties(docs.properties, scale),
        ),
    )


def is_stated(amount: float | None) -> bool:
    return amount is not None and math.isfinite(amount)


def writable_processes(collection: Collection, losses: Losses) -> Iterator[Process]:
    for process in collection.processes():
        if process.type is ProcessType.COMPOSITE:
            what = "Composite processes are left out, since EcoSpold has no such dataset."
            losses.add(what, label_of(process), changes_results=True)
            continue
        for exchange in process.exchanges:
            if not is_stated(exchange.amount):
                what = "Exchanges with no amount are only in Cradlegraph's supplement."
                losses.add(what, label_of(process))
            elif exchange.flow.kind is FlowKind.ELEMENTARY and exchange.role is not Role.ELEMENTARY:
                what = "Other tools see an elementary reference flow as a product."
                losses.add(what, label_of(process), changes_results=True)
        yield process


def default_shares(
    process: Process, written: Mapping[int, Exchange], losses: Losses
) -> tuple[dict[str, float], dict[Shares, list[int]]]:
    """Spells out the default allocation for every product and exchange.

    Returns each product's net amount by its flow's key, and the positions that are shared alike.
    """
    amounts: dict[str, float] = defaultdict(float)
    for exchange in written.values():
        if exchange.role in SUPPLYING_ROLES:
            amounts[exchange.flow.key] += exchange.amount or 0.0
    products = {key: amount for key, amount in amounts.items() if amount}
    allocation = process.allocation
    factors = [factor for factor in allocation.factors if factor.method is allocation.default]
    if len(factors) < len(allocation.factors):
        what = "Allocation factors other than the default set are only in Cradlegraph's supplement."
        losses.add(what, label_of(process))
    if not any(factor.product in products for factor in factors):
        return products, {}
    stated: dict[int | None, Counter[str]] = defaultdict(Counter)
    for factor in factors:
        for position in factor.exchanges or (None,):
            stated[position].update({factor.product: factor.fraction})
    groups: dict[Shares, list[int]] = defaultdict(list)
    for position, exchange in written.items():
        if exchange.role not in SUPPLYING_ROLES:
            fractions = {**stated[None], **stated[position]}
            # As in the calculation, a product with no factor carries what the others leave.
            rest = 1.0 - sum(fractions.get(key, 0.0) for key in products)
            shares = tuple(fractions.get(key, rest if rest >= 1e-12 else 0.0) for key in products)
            groups[shares].append(position)
    return products, dict(groups)
