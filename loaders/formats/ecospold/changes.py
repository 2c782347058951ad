"""Encodes and applies the fields in which a record differs from its standard elements.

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

_IGNORED = ("extras", "format", "exchanges", "factors")
_CHANGES = msgspec.json.Decoder(dict[str, tuple[msgspec.Raw, str]])
_FLOW = ("flow.id", "flow.name", "flow.compartment", "flow.reference_unit")
_FACTOR_FLOW = ("flow_id", "name", "compartment", "cas")


def _rounded(uncertainty: Uncertainty | None) -> object:
    """Rounds the parameters, since a logarithm's last digit differs between machines."""
    return uncertainty and [f"{v:.9g}" if isinstance(v, float) else v for v in astuple(uncertainty)]


def _quantity(e: Exchange) -> object:
    docs = e.documentation
    scaled = (
        docs.formula,
        docs.production_volume,
        [p.amount for p in docs.properties],
    )
    return e.role, e.direction, e.amount, e.unit, _rounded(e.uncertainty), scaled


# Fields that are right only together: an amount is never restored without its unit and sign.
_GUARDS: dict[type, list[tuple[tuple[str, ...], Guard]]] = {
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
        elif field.name not in _IGNORED:
            yield prefix + field.name, field.type


class _Layout:
    def __init__(self, kind: type[Record]) -> None:
        self.decoders = {path: msgspec.json.Decoder(type) for path, type in _leaves(kind)}
        self.values = attrgetter(*self.decoders)
        self.guards: dict[str, Guard] = {path: attrgetter(path) for path in self.decoders}
        for paths, guard in _GUARDS.get(kind, ()):
            self.guards |= dict.fromkeys(paths, guard)

    def checksum(self, path: str, record: Record, checksums: dict[Guard, str]) -> str:
        guard = self.guards[path]
        if guard not in checksums:
            checksums[guard] = f"{zlib.crc32(msgspec.json.encode(guard(record))):x}"
        return checksums[guard]


_layout: Callable[[type[Record]], _Layout] = cache(_Layout)


def differences(original: R, read_back: R) -> dict[str, tuple[Any, Any]]:
    """Returns both values of each field that differs, under paths such as `flow.name`."""
    layout = _layout(type(read_back))
    pairs = zip(layout.decoders, layout.values(original), layout.values(read_back), strict=True)
    return {path: (value, read_value) for path, value, read_value in pairs if value != read_value}


def encode_changes(values: Mapping[str, object], record: Record) -> str:
    layout = _layout(type(record))
    checksums: dict[Guard, str] = {}
    return as_json(
        {p: (value, layout.checksum(p, record, checksums)) for p, value in values.items()}
    )


def apply_changes(text: str, record: R) -> tuple[R, list[str]]:
    """Returns the changed record and the stale paths. Raises msgspec.DecodeError."""
    layout = _layout(type(record))
    checksums: dict[Guard, str] = {}
    values, stale = {}, []
    for path, (raw, checksum) in _CHANGES.decode(text).items():
        if path in layout.decoders and checksum == layout.checksum(path, record, checksums):
            values[path] = layout.decoders[path].decode(raw)
        else:
            stale.append(path)
    return _set_paths(record, values), stale


def _set_paths(record: R, values: Mapping[str, Any]) -> R:
    direct: dict[str, Any] = {}
    nested: dict[str, dict[str, Any]] = {}
    for path, value in values.items():
        name, _, rest = path.partition(".")
        if rest:
            nested.setdefault(name, {})[rest] = value
        else:
            direct[name] = value
    direct |= {name: _set_paths(getattr(record, name), part) for name, part in nested.items()}
    return replace(record, **direct)
