"""Records as Neo4j properties: plain values and flat lists as they are, nested ones as JSON."""

import hashlib
import secrets
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from msgspec import inspect

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.calculation_inputs import (
    NO_CALCULATION_INPUTS,
    calculation_inputs_of,
)
from cradlegraph.graph_model.records.record import R, Record

Properties = dict[str, Any]


def new_uid() -> str:
    return secrets.token_urlsafe(12)


def digest(record: Record) -> str:
    return hashlib.blake2b(msgspec.json.encode(record), digest_size=16).hexdigest()


def own_digest(process: Process) -> str:
    """Of all but its flows' details, which have versions of their own."""
    exchanges = [(e.flow.key, msgspec.structs.astuple(e)[1:]) for e in process.exchanges]
    text = msgspec.json.encode((msgspec.structs.replace(process, exchanges=()), exchanges))
    return hashlib.blake2b(text, digest_size=16).hexdigest()


def calculation_inputs_property(process: Process) -> str | None:
    inputs = calculation_inputs_of(process)
    return None if inputs == NO_CALCULATION_INPUTS else msgspec.json.encode(inputs).decode()


def _is_nested(kind: inspect.Type) -> bool:
    if isinstance(kind, inspect.UnionType):
        return any(map(_is_nested, kind.types))
    if isinstance(kind, inspect.VarTupleType):
        return _is_nested(kind.item_type)
    return isinstance(kind, inspect.StructType)


@cache
def nested_fields(record_type: type[Record]) -> frozenset[str]:
    info = inspect.type_info(record_type)
    assert isinstance(info, inspect.StructType)
    return frozenset(field.name for field in info.fields if _is_nested(field.type))


def to_properties(record: Record, without: str = "") -> Properties:
    nested = nested_fields(type(record))
    properties: Properties = {}
    for name in record.__struct_fields__:
        value = getattr(record, name)
        if (
            value is None
            or name == without
            or (not value and name in _empty_defaults(type(record)))
        ):
            continue
        if name in nested:
            if (text := msgspec.json.encode(value).decode()) != "{}":
                properties[name] = text
        elif isinstance(value, str):
            properties[name] = str(value)  # the driver takes no enums
        else:
            properties[name] = [*value] if isinstance(value, tuple) else value
    return properties


class Columns:
    """The same properties as `to_properties`, but as rows, which are cheaper by the million."""

    def __init__(self, record_type: type[Record], without: str) -> None:
        self._type = record_type
        self._names = [name for name in record_type.__struct_fields__ if name != without]

    def cypher(self, row: str, first: int) -> str:
        """The entries of a map, for a row that has the columns from this index on."""
        return ", ".join(f"{name}: {row}[{i}]" for i, name in enumerate(self._names, first))

    def of(self, records: Sequence[Record]) -> list[list[Any]]:
        """Null stands for a property that is left out."""
        return [self._column(name, map(attrgetter(name), records)) for name in self._names]

    def _column(self, name: str, values: Iterable[Any]) -> list[Any]:
        if name in _empty_defaults(self._type):
            values = [value or None for value in values]
        if name in nested_fields(self._type):
            texts = map(msgspec.json.encode, values)
            return [None if text in (b"null", b"{}") else text.decode() for text in texts]
        return [str(value) if isinstance(value, str) else value for value in values]


@cache
def _empty_defaults(record_type: type[Record]) -> frozenset[str]:
    fields = msgspec.structs.fields(record_type)
    return frozenset(field.name for field in fields if field.default in ("", (), 0))


def from_json(record_type: type[R], text: str | None) -> R:
    """Decodes a JSON property. One that is absent stands for a record with nothing stated."""
    return msgspec.json.decode(text or "{}", type=record_type)


def from_properties(record_type: type[R], properties: Mapping[str, Any], **given: Any) -> R:
    nested = nested_fields(record_type)
    values = {
        name: msgspec.json.decode(value) if name in nested else value
        for name, value in properties.items()
        if value is not None
    }
    return msgspec.convert(values | given, record_type)
