"""The ISO/TS 14048 documentation of processes, with all that it refers to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from textwrap import shorten
from typing import Generic, TypeVar

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.store.read.records import whole_processes
from ..core.lookup import Related, related_pages
from ..core.workspace import View
from .fields import Describer, Field, Value

C = TypeVar("C", Source, Actor)

_PARTS = {
    "description": "Process description",
    "modelling": "Modelling and validation",
    "administration": "Administrative information",
}
_LAST = {
    "allocation": "Allocation",
    "parameters": "Parameters",
    "declared_results": "Declared results",
    "extras": "Further fields of the source file",
}
_IN_THE_TABLE = ("flow", "direction", "role", "amount", "unit", "conversion", "documentation")
_OF_A_FLOW = ("name", "compartment", "direction", "has_derived_id")


@dataclass(frozen=True)
class ExchangeSheet:
    record: Exchange
    number: str  # its id, if that fits a column
    fields: tuple[Field, ...]


@dataclass(frozen=True)
class Sheet:
    uid: str
    record: Process
    parts: dict[str, tuple[Field, ...]]
    exchanges: list[ExchangeSheet]


@dataclass(frozen=True)
class Cited(Generic[C]):
    """A source or an actor, which is printed once however many processes name it."""

    number: int
    record: C
    fields: tuple[Field, ...]


class Documentation:
    def __init__(
        self, view: View, database: str, uids: Sequence[str], name_of: Callable[[str], str]
    ) -> None:
        self._name_of, self._plain = name_of, Describer({}, {})
        records = dict(whole_processes(view, database, uids))
        self.sources, sources = self._cited(view, database, uids, Related.SOURCES, Source)
        self.actors, actors = self._cited(view, database, uids, Related.ACTORS, Actor)
        self.sheets = [
            _sheet(uid, records[uid], Describer(sources[uid], actors[uid], name_of)) for uid in uids
        ]

    def _cited(
        self, view: View, database: str, uids: Sequence[str], relation: Related, kind: type[C]
    ) -> tuple[list[Cited[C]], dict[str, dict[str, Value]]]:
        """Numbers the cited records. Links go by process and id, since databases may
        share an id.
        """
        pages = related_pages(view, database, uids, relation, kind, None, None)
        records = dict.fromkeys(node.record for uid in uids for node in pages[uid].nodes)
        cited = {r: Cited(k, r, self._plain.fields(r)) for k, r in enumerate(records, 1)}
        links = {
            uid: {node.record.id: _link(cited[node.record]) for node in page.nodes}
            for uid, page in pages.items()
        }
        return list(cited.values()), links

    def flows(self) -> Iterator[tuple[Flow, tuple[Field, ...]]]:
        every = {e.flow for sheet in self.sheets for e in sheet.record.exchanges}
        for flow in sorted(every, key=lambda f: (f.name.casefold(), f.compartment, f.key)):
            repeated = ("unit",) if flow.unit == flow.reference_unit else ()
            yield flow, self._plain.fields(flow, (*_OF_A_FLOW, *repeated))


def _link(cited: Cited[C]) -> Value:
    record = cited.record
    if isinstance(record, Actor):
        return Value(record.name or record.organisation or record.id, f"#actor-{cited.number}")
    title = shorten(record.title or record.citation, 60, placeholder="…")
    return Value(f"[{cited.number}] {title}".strip(), f"#source-{cited.number}")


def _exchange(exchange: Exchange, describer: Describer) -> ExchangeSheet:
    number = exchange.id if len(exchange.id) <= 6 else ""
    fields = describer.fields(exchange, (*_IN_THE_TABLE, "id") if number else _IN_THE_TABLE)
    return ExchangeSheet(exchange, number, fields + describer.fields(exchange.documentation))


def _sheet(uid: str, process: Process, describer: Describer) -> Sheet:
    repeated = ("key",) if process.key == process.id else ()
    apart = ("name", "exchanges", *_PARTS, *_LAST, *repeated)
    parts = {"Identity": describer.fields(process, apart)}
    parts |= {title: describer.fields(getattr(process, name)) for name, title in _PARTS.items()}
    for name, title in _LAST.items():
        parts[title] = describer.fields(process, set(Process.__struct_fields__) - {name})
    exchanges = [_exchange(exchange, describer) for exchange in process.exchanges]
    return Sheet(
        uid, process, {title: fields for title, fields in parts.items() if fields}, exchanges
    )
