"""Neo4j's property values in JSON. No property is a map, so a map stands for what JSON lacks."""

import base64
import math
from datetime import timezone
from typing import Annotated, Any, Literal

import msgspec
import pytz  # type: ignore[import-untyped]  # The driver crashes on the zones of zoneinfo.
from neo4j.time import Date, DateTime, Duration, Time

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.store.properties import Properties


class Special(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    type: Literal["bytes", "float", "datetime", "date", "time", "duration"]
    text: str
    zone: str = ""


_Integer = Annotated[int, msgspec.Meta(ge=-(2**63), le=2**63 - 1)]
_Scalar = bool | _Integer | float | str | Special
Value = _Scalar | list[_Scalar]

_PLAIN = frozenset({str, int, bool})
_READ_AS_IS = _PLAIN | {float}


def portable(properties: Properties) -> Properties:
    return {
        name: value if type(value) in _PLAIN else _portable(value)
        for name, value in properties.items()
    }


def _portable(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else Special("float", repr(value))
    if isinstance(value, list):
        return [item if type(item) in _PLAIN else _portable(item) for item in value]
    if isinstance(value, bytes | bytearray):
        return Special("bytes", base64.b64encode(value).decode())
    if isinstance(value, DateTime):
        # The driver calls a plain offset of zero "UTC" as well.
        zone = getattr(value.tzinfo, "zone", None) or ""
        return Special("datetime", value.iso_format(), "" if zone == "UTC" else zone)
    if isinstance(value, Date):
        return Special("date", value.iso_format())
    if isinstance(value, Time):
        return Special("time", value.iso_format())
    if isinstance(value, Duration):
        return Special("duration", " ".join(map(str, value)))
    raise InvalidDataError(
        f"The graph holds the value {value!r}, of a type that Cradlegraph never writes and cannot "
        "back up. Remove that property with Cypher."
    )


def make_native(properties: Properties) -> None:
    """In place. Raises ValueError for what Neo4j could not store."""
    for name, value in properties.items():
        if type(value) in _READ_AS_IS:
            continue
        if isinstance(value, Special):
            properties[name] = _native(value)
            continue
        items = [_native(item) if type(item) is Special else item for item in value]
        if len(kinds := set(map(type, items))) > 1 or bytes in kinds:
            raise ValueError(f"the list {name!r} has items that cannot be stored together")
        properties[name] = items


def _native(value: Special) -> Any:
    try:
        match value.type:
            case "bytes":
                return base64.b64decode(value.text, validate=True)
            case "float":
                return float(value.text)
            case "date":
                return Date.from_iso_format(value.text)
            case "time":
                return Time.from_iso_format(value.text)
            case "duration":
                months, days, seconds, nanoseconds = map(int, value.text.split())
                return Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)
            case "datetime":
                moment = DateTime.from_iso_format(value.text)
                if value.zone:
                    return moment.as_timezone(pytz.timezone(value.zone))
                offset = moment.utc_offset()
                return moment if offset is None else moment.replace(tzinfo=timezone(offset))
    except (ValueError, LookupError, OverflowError, OSError) as error:
        raise ValueError(f"{value.text[:40]!r} is no {value.type}") from error
