"""The matrices taken apart: each entry is a sum of terms, and each term follows one exchange."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from cradlegraph.compute.arrays import Floats, Whole
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.planning.formulas import Definitions, Globals
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.compute.planning.planner import Planner
from cradlegraph.compute.uncertainty.distributions import (
    INFRASTRUCTURE,
    TRANSPORT,
    TRANSPORT_UNITS,
    USUAL,
)
from cradlegraph.compute.uncertainty.keys import Keys, key_of, numbered
from cradlegraph.graph_model.records.nomenclatures import (
    DEMANDING_ROLES,
    SUPPLYING_ROLES,
    Direction,
    ProcessType,
)
from cradlegraph.graph_model.records.projections.subgraph import SubgraphExchange, SubgraphProcess
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from cradlegraph.graph_model.records.study.sampling import Stated

StoredDistributions = Mapping[str, Mapping[int, tuple[float, Stated]]]
_BATCH = 200


class DistributionLibrary(Protocol):
    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]: ...

    def spreads(self, uids: Sequence[str]) -> StoredDistributions:
        """By uid and position: the stored amount, and what is stated about its spread."""


class Part(IntEnum):
    NEED = 0
    ELEMENTARY = 1
    OUTPUT = 2  # A column is divided by the sum of these, which is 1 as the data stands.


@dataclass(frozen=True)
class Trait:
    """What many exchanges have in common."""

    stated: Stated
    basic: float
    is_given: bool  # a product's amount or a reference flow, for which no spread is assumed


@dataclass(frozen=True)
class Terms:
    """A term is its weight times the amount of its exchange. The other arrays are by exchange."""

    parts: NDArray[np.int8]
    rows: Whole
    columns: Whole
    weights: Floats
    exchanges: Whole
    owners: Whole  # the first column of the process
    positions: Whole
    amounts: Floats
    keys: Keys
    traits: Whole
    labels: Whole
    all_traits: list[Trait]
    all_labels: list[tuple[str, str]]  # a flow's key and a unit
    definitions: dict[int, Definitions]  # by owner

    def then(self, other: "Terms") -> "Terms":
        def joined(name: str, shift: int = 0) -> NDArray[np.generic]:
            theirs = getattr(other, name)
            return np.concatenate((getattr(self, name), theirs + shift if shift else theirs))

        shifts = {
            "exchanges": len(self.amounts),
            "traits": len(self.all_traits),
            "labels": len(self.all_labels),
        }
        arrays = [name for name, own in vars(self).items() if isinstance(own, np.ndarray)]
        return Terms(
            **{name: joined(name, shifts.get(name, 0)) for name in arrays},  # type: ignore[arg-type]
            all_traits=self.all_traits + other.all_traits,
            all_labels=self.all_labels + other.all_labels,
            definitions=self.definitions | other.definitions,
        )

    def only(self, kept: NDArray[np.bool_]) -> "Terms":
        names = ("parts", "rows", "columns", "weights", "exchanges")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})


def stored_terms(model: Model, library: DistributionLibrary) -> Terms:
    """Of a model that no choices have changed."""
    planner = Planner(model.flows, Globals(model.parameters), model.directory())
    choice, collector = AllocationChoice(model.allocation), _Collector(model)
    uids = list(dict.fromkeys(column.process.uid for column in model.matrices.columns))

    def read(batch: list[str]) -> tuple[list[SubgraphProcess], StoredDistributions]:
        return library.processes(batch), library.spreads(batch)

    with ThreadPoolExecutor(2) as readers:
        for processes, spreads in readers.map(read, _batches(uids)):
            for process in processes:
                plan, _ = planner.plan(process, process.products(), choice)
                collector.add(plan, spreads.get(process.uid, {}))
    return collector.terms()


def terms_of(model: Model, plans: Iterable[Plan]) -> Terms:
    """Of some processes only, and with no spreads."""
    collector = _Collector(model)
    for plan in plans:
        collector.add(plan, {})
    return collector.terms()


def changed_terms(stored: Terms, model: Model, library: DistributionLibrary) -> Terms:
    """Of a model that was assembled from the one whose terms are `stored`."""
    plans, collector = [plan for plan in model.plans if plan.products], _Collector(model)
    spreads: dict[str, Mapping[int, tuple[float, Stated]]] = {}
    for batch in _batches(list({plan.process.stored_uid for plan in plans})):
        spreads |= library.spreads(batch)
    for plan in plans:
        collector.add(plan, spreads.get(plan.process.stored_uid, {}))
    new, rows = collector.terms(), stored.rows.copy()
    if model.moves:
        target = np.arange(len(model.matrices.columns), dtype=np.int32)
        target[list(model.moves)] = list(model.moves.values())
        moving = stored.parts == Part.NEED
        for provider, consumers in model.exempt.items():
            if (own := np.isin(stored.columns, list(consumers))).any():
                moving &= ~(own & (stored.rows == provider))
        rows[moving] = target[rows[moving]]
    kept = replace(stored, rows=rows).only(~np.isin(stored.columns, new.columns))
    columns, planned = model.matrices.columns, {plan.process.uid for plan in model.plans}
    others = {k: d for k, d in kept.definitions.items() if columns[k].process.uid not in planned}
    return replace(kept, definitions=others).then(new)


def _batches(uids: list[str]) -> Iterator[list[str]]:
    return (uids[start : start + _BATCH] for start in range(0, len(uids), _BATCH))


class _Collector:
    def __init__(self, model: Model) -> None:
        matrices = self._matrices = model.matrices
        self._model = model
        placed = zip(matrices.flows, matrices.places, strict=True)
        self._rows = {(flow.key, place): row for row, (flow, place) in enumerate(placed)}
        self._by_place = {key for key, place in self._rows if place}
        self._terms, self._weights = array("i"), array("d")
        self._exchanges, self._amounts, self._keys = array("i"), array("d"), array("Q")
        self._traits: dict[Trait, int] = {}
        self._trait_of: dict[tuple[int, float, bool], int] = {}
        self._seen: list[Stated] = []
        self._labels: dict[tuple[str, str], int] = {}
        self._definitions: dict[int, Definitions] = {}

    def add(self, plan: Plan, spreads: Mapping[int, tuple[float, Stated]]) -> None:
        process, index, first = plan.process, self._matrices.index, len(self._amounts)
        columns = [index[process.uid, product.flow] for product in plan.products]
        self._add_exchanges(plan, columns[0], spreads)
        if plan.definitions:
            self._definitions[columns[0]] = plan.definitions
        placed = list(self._placed(plan))
        add, weigh = self._terms.extend, self._weights.append
        for product, column in zip(plan.products, columns, strict=True):
            for exchange in plan.exchanges_of(product):
                add((Part.OUTPUT, column, column, first + exchange.position))
                weigh(exchange.net_output / product.net_output / (exchange.amount or 1))
            made = abs(product.net_output)
            for part, row, position, source, weight in placed:
                if share := plan.shares.of(product.flow, position):
                    add((part, row, column, first + source))
                    weigh(weight * share / made)

    def _placed(self, plan: Plan) -> Iterable[tuple[int, int, int, int, float]]:
        """Each burden's place and position, and each exchange that it follows with a weight."""
        process, index, flow_aliases = plan.process, self._matrices.index, self._model.flow_aliases
        home = "" if process.calculation_inputs.derived else process.location
        need, biosphere = int(Part.NEED), int(Part.ELEMENTARY)
        for exchange in plan.burdens:
            at, link = exchange.position, plan.links.get(exchange.position)
            if link and (link.provider, link.product) in index:
                part, row, size = need, index[link.provider, link.product], link.sign * 1.0
            elif link or exchange.role in DEMANDING_ROLES:
                continue
            else:
                key = (
                    flow_aliases[exchange.flow].key
                    if exchange.flow in flow_aliases
                    else exchange.flow
                )
                place = (exchange.location or home) if key in self._by_place else ""
                part, row = biosphere, self._rows[key, place]
                size = -1.0 if exchange.direction is Direction.INPUT else 1.0
            if at in plan.follows:
                for source, weight in plan.follows[at]:
                    yield part, row, at, source, size * weight
            elif exchange.amount is not None:
                yield part, row, at, at, size * exchange.conversion

    def _add_exchanges(
        self, plan: Plan, owner: int, spreads: Mapping[int, tuple[float, Stated]]
    ) -> None:
        process, labels = plan.process, self._labels
        key, is_system = key_of(process.key, process.name), process.type is ProcessType.COMPOSITE
        for exchange in process.exchanges:
            stored, stated = spreads.get(exchange.position, _NOTHING)
            amount = exchange.amount or 0.0
            if stated.uncertainty and stored != amount:
                scaled = stated.uncertainty.scaled(amount / stored) if stored else None
                stated = Stated(scaled, stated.pedigree, stated.is_infrastructure)
            is_given = is_system or (
                exchange.role in SUPPLYING_ROLES and exchange.position not in plan.links
            )
            basic = self._basic(plan, exchange, stated) if stated.pedigree else USUAL
            # By identity first, since hashing a million records takes seconds.
            if (trait := self._trait_of.get(known := (id(stated), basic, is_given))) is None:
                trait = self._traits.setdefault(Trait(stated, basic, is_given), len(self._traits))
                self._trait_of[known] = trait
                self._seen.append(stated)
            label = labels.setdefault((exchange.flow, exchange.unit), len(labels))
            self._exchanges.extend((owner, exchange.position, trait, label))
            self._amounts.append(amount)
            self._keys.append(key)

    def _basic(self, plan: Plan, exchange: SubgraphExchange, stated: Stated) -> float:
        link = plan.links.get(exchange.position)
        at = self._matrices.index.get((link.provider, link.product)) if link else None
        is_plant = at is not None and self._matrices.columns[at].process.is_infrastructure
        if stated.is_infrastructure or is_plant:
            return INFRASTRUCTURE
        return TRANSPORT if plan.flows[exchange.flow].reference_unit in TRANSPORT_UNITS else USUAL

    def terms(self) -> Terms:
        parts, rows, columns, exchanges = np.array(self._terms, np.int32).reshape(-1, 4).T.copy()
        owners, at, traits, labels = np.array(self._exchanges, np.int32).reshape(-1, 4).T.copy()
        return Terms(
            parts.astype(np.int8),
            rows,
            columns,
            np.array(self._weights),
            exchanges,
            owners,
            at,
            np.array(self._amounts),
            numbered(np.array(self._keys, np.uint64), at),
            traits,
            labels,
            list(self._traits),
            list(self._labels),
            self._definitions,
        )


_NOTHING = (0.0, Stated())
