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
from cradlegraph.loaders.exporting.collection import Collection, Losses, label_of
from cradlegraph.loaders.exporting.references import used_parameters
from cradlegraph.loaders.formats.ecospold.changes import differences, encoded
from cradlegraph.loaders.formats.ecospold.elements import add
from cradlegraph.loaders.formats.ecospold.supplement import TAGS, rearranged, references
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.writing import as_json

# XML parsers refuse a text of ten million bytes.
_LONGEST = 2_000_000
# The standard elements say these in another way, or the writers report them one by one.
_SAID_OTHERWISE = {
    *("key", "allocation", "description.quantitative_reference", "role", "direction", "amount"),
    *("unit", "conversion", "reference_unit", "uncertainty", "provider_id", "value", "kind"),
    *("has_derived_id", "id", "administration.publication_id", "documentation.production_volume"),
}


def _is_visible(path: str, wanted: Any, found: Any) -> bool:
    """Whether the standard elements say at least as much as the record."""
    if wanted in (None, "", ()) or (
        path != "flow.id" and path.removeprefix("flow.") in _SAID_OTHERWISE
    ):
        return True
    if isinstance(wanted, str):
        return wanted.strip() in (found or "")
    if isinstance(wanted, tuple) and isinstance(wanted[0], str) and not path.endswith("_ids"):
        return set(wanted) <= set(found)
    if isinstance(wanted, tuple):
        return len(wanted) <= len(found)
    if isinstance(wanted, Pedigree) and found:
        return bool(wanted.scores == found.scores[: len(wanted.scores)])
    return wanted is False and not found


class Supplements:
    """`elsewhere` has the fields that the supplements of a process need not hold."""

    def __init__(
        self, collection: Collection, losses: Losses, elsewhere: Container[str] = ()
    ) -> None:
        self._collection, self._losses, self._elsewhere = collection, losses, elsewhere
        self._globals = {parameter.key: parameter for parameter in collection.parameters}
        self._unused = dict(self._globals)
        self._hidden: dict[str, set[str]] = defaultdict(set)
        self._owners: dict[str, dict[str, None]] = defaultdict(dict)

    def global_parameters(self, process: Process) -> list[Parameter]:
        """Those of the database that its formulas use, directly or through one another."""
        formulas = [exchange.documentation.formula for exchange in process.exchanges]
        formulas += [parameter.formula for parameter in process.parameters]
        formulas += [factor.formula for factor in process.allocation.factors]
        return used_parameters(formulas, self._globals, {p.key for p in process.parameters})

    def add_to_process(
        self,
        dataset: Element,
        process: Process,
        read: Process,
        beside: Sequence[Shared],
        positions: Mapping[str, int],
    ) -> None:
        """`positions` tells which of the process's exchanges each written id stands for."""
        holder, owner = add(dataset, "supplement", EXTENSION), label_of(process)
        moves = {i: positions[e.id] for i, e in enumerate(read.exchanges) if e.id in positions}
        is_in_order = list(moves.values()) == list(range(len(process.exchanges)))
        self._add_fields(holder, process, rearranged(read, process.exchanges, moves), owner)
        for exchange in read.exchanges:
            if (position := positions.get(exchange.id)) is None:
                add(holder, "placeholder", of=exchange.id)
                continue
            text = self._changes(process.exchanges[position], exchange, owner)
            if text or not is_in_order:
                place = None if is_in_order else position
                add(holder, "exchange", of=exchange.id, position=place).text = text or None
        for position in sorted(set(range(len(process.exchanges))) - set(moves.values())):
            omitted = _without_extras(process.exchanges[position])
            add(holder, "omitted", position=position).text = as_json(omitted)
        parameters = self.global_parameters(process)
        for parameter in parameters:
            self._unused.pop(parameter.key, None)
        named = [record for record in self._named(process) if record not in beside]
        self._close(holder, [*named, *parameters])

    def add_to_category(
        self, dataset: Element, category: ImpactCategory, read: ImpactCategory, numbers: list[int]
    ) -> None:
        holder, owner = add(dataset, "supplement", EXTENSION), f'"{category.name}"'
        self._add_fields(holder, category, read, owner)
        for number, factor, found in zip(numbers, category.factors, read.factors, strict=True):
            if text := self._changes(factor, found, owner):
                add(holder, "exchange", of=number).text = text
        methods = [m for m in self._collection.methods if m.name == category.method]
        self._close(holder, [replace(method, extras=()) for method in methods])

    def add_to_entry(self, entry: Element, record: R, read: R, owner: str) -> None:
        holder = add(entry, "supplement", EXTENSION)
        self._add_fields(holder, record, read, owner)
        self._close(holder, ())

    def compare(self, record: R, read: R, owner: str) -> dict[str, Any]:
        """The values that the reading lacks. Notes those that other tools will miss."""
        kind = re.sub("(?<=.)(?=[A-Z])", " ", type(record).__name__).lower()
        values = {}
        for path, (wanted, found) in differences(record, read).items():
            if path not in self._elsewhere:
                values[path] = wanted
                if not _is_visible(path, wanted, found):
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

    def _named(self, process: Process) -> Iterable[Shared]:
        for kind, key in references(process):
            if kind is Technology and key in self._collection.technologies:
                yield self._collection.technologies[key]
            elif kind is Source and key in self._collection.sources:
                yield replace(self._collection.sources[key], extras=())
            elif kind is Actor and key in self._collection.actors:
                yield replace(self._collection.actors[key], extras=())

    def _add_fields(self, holder: Element, record: R, read: R, owner: str) -> None:
        if text := self._changes(record, read, owner):
            add(holder, "fields").text = text

    def _changes(self, record: Record, read: Record, owner: str) -> str:
        values = self.compare(record, read, owner)
        text = encoded(values, read) if values else ""
        while len(text) > _LONGEST:
            longest = max(values, key=lambda path: len(as_json(values[path])))
            self._losses.add(
                "Pictures and other fields of over two million characters are left out.",
                f"{longest} of {owner}",
            )
            del values[longest]
            text = encoded(values, read)
        return text

    def _close(self, holder: Element, records: Iterable[Shared]) -> None:
        for record in records:
            add(holder, TAGS[type(record)]).text = as_json(record)
        if not len(holder):
            etree.strip_elements(next(holder.iterancestors()), str(holder.tag))


def _without_extras(exchange: Exchange) -> Exchange:
    """Their paths would mean nothing in a dataset of another format."""
    about = replace(exchange.documentation, extras=())
    return replace(exchange, flow=replace(exchange.flow, extras=()), documentation=about)
