"""Listing the links that need a look, and choosing their providers by hand."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path

from msgspec.structs import replace

from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import find_one, find_with_backgrounds
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.linking.relink import (
    RelinkReport,
    link,
    link_report,
    relink_dependants,
)
from cradlegraph.compute.columns import names
from cradlegraph.graph_model.errors import AmbiguousError, InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import LinkRule, Subgraph, SubgraphProcess
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.overrides import Pin
from cradlegraph.graph_model.store.overrides import overrides, set_overrides
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.wording import listed
from cradlegraph.loaders.override_tables import PinRequest, blamed_on, read_pins
from cradlegraph.loaders.tables.csv_writer import write_csv

__all__ = ["PinRequest"]


class LinkState(StrEnum):
    """Why an exchange is listed."""

    AMBIGUOUS = "ambiguous"
    CUT_OFF = "cut_off"
    PINNED = "pinned"


class ListedLink(Record, frozen=True):
    """An exchange whose provider was picked from a tie, is missing, or was pinned."""

    state: LinkState
    """Which of the three."""
    process: ProcessReference
    """The process that has the exchange."""
    exchange: int
    """The exchange's position."""
    flow_id: str
    """The flow's id."""
    flow: str
    """The flow's name."""
    amount: float | None
    """The amount, as the source gave it."""
    unit: str
    """Its unit."""
    provider: ProcessReference | None
    """Its provider now."""
    candidates: int
    """How many providers were equally good."""


def list_links(view: View, database: str, states: Sequence[LinkState]) -> list[ListedLink]:
    subgraph = extraction.technosphere(view, database)
    return [found for found in _listed(subgraph, database) if found.state in states]


def _listed(subgraph: Subgraph, database: str) -> Iterator[ListedLink]:
    by_uid = {process.uid: process for process in subgraph.processes}
    states = {LinkRule.AMBIGUOUS: LinkState.AMBIGUOUS, LinkRule.PINNED: LinkState.PINNED}
    for process in (process for process in subgraph.processes if process.database == database):
        links = {own.exchange: own for own in process.links}
        for exchange in process.exchanges:
            own, flow = links.get(exchange.position), subgraph.flows[exchange.flow]
            unlinked = LinkState.CUT_OFF if exchange.role in DEMANDING_ROLES else None
            if state := states.get(own.rule) if own else unlinked:
                yield ListedLink(
                    state,
                    ProcessReference.to(process),
                    exchange.position,
                    flow.id,
                    flow.name,
                    exchange.amount,
                    exchange.unit,
                    ProcessReference.to(by_uid[own.provider]) if own else None,
                    own.candidates if own else 0,
                )


def write_links_table(path: Path, links: list[ListedLink]) -> None:
    """A table that `pin_table` reads back, once its `provider` column is filled in."""
    header = "state process process_name location flow flow_name amount unit now provider"
    rows = (
        [
            *(row.state, row.process.key, row.process.name, row.process.location),
            *(row.flow_id, row.flow, row.amount, row.unit),
            *(row.provider.label if row.provider else "", ""),
        ]
        for row in links
    )
    write_csv(path, header.split(), rows)


def pin_table(
    workspace: Workspace, database: str | None, path: Path, reason: str = ""
) -> RelinkReport:
    return _pin(workspace, database, read_pins(path), reason)


def pin_provider(
    workspace: Workspace, database: str | None, request: PinRequest, reason: str = ""
) -> RelinkReport:
    return _pin(workspace, database, [("", request)], reason)


def _pin(
    workspace: Workspace, database: str | None, requests: list[tuple[str, PinRequest]], reason: str
) -> RelinkReport:
    name, progress = choose_database(workspace.view(), database).name, workspace.progress
    reason = reason.strip() or "Chose providers by hand"
    with workspace.writing(name, relinking=(), reason=reason) as revision:
        view = workspace.view()
        choose_database(view, name)
        decided = overrides(view, name)
        pins = _Pins(view, name, decided.pins)
        for place, request in requests:
            with blamed_on(place):
                pins.apply(request)
        chosen = tuple(pins.by_exchange.values())
        if chosen != decided.pins:
            set_overrides(revision, replace(decided, pins=chosen))
        report = link_report(revision, link(revision, progress, pins=chosen))
        relink_dependants(revision, progress)
        revision.publish()
    return report


class _Pins:
    def __init__(self, view: View, database: str, pins: Sequence[Pin]) -> None:
        self._view, self._database = view, database
        self._subgraph = extraction.technosphere(view, database)
        self._processes = {process.uid: process for process in self._subgraph.processes}
        self._set_now: dict[tuple[str, str], Pin] = {}
        self.by_exchange = {(pin.process, pin.flow): pin for pin in pins}

    def apply(self, request: PinRequest) -> None:
        consumer = None
        if request.process:
            consumer = self._processes[
                find_one(self._view, self._database, Process, request.process).uid
            ]
        flow = self._flow(request.flow, consumer)
        exchange = (consumer.key if consumer else "", flow.key)
        if not request.provider:
            if not self.by_exchange.pop(exchange, None):
                raise NotFoundError(
                    f'"{flow.name}" has no such pin. `cradlegraph links` lists them.'
                )
            return
        provider = self._provider(request.provider, request.product or flow.name)
        product = self._product(provider, request.product, flow)
        about = (provider.key, provider.name, provider.location, product.key, product.name)
        pin = Pin(*exchange, *about)
        if self._set_now.setdefault(exchange, pin) != pin:
            raise InvalidRequestError(
                f'An earlier row gives "{flow.name}" another provider. Keep one.'
            )
        self.by_exchange[exchange] = pin

    def _flow(self, text: str, consumer: SubgraphProcess | None) -> Flow:
        own = (p for p in self._processes.values() if p.database == self._database)
        wanted = {
            exchange.flow
            for process in ([consumer] if consumer else own)
            for linked in [{own_link.exchange for own_link in process.links}]
            for exchange in process.exchanges
            if exchange.role in DEMANDING_ROLES or exchange.position in linked
        }
        flows = [flow for key in sorted(wanted) if names(text, flow := self._subgraph.flows[key])]
        if len(flows) > 1:
            keys = listed([flow.key for flow in flows], 10)
            raise AmbiguousError(f'"{text}" fits several flows. Name one of {keys}.')
        if not flows:
            where = consumer.label if consumer else f'"{self._database}"'
            raise NotFoundError(f'{where} has no input or waste "{text}". Check the name or id.')
        return flows[0]

    def _provider(self, text: str, product: str) -> SubgraphProcess:
        return self._processes[find_with_backgrounds(self._view, self._database, text, product).uid]

    def _product(self, provider: SubgraphProcess, text: str, flow: Flow) -> Flow:
        offered = [self._subgraph.flows[product.flow] for product in provider.products()]
        fitting = [
            own
            for own in offered
            if names(text or flow.name, own) or (not text and own.key == flow.key)
        ]
        fitting = fitting or ([] if text else offered[:1])
        if not fitting:
            supplies = listed([f'"{own.name}"' for own in offered], 10) or "nothing"
            raise NotFoundError(
                f'{provider.label} has no product "{text}". It supplies {supplies}.'
            )
        if same_unit := [own for own in fitting if own.reference_unit == flow.reference_unit]:
            return same_unit[0]
        raise InvalidRequestError(
            f'"{flow.name}" is in {flow.reference_unit}, but {provider.label} supplies '
            f'"{fitting[0].name}" in {fitting[0].reference_unit}. Choose another product.'
        )
