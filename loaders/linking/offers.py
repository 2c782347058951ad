"""Who supplies or treats each flow, in a database and in its backgrounds."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.offer import Offer
from cradlegraph.graph_model.records.overrides import Pin
from cradlegraph.graph_model.records.subgraph import SubgraphProcess


def best(offers: list[Offer], rank: Callable[[Offer], Any]) -> list[Offer]:
    ranks = [rank(offer) for offer in offers]
    lowest = min(ranks, default=None)
    return [offer for offer, own in zip(offers, ranks, strict=True) if own == lowest]


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class Offers:
    """Keeps the order of the processes, so that no choice depends on the order of files."""

    def __init__(self, offers: Iterable[Offer]) -> None:
        self._by_flow: dict[str, list[Offer]] = defaultdict(list)
        self._by_name: dict[tuple[str, str], list[Offer]] = defaultdict(list)
        self._by_id: dict[str, list[Offer]] = defaultdict(list)
        self._by_key: dict[str, list[Offer]] = defaultdict(list)
        self._by_process_name: dict[str, list[Offer]] = defaultdict(list)
        for offer in offers:
            self._by_flow[offer.flow.key].append(offer)
            self._by_name[_plain(offer.flow.name), offer.flow.reference_unit].append(offer)
            self._by_id[offer.process.id].append(offer)
            self._by_key[offer.process.key].append(offer)
            self._by_process_name[_plain(offer.process.name)].append(offer)

    def of_flow(self, flow: Flow) -> list[Offer]:
        return self._by_flow.get(flow.key, [])

    def of_name(self, consumer: SubgraphProcess, flow: Flow) -> list[Offer]:
        namesakes = self._by_name.get((_plain(flow.name), flow.reference_unit), [])
        return [offer for offer in namesakes if offer.may_go_by_name(consumer)]

    def of_provider(self, consumer: SubgraphProcess, flow: Flow, provider: str) -> list[Offer]:
        own = self._by_id.get(provider, [])
        if consumer.format is Format.NATIVE:  # Ids may repeat, so we name providers by key.
            own = self._by_key.get(provider, own)
        is_typed = consumer.format is Format.SPREADSHEET
        if is_typed:
            own = (
                own
                or self._by_id.get(provider.lower())
                or self._by_process_name.get(_plain(provider), [])
            )
        if same := [offer for offer in own if offer.flow.key == flow.key]:
            return same
        own = [offer for offer in own if offer.flow.reference_unit == flow.reference_unit]
        named = [o for o in own if _plain(o.flow.name) == _plain(flow.name)]
        if is_typed:  # Whoever types a provider may call its product what they like.
            return named or [offer for offer in own if offer.product.is_reference]
        return [offer for offer in named if offer.may_go_by_name(consumer)]

    def pinned(self, pin: Pin, flow: Flow) -> list[Offer]:
        exact = [o for o in self._by_flow.get(pin.product, []) if o.process.key == pin.provider]
        if exact:
            return exact
        products = self._by_name.get((_plain(pin.product_name), flow.reference_unit), [])
        return [offer for offer in products if offer.process.key == pin.provider] or [
            offer
            for offer in products
            if _plain(offer.process.name) == _plain(pin.provider_name)
            and offer.process.location == pin.provider_location
        ]
