"""The possible providers of an exchange: how they are found, signed and chosen among."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, FlowKind, Role
from cradlegraph.graph_model.records.projections.subgraph import (
    Product,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.places import locate
from cradlegraph.graph_model.records.study.overrides import Pin
from cradlegraph.graph_model.wording import fold

# SimaPro adds the place and the activity to a product: "Cement {CH}| market for | Cut-off, U".
_LIBRARY_NAME = re.compile(r"([^{|]+)\{[^{}]+\} ?\|")


@dataclass(frozen=True, slots=True)
class Candidate:
    """One product of one process, as a possible provider."""

    process: SubgraphProcess
    product: Product
    flow: Flow

    def is_at(self, place: str) -> bool:
        places = filter(None, (self.process.location, self.product.first.location))
        return any(locate(place).code == locate(location).code for location in places)

    @property
    def is_service(self) -> bool:
        """Whether it may be a treatment although it is written like a product."""
        return self.product.is_reference and self.process.conventions.writes_treatment_as_product

    def suits(self, consumer: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        """Whether it may be linked to an exchange that does not name it."""
        if _needs_treatment(exchange):
            # Making the same material is no way of treating it.
            return self.product.is_treatment or self.is_service
        if self.product.first.direction is Direction.OUTPUT:
            return True
        # A process that takes the flow in cannot deliver it, but it can treat it.
        return consumer.conventions.buys_treatment_as_input and self.flow.kind is FlowKind.WASTE

    def serves(self, consumer: SubgraphProcess, exchange: SubgraphExchange, flow: Flow) -> bool:
        """Whether both mean a product or both a waste, as far as their conventions tell."""
        is_given_off = exchange.role is Role.DEMAND and exchange.net_output > 0
        if self.product.is_treatment:
            as_service = consumer.conventions.writes_treatment_as_product or (
                consumer.conventions.ignores_sign_of_waste_input and flow.kind is FlowKind.WASTE
            )
            return _needs_treatment(exchange) or is_given_off or as_service
        is_waste = _needs_treatment(exchange) or (is_given_off and flow.kind is FlowKind.WASTE)
        return self.is_service or not is_waste

    def sign(self, consumer: SubgraphProcess, exchange: SubgraphExchange, flow: Flow) -> int:
        """Returns the factor that turns the exchange's amount into a demand for this."""
        if exchange.role in (Role.WASTE, Role.CO_PRODUCT):
            return 1
        sign = -1 if exchange.role is Role.AVOIDED else 1
        conventions = consumer.conventions
        if conventions.buys_treatment_as_negative_input:
            is_waste = self._treats(flow) and (self.product.is_treatment or exchange.net_output > 0)
            return -sign if is_waste else sign
        if (self.product.first.amount or 0) < 0 and consumer.shares_signs_with(self.process):
            return -sign
        if conventions.ignores_sign_of_waste_input and self._treats(flow) and sign > 0:
            # People who are used to ecoinvent type a waste as a negative input, and mean a burden.
            return -1 if (exchange.amount or 0) < 0 else 1
        return sign

    def doubt(self, consumer: SubgraphProcess, exchange: SubgraphExchange, flow: Flow) -> str:
        """Returns how the link was read, if the data leaves open whether a waste is meant."""
        if _needs_treatment(exchange):
            treats = self.product.is_treatment or self.flow.kind is FlowKind.WASTE
            if not (treats or (self.is_service and self.process.id_space == consumer.id_space)):
                return "as a treatment, although that process seems to make it"
        elif exchange.role is Role.DEMAND and self._treats(flow):
            if consumer.conventions.ignores_sign_of_waste_input:
                return "as a waste to be treated, although it is typed as an input"
        elif exchange.role is Role.DEMAND and exchange.net_output > 0 and self.is_service:
            signs = consumer.conventions
            if signs.buys_treatment_as_negative_input or signs.ignores_sign_of_waste_input:
                return "as a credit, although a negative input may also mean a waste"
        return ""

    def _treats(self, flow: Flow) -> bool:
        is_waste = FlowKind.WASTE in (flow.kind, self.flow.kind)
        return self.product.is_treatment or (self.is_service and is_waste)


def _needs_treatment(exchange: SubgraphExchange) -> bool:
    is_avoided_waste = exchange.role is Role.AVOIDED and exchange.direction is Direction.INPUT
    return is_avoided_waste or exchange.role in (Role.WASTE, Role.CO_PRODUCT)


def lowest_ranked(candidates: list[Candidate], rank: Callable[[Candidate], Any]) -> list[Candidate]:
    ranks = [rank(candidate) for candidate in candidates]
    lowest = min(ranks, default=None)
    return [c for c, value in zip(candidates, ranks, strict=True) if value == lowest]


def _namesakes(
    candidates: list[Candidate], consumer: SubgraphProcess, flow: Flow
) -> list[Candidate]:
    """Returns those that may be linked by a flow's name, where its id is another.

    Within one source, two ids are two flows, unless we derived them from two spellings.
    """
    id_space = consumer.id_space
    return [
        c
        for c in candidates
        if c.flow.key != flow.key
        and (
            c.process.id_space != id_space
            or (flow.has_derived_id and c.flow.has_derived_id and flow.kind is c.flow.kind)
        )
    ]


class Candidates:
    """An index that keeps the processes' order, so that no choice depends on that of files."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._by_flow: dict[str, list[Candidate]] = defaultdict(list)
        self._by_name: dict[tuple[str, str], list[Candidate]] = defaultdict(list)
        self._by_id: dict[str, list[Candidate]] = defaultdict(list)
        self._by_key: dict[str, list[Candidate]] = defaultdict(list)
        self._by_process_name: dict[str, list[Candidate]] = defaultdict(list)
        for candidate in candidates:
            flow, process = candidate.flow, candidate.process
            self._by_flow[flow.key].append(candidate)
            self._by_name[fold(flow.name), flow.reference_unit].append(candidate)
            if library_name := _LIBRARY_NAME.match(flow.name):
                self._by_name[fold(library_name[1]), flow.reference_unit].append(candidate)
            self._by_id[process.id].append(candidate)
            # An export names a provider by either of these, where its id repeats or is no UUID.
            self._by_key[process.key].append(candidate)
            self._by_key[derived_id(process.database, process.key)].append(candidate)
            self._by_process_name[fold(process.name)].append(candidate)

    def of_flow(self, flow: Flow) -> list[Candidate]:
        return self._by_flow.get(flow.key, [])

    def of_name(self, consumer: SubgraphProcess, flow: Flow) -> list[Candidate]:
        namesakes = self._by_name.get((fold(flow.name), flow.reference_unit), [])
        return _namesakes(namesakes, consumer, flow)

    def of_provider(
        self, consumer: SubgraphProcess, exchange: SubgraphExchange, flow: Flow
    ) -> list[Candidate]:
        """Returns the named provider's products that are this flow, by key or else by name.

        One that a person chose supplies its reference flow instead, as a pinned one does.
        """
        conventions, provider = consumer.conventions, exchange.provider_id or exchange.id
        products = self._by_id.get(provider, [])
        if conventions.names_provider_by_key or not products:
            products = self._by_key.get(provider, products)
        if conventions.names_provider_loosely and not products:
            by_id = self._by_id.get(provider.lower())
            products = by_id or self._by_process_name.get(fold(provider), [])
        if same := [c for c in products if c.flow.key == flow.key]:
            return same
        products = [c for c in products if c.flow.reference_unit == flow.reference_unit]
        named = [c for c in products if fold(c.flow.name) == fold(flow.name)]
        if consumer.has_chosen_provider(exchange):
            return named or [c for c in products if c.product.is_reference]
        return _namesakes(named, consumer, flow)

    def pinned(self, pin: Pin, flow: Flow) -> list[Candidate]:
        """Returns the pinned product, by its keys or, as in another release, by its names."""
        products = self._by_flow.get(pin.product, [])
        if exact := [c for c in products if c.process.key == pin.provider]:
            return exact
        products = self._by_name.get((fold(pin.product_name), flow.reference_unit), [])
        if by_key := [c for c in products if c.process.key == pin.provider]:
            return by_key
        provider = (fold(pin.provider_name), pin.provider_location)
        return [c for c in products if (fold(c.process.name), c.process.location) == provider]


def most_typical(candidates: Sequence[Candidate]) -> Candidate:
    """Returns the first candidate whose inputs are nearest to the mean of all, to break a tie.

    Of 78 regional grids, the first by name could as well be an island that burns only oil.
    """
    recipes = [_recipe(candidate.process, candidate.product) for candidate in candidates]
    flows = sorted({flow for recipe in recipes for flow in recipe})
    mean = {flow: fmean(recipe.get(flow, 0.0) for recipe in recipes) for flow in flows}
    # Differences count as shares of all that is used in the same unit.
    totals: dict[str, float] = defaultdict(float)
    for recipe in recipes:
        for flow, amount in recipe.items():
            totals[_unit(flow)] += abs(amount)
    distances = [
        sum(abs(recipe.get(f, 0.0) - mean[f]) / (totals[_unit(f)] or 1) for f in flows)
        for recipe in recipes
    ]
    return candidates[min(range(len(candidates)), key=lambda at: round(distances[at], 9))]


def _recipe(process: SubgraphProcess, product: Product) -> dict[str, float]:
    recipe: dict[str, float] = defaultdict(float)
    for exchange in process.exchanges:
        if exchange.role in DEMANDING_ROLES:
            recipe[exchange.flow] += exchange.net_output / abs(product.net_output)
    return recipe


def _unit(flow_key: str) -> str:
    return flow_key.rpartition("|")[2]
