"""Field by field, how a record differs from what its standard elements read as.

Each change holds a checksum of what it replaces, so that it never overrides a later edit.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import astuple, fields, replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.reference.impact import Factor
from cradlegraph.graph_model.records.uncertainty import Uncertainty
from cradlegraph.loaders.xml.writing import as_json

Guard = Callable[[Any], object]

_NEVER = ("extras", "format", "exchanges", "factors")
_CHANGES = msgspec.json.Decoder(dict[str, tuple[msgspec.Raw, str]])


def _rounded(spread: Uncertainty | None) -> object:
    """Logarithms differ in their last digit from one machine to another."""
    return spread and [f"{v:.9g}" if isinstance(v, float) else v for v in astuple(spread)]


def _quantity(e: Exchange) -> object:
    about = e.documentation
    scaled = about.formula, about.production_volume, [p.amount for p in about.properties]
    return e.role, e.direction, e.amount, e.unit, _rounded(e.uncertainty), scaled


_FLOW = ("flow.id", "flow.name", "flow.compartment", "flow.reference_unit")
_FACTOR_FLOW = ("flow_id", "name", "compartment", "cas")
# Fields that are right only together: an amount is never restored without its unit and sign.
_TIES: dict[type, list[tuple[tuple[str, ...], Guard]]] = {
    Exchange: [
        (("role", "direction", "amount", "unit", "conversion", "uncertainty"), _quantity),
        (("documentation.formula", "documentation.production_volume"), _quantity),
        (("documentation.properties", "documentation.statistics"), _quantity),
        ((*_FLOW, "flow.kind", "flow.direction", "flow.has_derived_id"), attrgetter(*_FLOW)),
        (("provider_id", "location"), attrgetter(*_FLOW, "provider_id", "location")),
    ],
    Factor: [
        (
            ("value", "unit", "reference_unit", "conversion", "direction", "uncertainty"),
            lambda f: (f.value, f.unit, f.direction, _rounded(f.uncertainty)),
        ),
        (_FACTOR_FLOW, attrgetter(*_FACTOR_FLOW)),
    ],
    Process: [
        (("allocation",), lambda p: (p.allocation, [(e.flow.key, e.role) for e in p.exchanges]))
    ],
}


def _leaves(kind: type[Record], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for field in fields(kind):
        is_record = isinstance(field.type, type) and issubclass(field.type, Record)
        if is_record and field.name != "allocation":
            yield from _leaves(field.type, f"{prefix}{field.name}.")
        elif field.name not in _NEVER:
            yield prefix + field.name, field.type


class _Layout:
    def __init__(self, kind: type[Record]) -> None:
        self.decoders = {path: msgspec.json.Decoder(type) for path, type in _leaves(kind)}
        self.values = attrgetter(*self.decoders)
        self.guards: dict[str, Guard] = {path: attrgetter(path) for path in self.decoders}
        for paths, guard in _TIES.get(kind, ()):
            self.guards |= dict.fromkeys(paths, guard)

    def checksum(self, path: str, read: Record, checksums: dict[Guard, str]) -> str:
        guard = self.guards[path]
        if guard not in checksums:
            checksums[guard] = f"{zlib.crc32(msgspec.json.encode(guard(read))):x}"
        return checksums[guard]


_layout: Callable[[type[Record]], _Layout] = cache(_Layout)


def differences(original: R, read: R) -> dict[str, tuple[Any, Any]]:
    """Both values of each field that differs, under paths such as `flow.name`."""
    layout = _layout(type(read))
    pairs = zip(layout.decoders, layout.values(original), layout.values(read), strict=True)
    return {path: (wanted, found) for path, wanted, found in pairs if wanted != found}


def encoded(values: Mapping[str, object], read: Record) -> str:
    layout = _layout(type(read))
    known: dict[Guard, str] = {}
    return as_json({p: (value, layout.checksum(p, read, known)) for p, value in values.items()})


def applied(text: str, read: R) -> tuple[R, list[str]]:
    """The changed record, and the paths that were left alone. Raises msgspec.DecodeError."""
    layout = _layout(type(read))
    known: dict[Guard, str] = {}
    values, stale = {}, []
    for path, (raw, checksum) in _CHANGES.decode(text).items():
        if path in layout.decoders and checksum == layout.checksum(path, read, known):
            values[path] = layout.decoders[path].decode(raw)
        else:
            stale.append(path)
    return _with(read, values), stale


def _with(record: R, values: Mapping[str, Any]) -> R:
    own: dict[str, Any] = {}
    inner: dict[str, dict[str, Any]] = {}
    for path, value in values.items():
        name, _, rest = path.partition(".")
        if rest:
            inner.setdefault(name, {})[rest] = value
        else:
            own[name] = value
    own |= {name: _with(getattr(record, name), part) for name, part in inner.items()}
    return replace(record, **own)
