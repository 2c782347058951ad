"""Records as Neo4j properties: plain values and flat lists as they are, nested ones as JSON."""

import hashlib
import secrets
from collections.abc import Mapping
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from graph_model.records.record import R, Record

Properties = dict[str, Any]


def new_uid() -> str:
    return secrets.token_urlsafe(12)


def digest(record: Record) -> str:
    return hashlib.blake2b(msgspec.json.encode(record), digest_size=16).hexdigest()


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


@cache
def _empty_defaults(record_type: type[Record]) -> frozenset[str]:
    fields = msgspec.structs.fields(record_type)
    return frozenset(field.name for field in fields if field.default in ("", (), 0))


def from_properties(record_type: type[R], properties: Mapping[str, Any], **given: Any) -> R:
    nested = nested_fields(record_type)
    values = {
        name: msgspec.json.decode(value) if name in nested else value
        for name, value in properties.items()
        if value is not None
    }
    return msgspec.convert(values | given, record_type)
