"""Paths such as `exchanges[2].flow.cas`, by which findings, comments and changes name a field."""

import re
from collections.abc import Iterator

from msgspec import inspect

from ..process import Process
from ..record import Record, type_info
from ..reference.impact import ImpactCategory

_STEP = re.compile(r"([a-z0-9_]+)(?:\[(\d{1,9})\])?")
_WORDS = {
    "cas": "CAS number",
    "unspsc": "UNSPSC code",
    "gis": "GIS files",
    "url": "web address",
    "lci_method": "LCI method",
    "local_names": "names in other languages",
    "sd": "standard deviation",
    "p2_5": "2.5% point",
    "p97_5": "97.5% point",
}
# They only group fields, and tell a reader nothing.
_GROUPING_FIELDS = ("documentation", "description", "modelling", "administration")


def _steps(path: str) -> Iterator[tuple[str, int | None]]:
    for part in path.split(".") if path else ():
        step = _STEP.fullmatch(part)
        yield (step[1], int(step[2]) if step[2] else None) if step else (part, None)


def words_for(name: str) -> str:
    plain = re.sub(r"(?<=.)_(id|name)(s?)$", r"\2", name).replace("technologys", "technologies")
    return _WORDS.get(name) or plain.removeprefix("is_").replace("_", " ")


def field_label(record: Record, path: str) -> str:
    """Words a path, as in "Exchange 3 (diesel), flow, CAS number". People count from 1."""
    steps = list(_steps(path))
    parts = []
    for depth, (name, index) in enumerate(steps, 1):
        if name == "exchanges" and index is not None and depth == 1:
            exchanges = record.exchanges if isinstance(record, Process) else ()
            flow = f" ({exchanges[index].flow.name})" if index < len(exchanges) else ""
            parts.append(f"exchange {index + 1}{flow}")
        elif name == "factors" and index is not None and isinstance(record, ImpactCategory):
            flow = f" ({record.factors[index].label})" if index < len(record.factors) else ""
            parts.append(f"factor {index + 1}{flow}")
        elif name not in _GROUPING_FIELDS or depth == len(steps):
            parts.append(words_for(name) + ("" if index is None else f" {index + 1}"))
    text = ", ".join(parts) or "the whole record"
    return text[0].upper() + text[1:]


def is_field(kind: type[Record], path: str) -> bool:
    """Whether records of a kind have such a path. The empty path is the record itself."""
    inner = type_info(kind)
    for name, index in _steps(path):
        if not isinstance(inner, inspect.StructType):
            return False
        fields = {field.name: field.type for field in inner.fields}
        if name not in fields:
            return False
        inner = fields[name]
        if isinstance(inner, inspect.UnionType):
            inner = inner.types[0]
        if index is not None:
            if not isinstance(inner, inspect.VarTupleType):
                return False
            inner = inner.item_type
    return True
