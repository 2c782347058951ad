"""Turns any record into labelled fields, with numbers and addresses as a report prints them."""

import re
from base64 import b64encode
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache

import msgspec

from cradlegraph.graph_model.records.record import (
    Attachment,
    Classification,
    Extra,
    LocalText,
    Record,
)
from cradlegraph.graph_model.records.study.contents import ProcessContents

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MINUS, _TIMES = "\N{MINUS SIGN}", "\N{NO-BREAK SPACE}\N{MULTIPLICATION SIGN}\N{NO-BREAK SPACE}"
_PICTURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"GIF8": "image/gif"}
_LABELS = {
    "cas": "CAS number",
    "extras": "Further fields",
    "gis": "GIS",
    "id": "Identifier",
    "lci_method": "LCI method",
    "p2_5": "2.5% point",
    "p97_5": "97.5% point",
    "publication_id": "Publication",
    "sd": "Standard deviation",
    "unspsc": "UNSPSC",
    "url": "Address",
}
_SOURCES = {"source_ids", "publication_id"}
_PROCESS_KEYS = {"members", "process", "source_process", "destination_process", "reference_process"}
_LINK_KEYS = {"provider", "consumer", "replaces"}
_KEYS = _PROCESS_KEYS | _LINK_KEYS | {"flow", "product", "source_flow", "destination_flow"}


def figure(value: float | None, digits: int = 4) -> str:
    """Formats a calculated value, to that many significant digits."""
    if value is None:
        return ""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if not rounded or 1e-3 <= abs(rounded) < 1e7:
        return f"{rounded:,.{digits + 7}g}".replace("-", _MINUS)
    mantissa, _, exponent = f"{rounded:.{digits - 1}e}".partition("e")
    if not exponent:
        return mantissa
    mantissa = mantissa.rstrip("0").rstrip(".").replace("-", _MINUS)
    return f"{mantissa}{_TIMES}10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def stated(value: float | None) -> str:
    """Formats a documented value, with all of its digits."""
    return "" if value is None else f"{value:.15g}"


def percent(share: float) -> str:
    if 0 < abs(share) < 0.0005:
        return "<0.1%" if share > 0 else f">{_MINUS}0.1%"
    return f"{share + 0.0:,.1%}".replace("-", _MINUS)


def is_web_address(text: str) -> bool:
    return re.fullmatch(r"https?://\S+", text, re.IGNORECASE) is not None


@dataclass(frozen=True)
class Value:
    """A text, perhaps with a link or a picture, or else the fields of a record."""

    text: str = ""
    link: str = ""
    picture: str = ""
    fields: tuple["Field", ...] = ()


@dataclass(frozen=True)
class Field:
    label: str
    values: tuple[Value, ...]
    is_list: bool = False


@cache
def _defaults(kind: type[Record]) -> dict[str, object]:
    return {field.name: field.default for field in msgspec.structs.fields(kind)}


def _label(name: str) -> str:
    plain = name.removeprefix("is_").replace("_ids", "s").replace("_", " ")
    return _LABELS.get(name) or plain.capitalize()


def _no_name(_: str) -> str:
    return ""


@dataclass(frozen=True)
class Describer:
    """Turns records into fields. `sources` and `actors` go by id, and `name_of` by key."""

    sources: Mapping[str, Value]
    actors: Mapping[str, Value]
    name_of: Callable[[str], str] = _no_name

    def fields(self, record: Record, without: Collection[str] = ()) -> tuple[Field, ...]:
        fields = []
        for name, default in _defaults(type(record)).items():
            if name in without or (content := getattr(record, name)) == default:
                continue
            items = content if isinstance(content, tuple) else (content,)
            if name == "scores":
                items = (
                    ", ".join("not scored" if score is None else str(score) for score in items),
                )
            values = tuple(value for item in items for value in self._values(name, item))
            if values:
                fields.append(Field(_label(name), values, isinstance(content, tuple)))
        return tuple(fields)

    def _values(self, name: str, item: object) -> Iterator[Value]:
        match item:
            case None | "":
                return
            case Attachment():
                yield _attachment(item)
            case Extra():
                yield Value(f"{item.path}: {item.value}")
            case LocalText():
                yield Value(f"{item.text} ({item.language})")
            case Classification():
                yield Value(": ".join(filter(None, (item.system, " > ".join(item.path)))))
            case Record():
                # A system's members and links have tables of their own.
                is_system = isinstance(item, ProcessContents) and not item.derived
                if fields := self.fields(item, ("members", "flows") if is_system else ()):
                    yield Value(fields=fields)
            case bool():
                yield Value("yes" if item else "no")
            case Enum():
                yield Value(str(item.value).replace("_", " "))
            case float():
                yield Value(stated(item))
            case _:
                yield self._text(name, str(item))

    def _text(self, name: str, text: str) -> Value:
        if name in _SOURCES:
            return self.sources.get(text) or Value(text)
        if name.endswith("_ids"):
            return self.actors.get(text) or Value(text)
        if name in _KEYS:
            return Value(self.name_of(text) or text)
        return Value(text.strip(), text if is_web_address(text) else "")


def _attachment(file: Attachment) -> Value:
    kind = next((k for start, k in _PICTURES.items() if file.content.startswith(start)), "")
    if kind:
        return Value(file.name, picture=f"data:{kind};base64,{b64encode(file.content).decode()}")
    size = f"{len(file.content):,} bytes, not reproduced" if file.content else ""
    details = ", ".join(filter(None, (file.media_type, size)))
    link = file.name if is_web_address(file.name) else ""
    return Value(f"{file.name} ({details})" if details else file.name, link)
