"""Turns plans into sparse matrices, with a column for one reference unit of each product."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from scipy import sparse

from cradlegraph.compute.arrays import Matrix
from cradlegraph.compute.columns import Column, ColumnKey
from cradlegraph.compute.planning.plan import Plan, caveat
from cradlegraph.compute.planning.properties import flow_price, price_of
from cradlegraph.compute.results import AmbiguousLink, Caveat, CaveatKind
from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, Role
from cradlegraph.graph_model.records.projections.calculation_inputs import Price
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import (
    Link,
    LinkRule,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.reference.flow import Flow

K = TypeVar("K", bound=Hashable)
# Leaves room to multiply an amount along a chain and by a factor.
LARGEST = 1e100
Gap = Caveat | AmbiguousLink
# The flow under which an elementary flow is counted, and whether its factors differ by place.
Counting = Callable[[str], tuple[str, bool]]


@dataclass(frozen=True, slots=True)
class Purchase:
    """An exchange with a price, for one reference unit of its column."""

    provider: int | None
    unlinked: int | None  # its row among the unlinked flows
    amount: float
    cost: float
    currency: str


@dataclass(frozen=True, slots=True)
class StagedNeed:
    """A product system's reference flow that counts in a life-cycle stage."""

    provider: int
    amount: float
    stage: str


@dataclass(slots=True)
class Notes:
    """What there is to say about a column besides its amounts."""

    gaps: list[Gap] = field(default_factory=list)
    link_gaps: list[tuple[int, Gap]] = field(default_factory=list)  # each with the provider
    price: Price | None = None  # of one reference unit of its product
    purchases: list[Purchase] = field(default_factory=list)
    basis: str = ""  # what its share of its process's burden rests on
    fraction: float | None = 1.0  # that share, unless it differs between exchanges
    staged: list[StagedNeed] = field(default_factory=list)


@dataclass(frozen=True)
class Matrices:
    """The technosphere matrix A is the identity less `needs`. Every amount is in reference units.

    A treatment counts as supplying its service, so all formats' signs have become one.
    """

    columns: list[Column]
    index: dict[ColumnKey, int]
    technosphere: Matrix
    flows: list[Flow]
    places: list[str]  # a flow has a row for each place, where its factors differ by place
    biosphere: Matrix  # net outputs
    unlinked_flows: list[tuple[Flow, Direction]]
    unlinked: Matrix
    notes: dict[int, Notes]  # by column
    productless: list[SubgraphProcess]
    unusable: dict[int, str]  # columns that have no result, and why
    other_suppliers: dict[str, set[int]]  # by flow: providers whose product is another flow


class _Triplets(Generic[K]):
    """Collects a matrix whose rows are named. Entries in the same place are summed."""

    def __init__(self, rows: dict[K, int]) -> None:
        self.rows = rows
        self.lost: set[int] = set()
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []

    def add(self, key: K, column: int, value: float) -> int:
        row = self.rows.setdefault(key, len(self.rows))
        if not abs(value) < LARGEST:
            self.lost.add(column)
        else:
            self._rows.append(row)
            self._columns.append(column)
            self._values.append(value)
        return row

    def matrix(self, columns: int) -> Matrix:
        entries = (self._values, (self._rows, self._columns))
        return sparse.csc_array(entries, shape=(len(self.rows), columns), dtype=float)


class Builder:
    """Fills the columns of the plans that it is given. Its rows begin with those of `like`."""

    def __init__(
        self,
        columns: list[Column],
        index: dict[ColumnKey, int],
        flows: Mapping[str, Flow],
        counting: Counting,
        like: Matrices | None = None,
    ) -> None:
        self._columns, self._flows, self._counting = columns, flows, counting
        self._technosphere = _Triplets(index)
        placed = zip(like.flows, like.places, strict=True) if like else ()
        self._biosphere = _Triplets({(f.key, place): k for k, (f, place) in enumerate(placed)})
        unlinked = like.unlinked_flows if like else ()
        self._unlinked = _Triplets({(f.key, side): k for k, (f, side) in enumerate(unlinked)})
        self._notes: dict[int, Notes] = defaultdict(Notes)
        self._other_suppliers: dict[str, set[int]] = defaultdict(set)
        self._is_priced: dict[str, bool] = {}

    def build(self, plans: Iterable[Plan], productless: list[SubgraphProcess]) -> Matrices:
        for plan in plans:
            self._add(plan)
        size = len(self._columns)
        technosphere, biosphere = self._technosphere.matrix(size), self._biosphere.matrix(size)
        # An input of nothing must not put its provider upstream.
        technosphere.eliminate_zeros()
        biosphere.eliminate_zeros()
        too_large = (
            "has amounts too large to calculate, and is left out. Check its reference amount"
        )
        lost = self._technosphere.lost | self._biosphere.lost | self._unlinked.lost
        return Matrices(
            self._columns,
            self._technosphere.rows,
            technosphere,
            [self._flows[key] for key, _ in self._biosphere.rows],
            [place for _, place in self._biosphere.rows],
            biosphere,
            [(self._flows[key], direction) for key, direction in self._unlinked.rows],
            self._unlinked.matrix(size),
            dict(self._notes),
            productless,
            dict.fromkeys(sorted(lost), too_large),
            dict(self._other_suppliers),
        )

    def _add(self, plan: Plan) -> None:
        process, shares, index = plan.process, plan.shares, self._technosphere.rows
        # A roll-up's flows arise all along its chain, and not where its last process is.
        # An average's have their members' places.
        home = "" if process.calculation_inputs.derived else process.location
        for product in plan.products:
            column, made = index[process.uid, product.flow], abs(product.net_output)
            if plan.caveats:
                self._notes[column].gaps += plan.caveats
            if price := self._price(process, product.first):
                self._notes[column].price = price
            general = shares.general[product.flow]
            if plan.basis or general != 1:
                own = {shares.of(product.flow, exchange.position) for exchange in plan.burdens} or {
                    general
                }
                self._notes[column].basis = plan.basis
                self._notes[column].fraction = own.pop() if len(own) == 1 else None
            for exchange in plan.burdens:
                share = shares.of(product.flow, exchange.position) if shares.specific else general
                amount = (exchange.amount or 0.0) * exchange.conversion * (share / made)
                link = plan.links.get(exchange.position)
                if link or exchange.role in DEMANDING_ROLES:
                    if share and exchange.amount is not None:
                        is_there = link and (link.provider, link.product) in index
                        self._add_demand(plan, column, exchange, link if is_there else None, amount)
                    continue
                # It gets its row even with no amount, since a scenario may give it one.
                key, by_place = self._counting(exchange.flow)
                row = (key, (exchange.location or home) if by_place else "")
                is_input = exchange.direction is Direction.INPUT
                self._biosphere.add(row, column, -amount if is_input else amount)
                if process.calculation_inputs.prices:
                    self._note_price(process, column, exchange, amount)

    def _add_demand(
        self, plan: Plan, column: int, exchange: SubgraphExchange, link: Link | None, amount: float
    ) -> None:
        if not link:
            given_off = (exchange.role is not Role.DEMAND) == (amount >= 0)
            direction = Direction.OUTPUT if given_off else Direction.INPUT
            row = self._unlinked.add((exchange.flow, direction), column, abs(amount))
            paid = -amount if exchange.role is Role.AVOIDED else amount
            self._note_price(plan.process, column, exchange, paid, unlinked=row)
            return
        amount *= link.sign
        provider = self._technosphere.add((link.provider, link.product), column, amount)
        if amount and (link.instead_of or link.doubt or link.rule is LinkRule.AMBIGUOUS):
            gaps = self._link_gaps(plan.process, exchange, link, self._columns[provider].process)
            self._notes[column].link_gaps += [(provider, gap) for gap in gaps]
        if link.product != exchange.flow:
            self._other_suppliers[exchange.flow].add(provider)
        if plan.stages and (stage := plan.stages.get(exchange.position)):
            self._notes[column].staged.append(StagedNeed(provider, amount, stage))
        self._note_price(plan.process, column, exchange, amount, provider=provider)

    def _price(self, process: SubgraphProcess, exchange: SubgraphExchange) -> Price | None:
        if (is_priced := self._is_priced.get(exchange.flow)) is None:
            is_priced = self._is_priced[exchange.flow] = bool(
                flow_price(self._flows[exchange.flow])
            )
        if is_priced or process.calculation_inputs.prices:
            return price_of(process, exchange, self._flows[exchange.flow])
        return None

    def _note_price(
        self,
        process: SubgraphProcess,
        column: int,
        exchange: SubgraphExchange,
        amount: float,
        provider: int | None = None,
        unlinked: int | None = None,
    ) -> None:
        if (price := self._price(process, exchange)) and abs(amount) < LARGEST:
            bought = Purchase(provider, unlinked, amount, amount * price.amount, price.currency)
            self._notes[column].purchases.append(bought)

    def _link_gaps(
        self,
        process: SubgraphProcess,
        exchange: SubgraphExchange,
        link: Link,
        provider: SubgraphProcess,
    ) -> Iterable[Gap]:
        name = self._flows[exchange.flow].name
        if link.doubt:
            what = f'links "{name}" to {provider.label} {link.doubt}'
            yield caveat(CaveatKind.DOUBTFUL_LINK, process, what)
        if link.instead_of:
            what = f'takes "{name}" from {provider.label} instead of {link.instead_of}'
            yield caveat(CaveatKind.PROVIDER_REPLACED, process, what)
        if link.rule is LinkRule.AMBIGUOUS:
            consumer, chosen = ProcessReference.to(process), ProcessReference.to(provider)
            yield AmbiguousLink(consumer, exchange.position, name, chosen, link.candidates)
