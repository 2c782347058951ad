"""Finds the exchanges that systems and scenarios name by position, and tells if one has moved."""

from collections.abc import Iterator
from dataclasses import dataclass

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.choices import Choices
from cradlegraph.graph_model.records.study.contents import ProcessContents


@dataclass(frozen=True)
class ExchangeReference:
    process: str
    position: int
    has_flow: bool = True  # if so, another flow in its place is refused when it is calculated


def references_in_choices(choices: Choices) -> Iterator[ExchangeReference]:
    for change in choices.amounts:
        if change.exchange is not None:
            yield ExchangeReference(change.process, change.exchange)


def references_in_contents(contents: ProcessContents) -> Iterator[ExchangeReference]:
    yield from references_in_choices(
        contents.roll_up.recipe.choices if contents.roll_up else contents.choices
    )
    for link in contents.links:
        if link.exchange is not None:
            yield ExchangeReference(link.consumer, link.exchange)
    if contents.roll_up or contents.follows_database:
        return
    for flow in contents.flows:
        yield ExchangeReference(flow.destination_process, flow.destination_exchange, False)
    if contents.reference_exchange is not None and not contents.reference_flows:
        yield ExchangeReference(contents.reference_process, contents.reference_exchange, False)


def is_displaced(reference: ExchangeReference, old: Process, new: Process) -> bool:
    """Whether the position now holds another exchange, in a way that would go unnoticed."""
    at = reference.position
    if at >= min(len(old.exchanges), len(new.exchanges)):
        return False
    before, after = old.exchanges[at], new.exchanges[at]
    if before.flow.key != after.flow.key:
        return not reference.has_flow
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
