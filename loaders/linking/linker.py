"""Chooses the provider of every product input and the treatment of every waste."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from graph_model.records.nomenclatures import (
    DEMANDING_ROLES,
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from graph_model.records.offer import Offer
from graph_model.records.overrides import Pin
from graph_model.records.places import distance
from graph_model.records.subgraph import Entry, Link, LinkRule, Product, Subgraph, SubgraphProcess
from loaders.linking.offers import Offers, best
from loaders.linking.ties import most_typical


class Linker:
    """Links the processes of `databases[0]`, looking there first and then in each of the others."""

    def __init__(self, subgraph: Subgraph, databases: Sequence[str], pins: Sequence[Pin]) -> None:
        self._flows = subgraph.flows
        self._rank = {name: rank for rank, name in enumerate(databases)}
        self._pins = {(pin.process, pin.flow): pin for pin in pins}
        self._ties: dict[tuple[int, ...], Offer] = {}
        processes = [process for process in subgraph.processes if process.database in self._rank]
        self._outputs = {process.uid: process.products(frozenset()) for process in processes}
        self._demands: dict[str, list[Entry]] = {}
        references = [
            product
            for process in processes
            for product in self._outputs[process.uid]
            if product.is_reference and not process.particulars.derived
        ]
        made = {r.flow for r in references if not r.is_treatment}
        self._wastes = {
            r.flow
            for r in references
            if r.is_treatment and (r.flow not in made or self._flows[r.flow].kind is FlowKind.WASTE)
        }
        self._waste_names: dict[tuple[str, str], set[tuple[str, Format]]] = defaultdict(set)
        for process in processes:
            for product in self._outputs[process.uid]:
                if (
                    product.flow in self._wastes
                    and self._flows[product.flow].kind is FlowKind.WASTE
                    and not process.particulars.average
                ):
                    self._waste_names[self._name(product.flow)].add(
                        (process.database, process.format)
                    )
        self.offers = Offers(
            Offer(process, product, self._flows[product.flow])
            for process in processes
            for product in self.products(process)
        )

    def products(self, process: SubgraphProcess) -> list[Product]:
        if self._rank[process.database]:
            return process.products()
        wastes = frozenset(e.position for e in self.demands(process) if e.role is Role.CO_PRODUCT)
        return process.products(wastes) if wastes else self._outputs[process.uid]

    def demands(self, process: SubgraphProcess) -> list[Entry]:
        """The exchanges that need a provider."""
        if process.uid not in self._demands:
            self._demands[process.uid] = [
                entry
                for entry in process.entries
                if entry.role in DEMANDING_ROLES or self._is_waste_by_product(process, entry)
            ]
        return self._demands[process.uid]

    def links(self, process: SubgraphProcess) -> list[Link]:
        return [link for entry in self.demands(process) if (link := self._link(process, entry))]

    def pin(self, process: SubgraphProcess, entry: Entry) -> Pin | None:
        return self._pins.get((process.key, entry.flow)) or self._pins.get(("", entry.flow))

    def _is_waste_by_product(self, process: SubgraphProcess, entry: Entry) -> bool:
        """Some formats list a waste as a by-product. Only a treatment for it shows what it is."""
        return (
            entry.role is Role.CO_PRODUCT
            and (entry.flow in self._wastes or self._is_waste_elsewhere(process, entry))
            and (entry.net_output > 0 or _is_switched_off(process, entry))
            and not any(f.product == entry.flow and f.fraction for f in process.allocation.factors)
        )

    def _is_waste_elsewhere(self, process: SubgraphProcess, entry: Entry) -> bool:
        sources = self._waste_names.get(self._name(entry.flow), set())
        return bool(sources - {(process.database, process.format)})

    def _name(self, key: str) -> tuple[str, str]:
        return self._flows[key].name.casefold(), self._flows[key].reference_unit

    def _link(self, process: SubgraphProcess, entry: Entry) -> Link | None:
        pin = self.pin(process, entry)
        # A roll-up or an average has the providers and the cut-offs of its members, and no others.
        if is_derived := bool(process.particulars.derived):
            pin = pin if pin and pin.process else None
        offers = self.offers.pinned(pin, self._flows[entry.flow]) if pin else []
        if pin and not pin.process and any(offer.process is process for offer in offers):
            pin, offers = None, []  # A pin for everyone does not make a mix its own supplier.
        if offers:
            rule, instead_of = LinkRule.PINNED, ""
        elif offers := self._named(process, entry):
            rule, instead_of = LinkRule.NAMED, ""
        elif not is_derived and (offers := self._suitable(process, entry)):
            rule, instead_of = LinkRule.ONLY_SUPPLIER, entry.provider_id
        else:
            return None
        if pin and rule is not LinkRule.PINNED:
            instead_of = f'the pinned "{pin.provider_name}"'
        offers = self._nearest_database(offers)
        place = entry.location or process.location
        rules: list[tuple[LinkRule, Callable[[Offer], Any]]] = [
            (LinkRule.REFERENCE_FLOW, lambda o: not o.product.is_reference),
            (LinkRule.LOCATION, lambda o: distance(place, o.process.location)),
            (LinkRule.UNIT_PROCESS, lambda o: o.process.type is not ProcessType.UNIT),
        ]
        for narrowing, rank in rules:
            if len(offers) > 1:
                offers, rule = best(offers, rank), narrowing
        chosen = offers[0] if len(offers) == 1 else self._break_tie(process, offers)
        return Link(
            entry.position,
            chosen.process.uid,
            chosen.product.flow,
            chosen.sign(process, entry, self._flows[entry.flow]),
            LinkRule.AMBIGUOUS if len(offers) > 1 else rule,
            len(offers),
            instead_of or ("" if pin else _missed_place(process, entry, chosen)),
            chosen.doubt(process, entry, self._flows[entry.flow]),
        )

    def _nearest_database(self, offers: list[Offer]) -> list[Offer]:
        """The first that has the flow as a reference. A co-product must not displace a grid."""
        if len(offers) < 2:
            return offers
        first = min(
            offers, key=lambda o: (not o.product.is_reference, self._rank[o.process.database])
        )
        return [offer for offer in offers if offer.process.database == first.process.database]

    def _break_tie(self, process: SubgraphProcess, offers: list[Offer]) -> Offer:
        # A process is the last choice as its own provider: it has just asked for one.
        others = [offer for offer in offers if offer.process is not process] or offers
        tie = tuple(map(id, others))
        if tie not in self._ties:
            self._ties[tie] = others[most_typical([(o.process, o.product) for o in others])]
        return self._ties[tie]

    def _named(self, process: SubgraphProcess, entry: Entry) -> list[Offer]:
        flow = self._flows[entry.flow]
        if entry.provider_id:
            return self.offers.of_provider(process, flow, entry.provider_id)
        if process.format is not Format.ECOSPOLD1:
            return []
        # EcoSpold 1 names a provider by place, and sometimes by its number as well.
        numbered = self.offers.of_provider(process, flow, entry.id)
        if entry.location:
            numbered = [offer for offer in numbered if offer.is_at(entry.location)]
        if numbered or not entry.location:
            return numbered
        there = [offer for offer in self._suitable(process, entry) if offer.is_at(entry.location)]
        return best(there, lambda offer: offer.process.infrastructure != entry.infrastructure)

    def _suitable(self, process: SubgraphProcess, entry: Entry) -> list[Offer]:
        flow = self._flows[entry.flow]
        same, namesakes = self.offers.of_flow(flow), self.offers.of_name(process, flow)
        offers = [offer for offer in (*same, *namesakes) if offer.suits(process, entry)]
        # An average supplies only those who name it, or are pinned to it.
        offers = [offer for offer in offers if not offer.process.particulars.average]
        # Making a roll-up must not change the chain that it stands for.
        offers = [offer for offer in offers if not offer.process.particulars.roll_up] or [
            offer
            for offer in offers
            if offer.process.database != process.database or process.format is Format.SPREADSHEET
        ]
        # A market would otherwise supply itself, and make nothing.
        others = [offer for offer in offers if offer.process is not process or not _uses_up(offer)]
        if others or entry.role is not Role.DEMAND or entry.provider_id:
            offers = others
        if len(offers) < 2:
            return offers
        gives_away = entry.net_output > 0 and entry.role is not Role.AVOIDED
        return best(
            self._nearest_database(list({id(offer): offer for offer in offers}.values())),
            lambda offer: (
                offer.flow.key != flow.key,
                offer.product.is_treatment != gives_away,
            ),
        )


def _missed_place(process: SubgraphProcess, entry: Entry, chosen: Offer) -> str:
    """The place that the exchange asks its provider to be in, if the provider is elsewhere."""
    if not entry.location or process.format not in (Format.ECOSPOLD1, Format.SPREADSHEET):
        return ""
    # Under the supplier's own flow number or id, the place only describes the flow.
    is_described = process.format is Format.ECOSPOLD1 and (
        chosen.product.first.id == entry.id or chosen.process.id == entry.provider_id
    )
    return "" if is_described or chosen.is_at(entry.location) else entry.location


def _is_switched_off(process: SubgraphProcess, entry: Entry) -> bool:
    """A parameter may yet give it an amount."""
    is_empty_output = entry.amount == 0 and entry.direction is Direction.OUTPUT
    return is_empty_output and any(at == entry.position for at, _ in process.particulars.formulas)


def _uses_up(offer: Offer) -> bool:
    own_use = sum(
        abs(entry.net_output)
        for entry in offer.process.entries
        if entry.flow == offer.product.flow and entry.role in DEMANDING_ROLES
    )
    return own_use >= abs(offer.product.net_output) * (1 - 1e-9)
