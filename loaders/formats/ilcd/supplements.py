"""What ILCD has no place for, as JSON in one attribute of Cradlegraph's own namespace."""

from functools import cache
from typing import Any

import msgspec
from msgspec.structs import fields, replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
)
from cradlegraph.graph_model.records.exchange import ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Direction, Role
from cradlegraph.graph_model.records.process import Allocation
from cradlegraph.graph_model.records.record import Extra, R, Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Uncertainty
from cradlegraph.loaders.xml.node import Node
from cradlegraph.loaders.xml.writing import as_json
from .vocabulary import CRADLEGRAPH

SUPPLEMENT = f"{CRADLEGRAPH}supplement"


class ProcessSupplement(Record, frozen=True):
    description: ProcessDescription = ProcessDescription()
    modelling: Modelling = Modelling()
    administration: Administration = Administration()
    is_infrastructure: bool = False
    technologies: tuple[Technology, ...] | None = None
    # Its products and exchanges are dataSetInternalIDs.
    allocation: Allocation | None = None
    extras: tuple[Extra, ...] = ()


class ExchangeSupplement(Record, frozen=True):
    unit: str = ""
    amount: float | None = None
    role: Role | None = None
    direction: Direction | None = None
    is_infrastructure: bool = False
    uncertainty: Uncertainty | None = None
    comment: str = ""
    documentation: ExchangeDocumentation = ExchangeDocumentation()


class FlowSupplement(Record, frozen=True):
    flow: Flow | None = None
    is_for_factors: bool = False


class CategorySupplement(Record, frozen=True):
    method: ImpactMethod | None = None
    extras: tuple[Extra, ...] = ()


def encode(record: Record) -> str:
    text = as_json(record)
    return "" if text == "{}" else text


def read_supplement(node: Node, kind: type[R]) -> R | None:
    if not (text := node.get(SUPPLEMENT)):
        return None
    try:
        return msgspec.json.decode(text, type=kind)
    except (msgspec.DecodeError, RecursionError) as error:
        node.log.warn(
            "unusable_extension",
            f"A Cradlegraph supplement cannot be read ({error}). ILCD's own fields are used alone.",
            "Export the dataset again.",
        )
        return None


@cache
def _defaults(kind: type[Record]) -> dict[str, Any]:
    return {f.name: f.default for f in fields(kind) if not f.required}


def overlay(record: R, changes: R | None) -> R:
    """Returns the record with the optional fields that `changes` states."""
    if changes is None:
        return record
    stated = {}
    for name, default in _defaults(type(record)).items():
        if (new := getattr(changes, name)) != default:
            old = getattr(record, name)
            stated[name] = overlay(old, new) if isinstance(old, Record) else new
    return replace(record, **stated) if stated else record


def difference(record: R, read_back: R, names: list[str], prefix: str = "") -> R:
    """Returns what to overlay on `read_back` to give `record`, and lists its fields in `names`."""
    blanks = {}
    for name, default in _defaults(type(record)).items():
        value, read_value = getattr(record, name), getattr(read_back, name)
        if value in (read_value, default):
            blanks[name] = default
        elif isinstance(value, Record) and isinstance(read_value, Record):
            blanks[name] = difference(value, read_value, names, f"{prefix}{name}.")
        else:
            names.append(prefix + name)
    return replace(record, **blanks)
