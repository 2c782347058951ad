"""Reads the extension in which Cradlegraph's exports carry what EcoSpold itself cannot."""

from collections.abc import Iterable, Mapping, Sequence

import msgspec
from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Allocation, Process
from cradlegraph.graph_model.records.record import R
from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.identifiers import EXTENSION
from cradlegraph.loaders.common.problem_log import with_examples
from cradlegraph.loaders.common.reading import Shared
from cradlegraph.loaders.formats.ecospold.changes import apply_changes
from cradlegraph.loaders.xml.document import Element, local_name
from cradlegraph.loaders.xml.node import Node

TAGS: dict[type[Shared], str] = {
    Source: "source",
    Actor: "actor",
    Technology: "technology",
    Parameter: "parameter",
    ImpactMethod: "method",
}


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
        process, exchanges=exchanges, allocation=Allocation(process.allocation.default, factors)
    )
