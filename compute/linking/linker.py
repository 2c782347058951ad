"""Chooses the provider of every product input and the treatment of every waste."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from cradlegraph.graph_model.records.nomenclatures import (
    DEMANDING_ROLES,
    Direction,
    FlowKind,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.projections.subgraph import (
    Link,
    LinkRule,
    Product,
    Subgraph,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.reference.places import distance
from cradlegraph.graph_model.records.study.overrides import Pin
from .candidates import Candidate, Candidates, lowest_ranked, most_typical

# In turn, each keeps the candidates that rank lowest, given the place where one is wanted.
_NARROWING_RULES: tuple[tuple[LinkRule, Callable[[str, Candidate], Any]], ...] = (
    (LinkRule.REFERENCE_FLOW, lambda _, candidate: not candidate.product.is_reference),
    (LinkRule.LOCATION, lambda place, candidate: distance(place, candidate.process.location)),
    (LinkRule.UNIT_PROCESS, lambda _, candidate: candidate.process.type is not ProcessType.UNIT),
)


class Linker:
    """Links the processes of `databases[0]`, looking there first and then in each of the others."""

    def __init__(self, subgraph: Subgraph, databases: Sequence[str], pins: Sequence[Pin]) -> None:
        self._flows = flows = subgraph.flows
        self._rank = {name: rank for rank, name in enumerate(databases)}
        self._pins = {(pin.process, pin.flow): pin for pin in pins}
        self._ties: dict[tuple[int, ...], Candidate] = {}
        processes = [process for process in subgraph.processes if process.database in self._rank]
        self._outputs = {process.uid: process.products(frozenset()) for process in processes}
        self._demands: dict[str, list[SubgraphExchange]] = {}
        references = [
            product
            for process in processes
            for product in self._outputs[process.uid]
            if product.is_reference and not process.calculation_inputs.derived
        ]
        produced = {r.flow for r in references if not r.is_treatment}
        treated = {r.flow for r in references if r.is_treatment}
        self._wastes = {k for k in treated if k not in produced or flows[k].kind is FlowKind.WASTE}
        self._waste_names: dict[tuple[str, str], set[Hashable]] = defaultdict(set)
        for process in processes:
            for product in self._outputs[process.uid]:
                is_treated = product.flow in self._wastes and not process.calculation_inputs.average
                if is_treated and flows[product.flow].kind is FlowKind.WASTE:
                    self._waste_names[self._name_and_unit(product.flow)].add(process.id_space)
        self.candidates = Candidates(
            Candidate(process, product, flows[product.flow])
            for process in processes
            for product in self.products(process)
        )

    def products(self, process: SubgraphProcess) -> list[Product]:
        """Returns what it supplies, without the by-products that turn out to be wastes."""
        if self._rank[process.database]:
            return process.products()
        wastes = frozenset(e.position for e in self.demands(process) if e.role is Role.CO_PRODUCT)
        return process.products(wastes) if wastes else self._outputs[process.uid]

    def demands(self, process: SubgraphProcess) -> list[SubgraphExchange]:
        """Returns the exchanges that need a provider."""
        if process.uid not in self._demands:
            self._demands[process.uid] = [
                exchange
                for exchange in process.exchanges
                if exchange.role in DEMANDING_ROLES or self._is_waste_by_product(process, exchange)
            ]
        return self._demands[process.uid]

    def links(self, process: SubgraphProcess) -> list[Link]:
        links = (self._link(process, exchange) for exchange in self.demands(process))
        return [link for link in links if link]

    def alternatives(self, process: SubgraphProcess, exchange: SubgraphExchange) -> list[Candidate]:
        """Returns the candidates among which the link is a guess, the chosen one included.

        There are none where the data, a pin or a rule leaves one provider.
        """
        candidates = self._best(process, exchange)[0]
        return candidates if len(candidates) > 1 else []

    def pin(self, process: SubgraphProcess, exchange: SubgraphExchange) -> Pin | None:
        return self._pins.get((process.key, exchange.flow)) or self._pins.get(("", exchange.flow))

    def _is_waste_by_product(self, process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        """Whether a by-product is a waste, which in some formats only its treatment shows."""
        return (
            exchange.role is Role.CO_PRODUCT
            and (exchange.flow in self._wastes or self._is_waste_elsewhere(process, exchange))
            and (exchange.net_output > 0 or _is_switched_off(process, exchange))
            and not any(
                f.product == exchange.flow and f.fraction for f in process.allocation.factors
            )
        )

    def _is_waste_elsewhere(self, process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        sources = self._waste_names.get(self._name_and_unit(exchange.flow), set())
        return bool(sources - {process.id_space})

    def _name_and_unit(self, key: str) -> tuple[str, str]:
        return self._flows[key].name.casefold(), self._flows[key].reference_unit

    def _best(
        self, process: SubgraphProcess, exchange: SubgraphExchange
    ) -> tuple[list[Candidate], LinkRule, str]:
        pin = self.pin(process, exchange)
        # A roll-up or an average has the providers and the cut-offs of its members, and no others.
        if is_derived := bool(process.calculation_inputs.derived):
            pin = pin if pin and pin.process else None
        candidates = self.candidates.pinned(pin, self._flows[exchange.flow]) if pin else []
        if pin and not pin.process and any(c.process is process for c in candidates):
            pin, candidates = None, []  # A pin for everyone does not make a mix its own supplier.
        if candidates:
            rule, instead_of = LinkRule.PINNED, ""
        elif candidates := self._named(process, exchange):
            rule, instead_of = LinkRule.NAMED, ""
        elif not is_derived and (candidates := self._suitable(process, exchange)):
            rule, instead_of = LinkRule.ONLY_SUPPLIER, exchange.provider_id
        else:
            return [], LinkRule.AMBIGUOUS, ""
        if pin and rule is not LinkRule.PINNED:
            instead_of = f'the pinned "{pin.provider_name}"'
        candidates = self._nearest_database(candidates)
        place = exchange.location or process.location
        for narrowing, rank_of in _NARROWING_RULES:
            if len(candidates) > 1:
                candidates, rule = lowest_ranked(candidates, partial(rank_of, place)), narrowing
        return candidates, rule, instead_of

    def _link(self, process: SubgraphProcess, exchange: SubgraphExchange) -> Link | None:
        candidates, rule, instead_of = self._best(process, exchange)
        if not candidates:
            return None
        pin = rule is LinkRule.PINNED
        chosen = candidates[0] if len(candidates) == 1 else self._break_tie(process, candidates)
        return Link(
            exchange.position,
            chosen.process.uid,
            chosen.product.flow,
            chosen.sign(process, exchange, self._flows[exchange.flow]),
            LinkRule.AMBIGUOUS if len(candidates) > 1 else rule,
            len(candidates),
            instead_of or ("" if pin else _missed_place(process, exchange, chosen)),
            chosen.doubt(process, exchange, self._flows[exchange.flow]),
        )

    def _nearest_database(self, candidates: list[Candidate]) -> list[Candidate]:
        """Keeps those of the first database that has the flow as a reference, or else at all.

        A co-product must not displace a grid.
        """
        if len(candidates) < 2:
            return candidates
        references = [c for c in candidates if c.product.is_reference] or candidates
        nearest = min((c.process.database for c in references), key=self._rank.__getitem__)
        return [c for c in candidates if c.process.database == nearest]

    def _break_tie(self, process: SubgraphProcess, candidates: list[Candidate]) -> Candidate:
        # A process is the last choice as its own provider: it has just asked for one.
        others = [c for c in candidates if c.process is not process] or candidates
        tie = tuple(map(id, others))
        if tie not in self._ties:
            self._ties[tie] = most_typical(others)
        return self._ties[tie]

    def _named(self, process: SubgraphProcess, exchange: SubgraphExchange) -> list[Candidate]:
        flow = self._flows[exchange.flow]
        if exchange.provider_id:
            return self.candidates.of_provider(process, flow, exchange.provider_id)
        if not process.conventions.names_provider_by_number:
            return []
        numbered = self.candidates.of_provider(process, flow, exchange.id)
        if exchange.location:
            numbered = [c for c in numbered if c.is_at(exchange.location)]
        if numbered or not exchange.location:
            return numbered
        there = [c for c in self._suitable(process, exchange) if c.is_at(exchange.location)]
        is_infrastructure = exchange.is_infrastructure
        return lowest_ranked(there, lambda c: c.process.is_infrastructure != is_infrastructure)

    def _suitable(self, process: SubgraphProcess, exchange: SubgraphExchange) -> list[Candidate]:
        flow = self._flows[exchange.flow]
        same, namesakes = self.candidates.of_flow(flow), self.candidates.of_name(process, flow)
        candidates = [c for c in (*same, *namesakes) if c.suits(process, exchange)]
        # An average supplies only those who name it, or are pinned to it.
        candidates = [c for c in candidates if not c.process.calculation_inputs.average]
        # Making a roll-up must not change the chain that it stands for.
        if plain := [c for c in candidates if not c.process.calculation_inputs.roll_up]:
            candidates = plain
        elif not process.conventions.links_to_local_roll_ups:
            candidates = [c for c in candidates if c.process.database != process.database]
        # A market would otherwise supply itself, and make nothing.
        others = [c for c in candidates if c.process is not process or not _uses_up(c)]
        if others or exchange.role is not Role.DEMAND or exchange.provider_id:
            candidates = others
        if len(candidates) < 2:
            return candidates
        gives_away = exchange.net_output > 0 and exchange.role is not Role.AVOIDED
        nearest = self._nearest_database(list({id(c): c for c in candidates}.values()))
        return lowest_ranked(
            nearest, lambda c: (c.flow.key != flow.key, c.product.is_treatment != gives_away)
        )


def _missed_place(process: SubgraphProcess, exchange: SubgraphExchange, chosen: Candidate) -> str:
    """Returns the place that the exchange wants its provider in, if the provider is elsewhere."""
    if not exchange.location or not process.conventions.location_is_providers:
        return ""
    # Under the supplier's own flow number or id, the place only describes the flow.
    is_described = process.conventions.names_provider_by_number and (
        chosen.product.first.id == exchange.id or chosen.process.id == exchange.provider_id
    )
    return "" if is_described or chosen.is_at(exchange.location) else exchange.location


def _is_switched_off(process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
    """Whether it is an output of zero, to which a parameter may yet give an amount."""
    is_empty_output = exchange.amount == 0 and exchange.direction is Direction.OUTPUT
    return is_empty_output and exchange.position in dict(process.calculation_inputs.formulas)


def _uses_up(candidate: Candidate) -> bool:
    consumed = sum(
        abs(exchange.net_output)
        for exchange in candidate.process.exchanges
        if exchange.flow == candidate.product.flow and exchange.role in DEMANDING_ROLES
    )
    return consumed >= abs(candidate.product.net_output) * (1 - 1e-9)
