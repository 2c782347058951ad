"""The base of every record, and the small values that many of them share.

A field's docstring is also its description in the GraphQL schema. Fields may be added with a
default; renaming or removing one needs a new format version.
"""

import uuid
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

_NAMESPACE = uuid.UUID("6b0f0f0e-3c1d-5a56-9d53-6c7a1f6c0a11")


class Record(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """An immutable value. Empty text, an empty tuple and None all mean "not stated"."""


R = TypeVar("R", bound=Record)


class Extra(Record, frozen=True):
    """Something that the source file says and Cradlegraph keeps without interpreting."""

    path: str
    """Where it stood in the source's own structure."""
    value: str
    """What it said."""


class LocalText(Record, frozen=True):
    """A text in a stated language."""

    language: str
    """The language code, as the source gave it."""
    text: str
    """The text."""


class Period(Record, frozen=True):
    """A span of time. Dates are ISO 8601, as precise as the source: 2019, 2019-03 or 2019-03-31."""

    start: str = ""
    """The first day, month or year."""
    end: str = ""
    """The last day, month or year."""
    description: str = ""
    """What the span stands for."""


class Attachment(Record, frozen=True):
    """A file that belongs to a dataset, such as a flow chart or a GIS shape."""

    name: str
    """The file's name, or its address where it is only referred to."""
    media_type: str = ""
    """Its media type."""
    content: bytes = b""
    """Its bytes, where the source included them."""


class Classification(Record, frozen=True):
    """A place in a classification system."""

    system: str
    """The system, such as NAICS, ISIC rev.4 or CPC. Empty for a source's own categories."""
    path: tuple[str, ...]
    """The classes from the widest down, as the source gave them."""


@cache
def type_info(kind: type[Record]) -> inspect.Type:
    return inspect.type_info(kind)


def derived_id(*parts: str) -> str:
    """Returns a stable UUID for something that its source identifies by content alone."""
    return str(uuid.uuid5(_NAMESPACE, "\x1f".join(parts)))


def fill_gaps(record: R, other: R) -> R:
    """Fills what the record leaves unstated from another account of the same thing."""
    gaps = {
        name: value
        for name in record.__struct_fields__
        if getattr(record, name) in (None, "", ()) and (value := getattr(other, name))
    }
    return msgspec.structs.replace(record, **gaps) if gaps else record


def to_builtins(value: object) -> Any:
    """Converts to plain values for JSON, with the default fields that storage omits."""

    def expand(item: object) -> object:
        if isinstance(item, msgspec.Struct):
            return {name: expand(getattr(item, name)) for name in item.__struct_fields__}
        if isinstance(item, dict):
            return {key: expand(inner) for key, inner in item.items()}
        return list(map(expand, item)) if isinstance(item, list | tuple) else item

    return msgspec.to_builtins(expand(value), enc_hook=str)


def attachments_in(value: object) -> Iterator[Attachment]:
    if isinstance(value, Attachment):
        yield value
    elif isinstance(value, Record | tuple):
        for inner in value if isinstance(value, tuple) else msgspec.structs.astuple(value):
            yield from attachments_in(inner)
