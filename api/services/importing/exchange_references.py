"""Keeps a write from moving an exchange that a system or a scenario names by its position."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.study.choices import Choices
from cradlegraph.graph_model.records.study.contents import ProcessContents
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.view import View
from cradlegraph.graph_model.store.unversioned.scenarios import scenarios


@dataclass(frozen=True)
class _Naming:
    database: str
    by: str
    process: str
    position: int
    has_flow: bool = True  # If so, another flow in its place is refused when it is calculated.


def check_positions(revision: Revision, seen: View, brought: Container[str], done: str) -> None:
    """`brought` are the keys of the processes and systems in this write."""
    view, name = revision.view(), revision.database
    namings: dict[str, list[_Naming]] = {}
    for own in (revision, *revision.dependants):
        for naming in _namings(view, own.database, brought if own is revision else ()):
            namings.setdefault(naming.process.strip().casefold(), []).append(naming)
    for before, after, texts in derived_processes.replaced(view, revision) if namings else ():
        if found := [own for text in texts for own in namings.get(text.casefold(), ())]:
            old, new = (process for _, process in whole_processes(view, name, [before, after]))
            for naming in (own for own in found if _is_displaced(own, old, new)):
                is_open = seen.access(naming.database) >= Access.NUMBERS
                by = f'{naming.by} of "{naming.database}"' if is_open else "another database"
                raise ConflictError(
                    f"Nothing was {done}: the exchanges of "
                    f"{process_label(old.name, old.location, old.id)} have changed places, and "
                    f"{by} names the one at position {naming.position}. Keep their order, import "
                    "the product system with it, or first take that link or change away."
                )


def _namings(view: View, database: str, brought: Container[str]) -> Iterator[_Naming]:
    for scenario in scenarios(view, database) if view.exists(database) else ():
        yield from _in_choices(database, f'the scenario "{scenario.name}"', scenario.choices)
    for key, name, own in derived_processes.all_contents(view, database):
        if key not in brought:
            yield from _in_contents(database, f'"{name}"', own)


def _in_choices(database: str, by: str, choices: Choices) -> Iterator[_Naming]:
    for change in choices.amounts:
        if change.exchange is not None:
            yield _Naming(database, by, change.process, change.exchange)


def _in_contents(database: str, by: str, own: ProcessContents) -> Iterator[_Naming]:
    yield from _in_choices(database, by, own.roll_up.recipe.choices if own.roll_up else own.choices)
    for link in own.links:
        if link.exchange is not None:
            yield _Naming(database, by, link.consumer, link.exchange)
    if own.roll_up or own.follows_database:
        return
    for flow in own.flows:
        yield _Naming(database, by, flow.destination_process, flow.destination_exchange, False)
    if own.reference_exchange is not None and not own.reference_flows:
        yield _Naming(database, by, own.reference_process, own.reference_exchange, False)


def _is_displaced(naming: _Naming, old: Process, new: Process) -> bool:
    at = naming.position
    if at >= min(len(old.exchanges), len(new.exchanges)):
        return False
    before, after = old.exchanges[at], new.exchanges[at]
    if before.flow.key != after.flow.key:
        return not naming.has_flow
    # Some formats have no ids, and some number their exchanges afresh. An amount that merely
    # comes to equal another is no move.
    by_figures = all if len(old.exchanges) == len(new.exchanges) else any
    for mark, is_moved in ((_identity, any), (_figures, by_figures)):
        was, now = mark(before), mark(after)
        if was != now and is_moved(
            (was in map(mark, new.exchanges), now in map(mark, old.exchanges))
        ):
            return True
    return False


def _identity(exchange: Exchange) -> object:
    return exchange.flow.key, exchange.id


def _figures(exchange: Exchange) -> object:
    return exchange.flow.key, exchange.provider_id, exchange.amount, exchange.unit
