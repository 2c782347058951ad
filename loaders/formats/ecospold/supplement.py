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
from cradlegraph.loaders.formats.ecospold.changes import applied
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
    """Takes itself out of a dataset or master data entry, before the rest of that is read."""

    def __init__(self, owner: Node) -> None:
        self._log = owner.log
        self._parts: dict[str, list[Element]] = {}
        self._stale: list[str] = []
        self._damaged: list[str] = []
        found = owner.peek_elements("supplement")
        if [element.tag for element in found] == [f"{{{EXTENSION}}}supplement"]:
            owner.discard_children("supplement")
            for part in found[0]:
                self._parts.setdefault(local_name(part), []).append(part)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def record(self, read: R) -> R:
        for part in self._parts.get("fields", ()):
            read = self._changed(part, read, "")
        self._report()
        return read

    def process(self, read: Process, beside: Sequence[Shared]) -> tuple[Process, list[Shared]]:
        """The process as it was exported, and the shared records that it refers to."""
        if not self:
            return read, list(beside)
        process = self.record(self._with_exchanges(read))
        carried = self.shared()
        wanted = set(references(process)) - {(type(record), record.key) for record in carried}
        return process, carried + [r for r in beside if (type(r), r.key) in wanted]

    def category(self, read: ImpactCategory, numbers: Sequence[str]) -> ImpactCategory:
        lines = self._lines()
        factors = tuple(
            self._changed(lines[number], factor, factor.name) if number in lines else factor
            for number, factor in zip(numbers, read.factors, strict=True)
        )
        return self.record(replace(read, factors=factors))

    def shared(self) -> list[Shared]:
        found = [record for kind, tag in TAGS.items() for _, record in self._whole(tag, kind)]
        self._report()
        return found

    def _lines(self) -> dict[str, Element]:
        return {part.get("of", ""): part for part in self._parts.get("exchange", ())}

    def _with_exchanges(self, read: Process) -> Process:
        lines = self._lines()
        fillers = {part.get("of") for part in self._parts.get("placeholder", ())}
        placed: list[tuple[int | None, int | None, Exchange]] = []
        for index, exchange in enumerate(read.exchanges):
            if (part := lines.get(exchange.id)) is not None:
                placed.append((_position(part), index, self._exchange(part, exchange)))
            elif exchange.amount or exchange.id not in fillers:
                placed.append((None, index, exchange))
        for part, exchange in self._whole("omitted", Exchange):
            if self._is_sound(exchange):
                placed.append((_position(part), None, exchange))
        placed.sort(key=lambda entry: (entry[0] is None, entry[0] or 0))
        moves = {old: new for new, (_, old, _) in enumerate(placed) if old is not None}
        return rearranged(read, tuple(exchange for _, _, exchange in placed), moves)

    def _exchange(self, part: Element, read: Exchange) -> Exchange:
        exchange = self._changed(part, read, read.flow.name)
        if not self._is_sound(exchange):
            return read
        about = exchange.documentation
        if exchange.flow is read.flow or not about.extras:
            return exchange
        # The stand-ins for one flow may contradict each other, but the flow itself does not.
        extras = tuple(extra for extra in about.extras if not extra.path.startswith("flow/"))
        return replace(exchange, documentation=replace(about, extras=extras))

    def _is_sound(self, exchange: Exchange) -> bool:
        unit = parse_unit(exchange.unit)
        if (unit.reference, unit.conversion) != (exchange.flow.reference_unit, exchange.conversion):
            self._stale.append(f'all of "{exchange.flow.name}", for its unit')
            return False
        return True

    def _changed(self, part: Element, read: R, name: str) -> R:
        if not part.text:
            return read
        try:
            record, stale = applied(part.text, read)
        except msgspec.DecodeError as error:
            self._damaged.append(f"line {part.sourceline} ({error})")
            return read
        if stale:
            self._stale.append(", ".join(stale) + (name and f' of "{name}"'))
        return record

    def _whole(self, tag: str, kind: type[R]) -> Iterable[tuple[Element, R]]:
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
    """The kind and key of each source, actor and technology that it names."""
    named: list[tuple[type, str]] = [(Source, id) for id in process.cited_sources()]
    named += [(Actor, id) for _, id in process.credited_actors()]
    named += [(Technology, technology_key(name)) for name in process.technology_names]
    return list(dict.fromkeys(named))


def rearranged(read: Process, exchanges: tuple[Exchange, ...], moves: Mapping[int, int]) -> Process:
    """With other exchanges, to which its allocation follows. `moves` has their new positions."""
    keys = {read.exchanges[old].flow.key: exchanges[new].flow.key for old, new in moves.items()}
    factors = tuple(
        replace(
            factor,
            product=keys.get(factor.product, factor.product),
            exchanges=tuple(sorted(moves[old] for old in factor.exchanges)),
        )
        for factor in read.allocation.factors
    )
    return replace(
        read, exchanges=exchanges, allocation=Allocation(read.allocation.default, factors)
    )
