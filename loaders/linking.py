"""Chooses the provider of every product input and the treatment of every waste."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, Format, ProcessType, Role
from graph_model.records.places import distance, locate
from graph_model.records.subgraph import Entry, Link, LinkRule, Product, SubgraphProcess
from loaders.ties import most_typical


@dataclass(frozen=True, slots=True)
class Offer:
    process: SubgraphProcess
    product: Product


def _best(offers: list[Offer], rank: Callable[[Offer], Any]) -> list[Offer]:
    ranks = [rank(offer) for offer in offers]
    lowest = min(ranks)
    return [offer for offer, own in zip(offers, ranks, strict=True) if own == lowest]


def _same_place(one: str, other: str) -> bool:
    return bool(one and other) and locate(one).code == locate(other).code


def _is_at(offer: Offer, place: str) -> bool:
    return any(
        _same_place(place, p) for p in (offer.process.location, offer.product.first.location)
    )


class Linker:
    """Offers keep the order of the processes, so that no choice depends on the order of files."""

    def __init__(self, processes: list[SubgraphProcess]) -> None:
        self._treated = {
            product.flow
            for process in processes
            for product in process.products(frozenset())
            if product.is_treatment and product.is_reference
        }
        self._ties: dict[tuple[int, ...], Offer] = {}
        self._offers: dict[str, list[Offer]] = defaultdict(list)
        self._offers_by_id: dict[tuple[str, str], list[Offer]] = defaultdict(list)
        for process in processes:
            for product in self.products(process):
                offer = Offer(process, product)
                self._offers[product.flow].append(offer)
                self._offers_by_id[product.flow, process.id].append(offer)

    def products(self, process: SubgraphProcess) -> list[Product]:
        return process.products(frozenset(entry.position for entry in self.demands(process)))

    def demands(self, process: SubgraphProcess) -> list[Entry]:
        """The exchanges that need a provider."""
        return [
            entry
            for entry in process.entries
            if entry.role in DEMANDING_ROLES or self._is_waste_by_product(process, entry)
        ]

    def links(self, process: SubgraphProcess) -> list[Link]:
        return [link for entry in self.demands(process) if (link := self._link(process, entry))]

    def _is_waste_by_product(self, process: SubgraphProcess, entry: Entry) -> bool:
        """Some formats list a waste as a by-product. Only a treatment for it shows what it is."""
        return (
            entry.role is Role.CO_PRODUCT
            and entry.flow in self._treated
            and entry.net_output > 0
            and not any(f.product == entry.flow and f.fraction for f in process.allocation.factors)
        )

    def _link(self, process: SubgraphProcess, entry: Entry) -> Link | None:
        named = self._named(process, entry)
        offers = named or self._suitable(process, entry)
        if not offers:
            return None
        rule = LinkRule.NAMED if named else LinkRule.ONLY_SUPPLIER
        place = entry.location or process.location
        rules: list[tuple[LinkRule, Callable[[Offer], Any]]] = [
            (LinkRule.REFERENCE_FLOW, lambda o: not o.product.is_reference),
            (LinkRule.LOCATION, lambda o: distance(place, o.process.location)),
            (LinkRule.UNIT_PROCESS, lambda o: o.process.type is not ProcessType.UNIT),
        ]
        for narrowing, rank in rules:
            if len(offers) > 1:
                offers, rule = _best(offers, rank), narrowing
        chosen = offers[0] if len(offers) == 1 else self._break_tie(process, offers)
        instead_of = "" if named else entry.provider_id
        if not named and entry.location and process.format is Format.ECOSPOLD1:
            # Under the supplier's own flow number, the place only describes the flow.
            as_asked = _is_at(chosen, entry.location) or chosen.product.first.id == entry.id
            instead_of = "" if as_asked else entry.location
        return Link(
            entry.position,
            chosen.process.uid,
            chosen.product.flow,
            _sign(entry, chosen),
            LinkRule.AMBIGUOUS if len(offers) > 1 else rule,
            len(offers),
            instead_of,
        )

    def _break_tie(self, process: SubgraphProcess, offers: list[Offer]) -> Offer:
        # A process is the last choice as its own provider: it has just asked for one.
        others = [offer for offer in offers if offer.process is not process]
        tie = tuple(map(id, others))
        if tie not in self._ties:
            self._ties[tie] = others[most_typical([(o.process, o.product) for o in others])]
        return self._ties[tie]

    def _named(self, process: SubgraphProcess, entry: Entry) -> list[Offer]:
        if process.format is not Format.ECOSPOLD1:
            return self._offers_by_id.get((entry.flow, entry.provider_id), [])
        # EcoSpold 1 names a provider by place, and sometimes by its number as well.
        numbered = self._offers_by_id.get((entry.flow, entry.id), [])
        if entry.location:
            numbered = [offer for offer in numbered if _is_at(offer, entry.location)]
        if numbered or not entry.location:
            return numbered
        there = [o for o in self._suitable(process, entry) if _is_at(o, entry.location)]
        return there and _best(there, lambda o: o.process.infrastructure != entry.infrastructure)

    def _suitable(self, process: SubgraphProcess, entry: Entry) -> list[Offer]:
        offers = self._offers.get(entry.flow, [])
        if entry.role in (Role.WASTE, Role.CO_PRODUCT):
            offers = [offer for offer in offers if _treats(offer)]
        else:
            # A process that takes the flow in cannot deliver it. Its treatment can be avoided.
            wants = entry.role is Role.AVOIDED and entry.direction is Direction.INPUT
            offers = [o for o in offers if (o.product.first.direction is Direction.INPUT) == wants]
        # A market would otherwise supply itself, and make nothing.
        offers = [o for o in offers if o.process is not process or not _uses_up(o)] or [
            o for o in offers if entry.role is Role.DEMAND and not entry.provider_id
        ]
        if len(offers) < 2:
            return offers
        gives_away = entry.net_output > 0 and entry.role is not Role.AVOIDED
        return _best(offers, lambda offer: offer.product.is_treatment != gives_away)


def _treats(offer: Offer) -> bool:
    """Making the same material is no way of treating it, but EcoSpold 1 writes the two alike."""
    is_service = offer.product.is_reference and offer.process.format is Format.ECOSPOLD1
    return offer.product.is_treatment or is_service


def _uses_up(offer: Offer) -> bool:
    own_use = sum(
        abs(entry.net_output)
        for entry in offer.process.entries
        if entry.flow == offer.product.flow and entry.role in DEMANDING_ROLES
    )
    return own_use >= abs(offer.product.net_output) * (1 - 1e-9)


def _sign(entry: Entry, offer: Offer) -> int:
    """What turns the exchange's amount into a demand for the provider's product or treatment."""
    if entry.role in (Role.WASTE, Role.CO_PRODUCT):
        return 1
    sign = -1 if entry.role is Role.AVOIDED else 1
    # A treatment written as a negative output is bought with a negative input.
    return -sign if (offer.product.first.amount or 0) < 0 else sign
