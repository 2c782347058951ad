"""Reads a written dataset back, and adds whatever that reading lacks as its supplement."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from lxml import etree
from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Pedigree
from cradlegraph.loaders.common.identifiers import EXTENSION
from cradlegraph.loaders.common.reading import Shared
from cradlegraph.loaders.exporting.collection import Collection, Losses, label_of, used_parameters
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.writing import as_json
from .elements import add
from .supplement import TAGS, differences, encode_changes, references, replace_exchanges

# XML parsers refuse a text of ten million bytes.
_LONGEST = 2_000_000
# The standard elements say these in another way, or the writers report them one by one.
_STATED_OTHERWISE = {
    *("key", "allocation", "description.quantitative_reference", "role", "direction", "amount"),
    *("unit", "conversion", "reference_unit", "uncertainty", "provider_id", "value", "kind"),
    *("has_derived_id", "id", "administration.publication_id", "documentation.production_volume"),
}


def _is_visible(path: str, value: Any, read_value: Any) -> bool:
    """Whether the standard elements say at least as much as the record."""
    if value in (None, "", ()) or (
        path != "flow.id" and path.removeprefix("flow.") in _STATED_OTHERWISE
    ):
        return True
    if isinstance(value, str):
        return value.strip() in (read_value or "")
    if isinstance(value, tuple) and isinstance(value[0], str) and not path.endswith("_ids"):
        return set(value) <= set(read_value)
    if isinstance(value, tuple):
        return len(value) <= len(read_value)
    if isinstance(value, Pedigree) and read_value:
        return bool(value.scores == read_value.scores[: len(value.scores)])
    return value is False and not read_value


class SupplementWriter:
    """Adds the supplements of one export. They omit the fields in `elsewhere`."""

    def __init__(
        self, collection: Collection, losses: Losses, elsewhere: Container[str] = ()
    ) -> None:
        self._collection, self._losses, self._elsewhere = collection, losses, elsewhere
        self._globals = {parameter.key: parameter for parameter in collection.parameters}
        self._unused = dict(self._globals)
        self._hidden: dict[str, set[str]] = defaultdict(set)
        self._owners: dict[str, dict[str, None]] = defaultdict(dict)

    def global_parameters(self, process: Process) -> list[Parameter]:
        """Returns the database's parameters that the process's formulas use."""
        formulas = [exchange.documentation.formula for exchange in process.exchanges]
        formulas += [parameter.formula for parameter in process.parameters]
        formulas += [factor.formula for factor in process.allocation.factors]
        return used_parameters(formulas, self._globals, {p.key for p in process.parameters})

    def add_to_process(
        self,
        dataset: Element,
        process: Process,
        read_back: Process,
        read_shared: Sequence[Shared],
        positions: Mapping[str, int],
    ) -> None:
        """Adds a process's supplement. `positions` has the exchange for each written id."""
        holder, owner = add(dataset, "supplement", EXTENSION), label_of(process)
        moves = {i: positions[e.id] for i, e in enumerate(read_back.exchanges) if e.id in positions}
        is_in_order = list(moves.values()) == list(range(len(process.exchanges)))
        renumbered = replace_exchanges(read_back, process.exchanges, moves)
        self._add_fields(holder, process, renumbered, owner)
        for exchange in read_back.exchanges:
            if (position := positions.get(exchange.id)) is None:
                add(holder, "placeholder", of=exchange.id)
                continue
            text = self._encode_changes(process.exchanges[position], exchange, owner)
            if text or not is_in_order:
                place = None if is_in_order else position
                add(holder, "exchange", of=exchange.id, position=place).text = text or None
        for position in sorted(set(range(len(process.exchanges))) - set(moves.values())):
            omitted = _without_extras(process.exchanges[position])
            add(holder, "omitted", position=position).text = as_json(omitted)
        parameters = self.global_parameters(process)
        for parameter in parameters:
            self._unused.pop(parameter.key, None)
        named = [record for record in self._referenced(process) if record not in read_shared]
        self._close(holder, [*named, *parameters])

    def add_to_category(
        self,
        dataset: Element,
        category: ImpactCategory,
        read_back: ImpactCategory,
        numbers: list[int],
    ) -> None:
        holder, owner = add(dataset, "supplement", EXTENSION), f'"{category.name}"'
        self._add_fields(holder, category, read_back, owner)
        factors = zip(numbers, category.factors, read_back.factors, strict=True)
        for number, factor, read_factor in factors:
            if text := self._encode_changes(factor, read_factor, owner):
                add(holder, "exchange", of=number).text = text
        methods = [m for m in self._collection.methods if m.name == category.method]
        self._close(holder, [replace(method, extras=()) for method in methods])

    def add_to_entry(self, entry: Element, record: R, read_back: R, owner: str) -> None:
        holder = add(entry, "supplement", EXTENSION)
        self._add_fields(holder, record, read_back, owner)
        self._close(holder, ())

    def compare(self, record: R, read_back: R, owner: str) -> dict[str, Any]:
        """Returns the values that `read_back` lacks, and notes those that other tools will miss."""
        kind = re.sub("(?<=.)(?=[A-Z])", " ", type(record).__name__).lower()
        values = {}
        for path, (value, read_value) in differences(record, read_back).items():
            if path not in self._elsewhere:
                values[path] = value
                if not _is_visible(path, value, read_value):
                    self._hidden[kind].add(path)
                    self._owners[kind][owner] = None
        return values

    def report(self) -> None:
        for kind, paths in self._hidden.items():
            names = sorted({".".join(path.split(".")[-2:]) for path in paths})
            what = (
                f"Other tools see these {kind} fields shortened, reworded or not at all, since "
                f"only Cradlegraph's supplement holds them: {', '.join(names)}."
            )
            for owner in self._owners[kind]:
                self._losses.add(what, owner)
        for parameter in self._unused.values():
            self._losses.add("Global parameters that no formula uses are left out.", parameter.name)
        for system in self._collection.quality_systems:
            self._losses.add("The definitions of data quality systems are left out.", system.name)

    def _referenced(self, process: Process) -> Iterable[Shared]:
        for kind, key in references(process):
            if kind is Technology and key in self._collection.technologies:
                yield self._collection.technologies[key]
            elif kind is Source and key in self._collection.sources:
                yield replace(self._collection.sources[key], extras=())
            elif kind is Actor and key in self._collection.actors:
                yield replace(self._collection.actors[key], extras=())

    def _add_fields(self, holder: Element, record: R, read_back: R, owner: str) -> None:
        if text := self._encode_changes(record, read_back, owner):
            add(holder, "fields").text = text

    def _encode_changes(self, record: Record, read_back: Record, owner: str) -> str:
        values = self.compare(record, read_back, owner)
        text = encode_changes(values, read_back) if values else ""
        while len(text) > _LONGEST:
            longest = max(values, key=lambda path: len(as_json(values[path])))
            self._losses.add(
                "Pictures and other fields of over two million characters are left out.",
                f"{longest} of {owner}",
            )
            del values[longest]
            text = encode_changes(values, read_back)
        return text

    def _close(self, holder: Element, records: Iterable[Shared]) -> None:
        for record in records:
            add(holder, TAGS[type(record)]).text = as_json(record)
        if not len(holder):
            etree.strip_elements(next(holder.iterancestors()), str(holder.tag))


def _without_extras(exchange: Exchange) -> Exchange:
    """Drops the extras, whose paths would mean nothing in a dataset of another format."""
    documentation = replace(exchange.documentation, extras=())
    return replace(exchange, flow=replace(exchange.flow, extras=()), documentation=documentation)
