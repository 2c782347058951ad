"""Reads the extension in which Cradlegraph's exports carry what EcoSpold itself cannot.

It lists the fields in which a record differs from what its standard elements read as. Each change
holds a checksum of what it replaces, so that it never overrides a later edit.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import astuple, fields, replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.identifiers import EXTENSION
from cradlegraph.loaders.common.problem_log import with_examples
from cradlegraph.loaders.common.reading import Shared
from cradlegraph.loaders.xml.document import Element, local_name
from cradlegraph.loaders.xml.node import Node
from cradlegraph.loaders.xml.writing import as_json

Guard = Callable[[Any], object]

_IGNORED = ("extras", "format", "exchanges", "factors")
_CHANGES = msgspec.json.Decoder(dict[str, tuple[msgspec.Raw, str]])
_FLOW = ("flow.id", "flow.name", "flow.compartment", "flow.reference_unit")
_FACTOR_FLOW = ("flow_id", "name", "compartment", "cas")
TAGS: dict[type[Shared], str] = {
    Source: "source",
    Actor: "actor",
    Technology: "technology",
    Parameter: "parameter",
    ImpactMethod: "method",
}


def _rounded(uncertainty: Uncertainty | None) -> object:
    """Rounds the parameters, since a logarithm's last digit differs between machines."""
    return uncertainty and [f"{v:.9g}" if isinstance(v, float) else v for v in astuple(uncertainty)]


def _quantity(e: Exchange) -> object:
    docs = e.documentation
    scaled = (docs.formula, docs.production_volume, [p.amount for p in docs.properties])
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


class Supplement:
    """The supplement of a dataset or master data entry, taken out before the rest is read."""

    def __init__(self, owner: Node) -> None:
        self._log = owner.log
        self._parts: dict[str, list[Element]] = {}
        self._stale: list[str] = []
        self._damaged: list[str] = []
        elements = owner.peek_elements("supplement")
        if [element.tag for element in elements] == [f"{{{EXTENSION}}}supplement"]:
            owner.discard_children("supplement")
            for part in elements[0]:
                self._parts.setdefault(local_name(part), []).append(part)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def apply(self, record: R) -> R:
        for part in self._parts.get("fields", ()):
            record = self._apply_part(part, record, "")
        self._report()
        return record

    def apply_to_process(
        self, read_back: Process, shared: Sequence[Shared]
    ) -> tuple[Process, list[Shared]]:
        """Returns the process as it was exported, and the shared records that it refers to."""
        if not self:
            return read_back, list(shared)
        process = self.apply(self._restore_exchanges(read_back))
        carried = self.shared_records()
        missing = set(references(process)) - {(type(record), record.key) for record in carried}
        return process, carried + [r for r in shared if (type(r), r.key) in missing]

    def apply_to_category(self, category: ImpactCategory, numbers: Sequence[str]) -> ImpactCategory:
        parts = self._exchange_parts()
        factors = tuple(
            self._apply_part(parts[number], factor, factor.name) if number in parts else factor
            for number, factor in zip(numbers, category.factors, strict=True)
        )
        return self.apply(replace(category, factors=factors))

    def shared_records(self) -> list[Shared]:
        records = [record for kind, tag in TAGS.items() for _, record in self._decode(tag, kind)]
        self._report()
        return records

    def _exchange_parts(self) -> dict[str, Element]:
        return {part.get("of", ""): part for part in self._parts.get("exchange", ())}

    def _restore_exchanges(self, process: Process) -> Process:
        parts = self._exchange_parts()
        placeholders = {part.get("of") for part in self._parts.get("placeholder", ())}
        placed: list[tuple[int | None, int | None, Exchange]] = []
        for index, exchange in enumerate(process.exchanges):
            if (part := parts.get(exchange.id)) is not None:
                placed.append((_position(part), index, self._restore_exchange(part, exchange)))
            elif exchange.amount or exchange.id not in placeholders:
                placed.append((None, index, exchange))
        for part, exchange in self._decode("omitted", Exchange):
            if self._check_unit(exchange):
                placed.append((_position(part), None, exchange))
        placed.sort(key=lambda entry: (entry[0] is None, entry[0] or 0))
        moves = {old: new for new, (_, old, _) in enumerate(placed) if old is not None}
        return replace_exchanges(process, tuple(exchange for _, _, exchange in placed), moves)

    def _restore_exchange(self, part: Element, read_back: Exchange) -> Exchange:
        exchange = self._apply_part(part, read_back, read_back.flow.name)
        if not self._check_unit(exchange):
            return read_back
        docs = exchange.documentation
        if exchange.flow is read_back.flow or not docs.extras:
            return exchange
        # The stand-ins for one flow may contradict each other, but the flow itself does not.
        extras = tuple(extra for extra in docs.extras if not extra.path.startswith("flow/"))
        return replace(exchange, documentation=replace(docs, extras=extras))

    def _check_unit(self, exchange: Exchange) -> bool:
        unit = parse_unit(exchange.unit)
        if (unit.reference, unit.conversion) != (exchange.flow.reference_unit, exchange.conversion):
            self._stale.append(f'all of "{exchange.flow.name}", for its unit')
            return False
        return True

    def _apply_part(self, part: Element, read_back: R, name: str) -> R:
        if not part.text:
            return read_back
        try:
            record, stale = apply_changes(part.text, read_back)
        except msgspec.DecodeError as error:
            self._damaged.append(f"line {part.sourceline} ({error})")
            return read_back
        if stale:
            self._stale.append(", ".join(stale) + (name and f' of "{name}"'))
        return record

    def _decode(self, tag: str, kind: type[R]) -> Iterable[tuple[Element, R]]:
        for part in self._parts.get(tag, ()):
            try:
                yield part, msgspec.json.decode(part.text or "", type=kind)
            except msgspec.DecodeError as error:
                self._damaged.append(f"line {part.sourceline} ({error})")

    def _report(self) -> None:
        if self._stale:
            self._log.warn(
                "edited_export",
                "The dataset was edited after Cradlegraph exported it. The edits prevail over "
                f"these parts of its supplement: {with_examples(self._stale)}.",
                "Check its links and allocation.",
            )
        if self._damaged:
            self._log.warn(
                "damaged_supplement",
                "Parts of Cradlegraph's supplement cannot be read, so only the standard elements "
                f"count there: {with_examples(self._damaged)}.",
                "Export the dataset again, or check its links and allocation.",
            )
        self._stale, self._damaged = [], []


def _position(part: Element) -> int | None:
    return values.integer(part.get("position", ""))


def references(process: Process) -> list[tuple[type, str]]:
    """Returns the kind and key of each source, actor and technology that the process names."""
    named: list[tuple[type, str]] = [(Source, id) for id in process.cited_sources()]
    named += [(Actor, id) for _, id in process.credited_actors()]
    named += [(Technology, technology_key(name)) for name in process.technology_names]
    return list(dict.fromkeys(named))


def replace_exchanges(
    process: Process, exchanges: tuple[Exchange, ...], moves: Mapping[int, int]
) -> Process:
    """Replaces the exchanges and renumbers the allocation. `moves` has the new positions."""
    keys = {process.exchanges[old].flow.key: exchanges[new].flow.key for old, new in moves.items()}
    factors = tuple(
        replace(
            factor,
            product=keys.get(factor.product, factor.product),
            exchanges=tuple(sorted(moves[old] for old in factor.exchanges)),
        )
        for factor in process.allocation.factors
    )
    return replace(
        process, exchanges=exchanges, allocation=replace(process.allocation, factors=factors)
    )
