"""Who supplies or treats each flow, in a database and in its backgrounds."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from graph_model.records.overrides import Pin
from graph_model.records.places import locate
from graph_model.records.subgraph import Entry, Product, SubgraphProcess


@dataclass(frozen=True, slots=True)
class Offer:
    process: SubgraphProcess
    product: Product
    flow: Flow

    def is_at(self, place: str) -> bool:
        places = filter(None, (self.process.location, self.product.first.location))
        return any(locate(place).code == locate(own).code for own in places)

    @property
    def is_service(self) -> bool:
        """EcoSpold 1 writes a treatment just as it writes a product."""
        return self.product.is_reference and self.process.format is Format.ECOSPOLD1

    def suits(self, consumer: SubgraphProcess, entry: Entry) -> bool:
        if _needs_treatment(entry):
            # Making the same material is no way of treating it.
            return self.product.is_treatment or self.is_service
        if self.product.first.direction is Direction.OUTPUT:
            return True
        # A process that takes the flow in cannot deliver it. But EcoSpold buys treatment as input.
        buys_treatments = consumer.format in (Format.ECOSPOLD1, Format.ECOSPOLD2)
        return buys_treatments and self.flow.kind is FlowKind.WASTE

    def sign(self, consumer: SubgraphProcess, entry: Entry, flow: Flow) -> int:
        """What turns the exchange's amount into a demand for this product or treatment."""
        if entry.role in (Role.WASTE, Role.CO_PRODUCT):
            return 1
        sign = -1 if entry.role is Role.AVOIDED else 1
        if consumer.format is Format.ECOSPOLD2:
            # There a treatment is bought with a negative input.
            is_waste = self._treats(flow) and (self.product.is_treatment or entry.net_output > 0)
            return -sign if is_waste else sign
        if consumer.format is self.process.format and (self.product.first.amount or 0) < 0:
            return -sign
        if consumer.format is Format.SPREADSHEET and self._treats(flow) and sign > 0:
            # People who are used to ecoinvent type a waste as a negative input, and mean a burden.
            return -1 if (entry.amount or 0) < 0 else 1
        return sign

    def doubt(self, consumer: SubgraphProcess, entry: Entry, flow: Flow) -> str:
        """How the link was read, if the data leaves open whether a waste is meant."""
        is_foreign = _may_go_by_name(consumer, self)
        if _needs_treatment(entry):
            treats = self.product.is_treatment or self.flow.kind is FlowKind.WASTE
            if not treats and (is_foreign or not self.is_service):
                return "as a treatment, although that process seems to make it"
        elif entry.role is Role.DEMAND and self._treats(flow):
            if consumer.format is Format.SPREADSHEET:
                return "as a waste to be treated, although it is typed as an input"
        elif self.is_service and entry.role is Role.DEMAND and entry.net_output > 0:
            signs_waste = consumer.format in (Format.ECOSPOLD2, Format.SPREADSHEET)
            if signs_waste:
                return "as a credit, although a negative input may also mean a waste"
        return ""

    def _treats(self, flow: Flow) -> bool:
        is_waste = FlowKind.WASTE in (flow.kind, self.flow.kind)
        return self.product.is_treatment or (self.is_service and is_waste)


def _needs_treatment(entry: Entry) -> bool:
    is_avoided_waste = entry.role is Role.AVOIDED and entry.direction is Direction.INPUT
    return is_avoided_waste or entry.role in (Role.WASTE, Role.CO_PRODUCT)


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
        self._by_process_name: dict[str, list[Offer]] = defaultdict(list)
        for offer in offers:
            self._by_flow[offer.flow.key].append(offer)
            self._by_name[_plain(offer.flow.name), offer.flow.reference_unit].append(offer)
            self._by_id[offer.process.id].append(offer)
            self._by_process_name[_plain(offer.process.name)].append(offer)

    def of_flow(self, flow: Flow) -> list[Offer]:
        return self._by_flow.get(flow.key, [])

    def of_name(self, consumer: SubgraphProcess, flow: Flow) -> list[Offer]:
        namesakes = self._by_name.get((_plain(flow.name), flow.reference_unit), [])
        return [offer for offer in namesakes if _may_go_by_name(consumer, offer)]

    def of_provider(self, consumer: SubgraphProcess, flow: Flow, provider: str) -> list[Offer]:
        own = self._by_id.get(provider, [])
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
        return [offer for offer in named if _may_go_by_name(consumer, offer)]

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


def _may_go_by_name(consumer: SubgraphProcess, offer: Offer) -> bool:
    """Within one source, two ids are two flows on purpose."""
    return (offer.process.database, offer.process.format) != (consumer.database, consumer.format)
