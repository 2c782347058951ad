"""Records as Neo4j properties: plain values and flat lists as they are, nested ones as JSON."""

import hashlib
import secrets
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, get_args

import msgspec
from msgspec.structs import fields

from ..calculation_inputs import calculation_inputs_of
from ..records.process import Process
from ..records.projections.calculation_inputs import NO_CALCULATION_INPUTS
from ..records.record import R, Record

Properties = dict[str, Any]


def new_uid() -> str:
    return secrets.token_urlsafe(12)


def to_json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def folded(text: str) -> str:
    """Returns Cypher for a text in the form in which names are compared."""
    return f"toLower(normalize({text}, NFKC))"


def from_json(record_type: type[R], text: str | None) -> R:
    """Decodes a JSON property. One that is absent stands for a record with nothing stated."""
    return msgspec.json.decode(text or "{}", type=record_type)


def digest(value: object) -> str:
    return hashlib.blake2b(msgspec.json.encode(value), digest_size=16).hexdigest()


def digest_without_flows(process: Process) -> str:
    """Returns a digest that leaves out the details of flows, which have versions of their own."""
    exchanges = [(e.flow.key, msgspec.structs.astuple(e)[1:]) for e in process.exchanges]
    return digest((msgspec.structs.replace(process, exchanges=()), exchanges))


def calculation_inputs_property(process: Process) -> str | None:
    inputs = calculation_inputs_of(process)
    return None if inputs == NO_CALCULATION_INPUTS else to_json(inputs)


def _holds_records(field_type: object) -> bool:
    if isinstance(field_type, type):
        return issubclass(field_type, msgspec.Struct)
    return any(map(_holds_records, get_args(field_type)))


@cache
def _nested_fields(record_type: type[Record]) -> frozenset[str]:
    return frozenset(field.name for field in fields(record_type) if _holds_records(field.type))


@cache
def _empty_defaults(record_type: type[Record]) -> frozenset[str]:
    return frozenset(field.name for field in fields(record_type) if field.default in ("", (), 0))


def to_properties(record: Record, without: str = "") -> Properties:
    """Returns a record's properties, leaving out the fields that are not stated."""
    nested, empty_defaults = _nested_fields(type(record)), _empty_defaults(type(record))
    properties: Properties = {}
    for name in record.__struct_fields__:
        value = getattr(record, name)
        if value is None or name == without or (not value and name in empty_defaults):
            continue
        if name in nested:
            if (text := to_json(value)) != "{}":
                properties[name] = text
        elif isinstance(value, str):
            properties[name] = str(value)  # the driver takes no enums
        else:
            properties[name] = list(value) if isinstance(value, tuple) else value
    return properties


def from_properties(record_type: type[R], properties: Mapping[str, Any], **others: Any) -> R:
    nested = _nested_fields(record_type)
    values = {
        name: msgspec.json.decode(value) if name in nested else value
        for name, value in properties.items()
        if value is not None
    }
    return msgspec.convert(values | others, record_type)


class Columns:
    """The same properties as `to_properties`, but as rows, which are cheaper by the million."""

    def __init__(self, record_type: type[Record], without: str) -> None:
        self._type = record_type
        self._names = [name for name in record_type.__struct_fields__ if name != without]

    def cypher(self, row: str, first: int) -> str:
        """Returns the entries of a Cypher map, for a row with the columns from index `first`."""
        return ", ".join(f"{name}: {row}[{i}]" for i, name in enumerate(self._names, first))

    def of(self, records: Sequence[Record]) -> list[list[Any]]:
        """Returns a column for each property, with None where it is left out."""
        return [self._column(name, map(attrgetter(name), records)) for name in self._names]

    def _column(self, name: str, values: Iterable[Any]) -> list[Any]:
        if name in _empty_defaults(self._type):
            values = [value or None for value in values]
        if name in _nested_fields(self._type):
            texts = map(msgspec.json.encode, values)
            return [None if text in (b"null", b"{}") else text.decode() for text in texts]
        return [str(value) if isinstance(value, str) else value for value in values]
