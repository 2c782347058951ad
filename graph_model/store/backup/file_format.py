"""The backup file: gzipped lines of JSON, from a header to a manifest."""

import base64
import gzip
import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable
from datetime import timezone
from typing import IO, Annotated, Any, Literal

import msgspec
import pytz  # type: ignore[import-untyped]  # The driver crashes on the zones of zoneinfo.
from neo4j.time import Date, DateTime, Duration, Time

from cradlegraph.graph_model.errors import InvalidDataError
from ..properties import Properties

# What every version's file begins with, once unpacked.
SIGNATURE = b'{"kind":"cradlegraph-backup",'
# The graph's own format node is never replaced, and signing in again costs nothing.
LEFT_OUT = ("GraphFormat", "Session", "Throttle")
_NAME = re.compile(r"(?!Cradlegraph)[A-Za-z][A-Za-z0-9_]{0,99}")
_LINE_BYTES = 1_000_000
_PLAIN = frozenset({str, int, bool})
_READ_AS_IS = _PLAIN | {float}


class Special(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    """A value that JSON lacks. No property is a map, so it cannot be mistaken for one."""

    type: Literal["bytes", "float", "datetime", "date", "time", "duration"]
    text: str
    zone: str = ""


_Integer = Annotated[int, msgspec.Meta(ge=-(2**63), le=2**63 - 1)]
_Scalar = bool | _Integer | float | str | Special
Value = _Scalar | list[_Scalar]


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
    """Undoes `portable`, in place. Raises ValueError for what Neo4j could not store."""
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


Node = tuple[list[str], Properties]
Relationship = tuple[str, str, str, Properties]  # the type, the uids of both ends, and properties


class _Line(msgspec.Struct, tag_field="kind", forbid_unknown_fields=True):
    pass


class SavedDatabase(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    revision: Annotated[int, msgspec.Meta(ge=1)]
    incarnation: Annotated[str, msgspec.Meta(pattern=r"\A[A-Za-z0-9_-]{16,64}\Z")]


class Header(_Line, tag="cradlegraph-backup"):
    version: Annotated[int, msgspec.Meta(ge=1)]
    created_at: str
    program: str
    databases: list[SavedDatabase]


class Nodes(_Line, tag="nodes"):
    labels: list[str]
    rows: list[dict[str, Value]]


class Relationships(_Line, tag="relationships"):
    type: str
    rows: list[tuple[str, str, dict[str, Value]]]


class Manifest(_Line, tag="manifest"):
    nodes: int
    labels: dict[str, int]
    relationships: dict[str, int]
    sha256: str  # of all the lines before this one


def is_safe(name: str) -> bool:
    """Whether a label or a relationship's type may stand in Cypher."""
    return bool(_NAME.fullmatch(name))


def write_backup(
    file: IO[bytes], header: Header, nodes: Iterable[Node], relationships: Iterable[Relationship]
) -> None:
    """Writes the file, without relationships that have an end outside the nodes."""
    digest = hashlib.sha256()
    uids: set[str] = set()
    labels: Counter[str] = Counter()
    types: Counter[str] = Counter()

    def node_rows() -> Iterable[tuple[tuple[str, ...], object]]:
        for all_labels, properties in nodes:
            kinds = tuple(sorted(set(all_labels) - {"Cradlegraph"}))
            uids.add(properties.get("uid", ""))
            labels.update(kinds)
            yield kinds, portable(properties)

    def relationship_rows() -> Iterable[tuple[tuple[str, ...], object]]:
        for name, start, end, properties in relationships:
            if start in uids and end in uids:
                types[name] += 1
                yield (name,), (start, end, portable(properties))

    with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:

        def put(line: object) -> None:
            text = msgspec.json.encode(line) + b"\n"
            digest.update(text)
            packed.write(text)

        put(header)
        for names, rows in _grouped(node_rows()):
            put({"kind": "nodes", "labels": names, "rows": rows})
        for names, rows in _grouped(relationship_rows()):
            put({"kind": "relationships", "type": names[0], "rows": rows})
        put(Manifest(len(uids), dict(labels), dict(types), digest.hexdigest()))


def _grouped(
    rows: Iterable[tuple[tuple[str, ...], object]],
) -> Iterable[tuple[tuple[str, ...], list[msgspec.Raw]]]:
    """Groups rows of the same names, into batches of a size that suits Neo4j."""
    groups: dict[tuple[str, ...], list[msgspec.Raw]] = {}
    sizes: Counter[tuple[str, ...]] = Counter()
    for names, row in rows:
        if names not in groups:
            if unsafe := [name for name in names if not is_safe(name)]:
                raise InvalidDataError(
                    f"The graph has the label or relationship type {unsafe[0]!r} on Cradlegraph's "
                    "nodes, which a restore would refuse. Remove or rename it with Cypher."
                )
            groups[names] = []
        text = msgspec.json.encode(row)
        groups[names].append(msgspec.Raw(text))
        sizes[names] += len(text)
        if sizes[names] >= _LINE_BYTES:
            del sizes[names]
            yield names, groups.pop(names)
    yield from groups.items()
