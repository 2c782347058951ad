"""Turns a subgraph into sparse matrices, with a column for one reference unit of each product."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cache
from typing import Generic, TypeVar

import msgspec
import numpy as np
from scipy import sparse

from compute.allocation import allocate
from compute.results import AmbiguousLink, Caveat, CaveatKind
from compute.solving.factorisation import Matrix
from graph_model.records.flow import Flow
from graph_model.records.flow_identity import same_flows
from graph_model.records.nomenclatures import (
    DEMANDING_ROLES,
    AllocationMethod,
    Direction,
    FlowKind,
    ProcessType,
    Role,
)
from graph_model.records.references import ProcessReference, ProductReference
from graph_model.records.subgraph import Entry, Link, LinkRule, Product, Subgraph, SubgraphProcess

K = TypeVar("K", bound=Hashable)
# Leaves room to multiply an amount along a chain and by a factor.
LARGEST = 1e100
_BURDENS = DEMANDING_ROLES | {Role.ELEMENTARY}
Gap = Caveat | AmbiguousLink


@dataclass(frozen=True, slots=True)
class Column:
    process: SubgraphProcess  # without its exchanges and links
    product: Product
    flow: Flow
    expects_reference: bool

    @property
    def label(self) -> str:
        if self.product.is_reference:
            return self.process.label
        return f'"{self.flow.name}" from {self.process.label}'

    @property
    def product_reference(self) -> ProductReference:
        return ProductReference(self.flow.id, self.flow.name, self.product.is_treatment)


class _Triplets(Generic[K]):
    """Collects a matrix whose rows are named. Entries in the same place are summed."""

    def __init__(self, rows: list[K]) -> None:
        self.rows = {key: index for index, key in enumerate(rows)}
        self.lost: set[int] = set()
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []

    def add(self, row: K, column: int, value: float) -> None:
        if not abs(value) < LARGEST:
            self.lost.add(column)
            return
        self._rows.append(self.rows.setdefault(row, len(self.rows)))
        self._columns.append(column)
        self._values.append(value)

    def matrix(self, columns: int) -> Matrix:
        entries = (self._values, (self._rows, self._columns))
        return sparse.csc_array(entries, shape=(len(self.rows), columns), dtype=float)


@dataclass(frozen=True)
class Matrices:
    """The technosphere matrix A is the identity less `needs`. Every amount is in reference units.

    A treatment counts as supplying its service, so all formats' signs have become one.
    """

    columns: list[Column]
    needs: Matrix
    flows: list[Flow]
    places: list[str]  # a flow has a row for each place, where its factors differ by place
    elementary: Matrix  # net outputs
    unlinked_flows: list[tuple[Flow, Direction]]
    unlinked: Matrix
    gaps: dict[int, list[Gap]]  # by column
    productless: list[SubgraphProcess]
    overflowing: list[int]  # columns whose amounts, for one unit, no number can hold
    other_suppliers: dict[str, set[int]]  # by flow: providers whose product is another flow


def build(
    subgraph: Subgraph, allocation: AllocationMethod, depends_on_place: Callable[[Flow], bool]
) -> Matrices:
    columns = _columns(subgraph)
    builder = _Builder(columns, subgraph.flows, allocation, depends_on_place)
    return builder.build(subgraph.processes)


def rebuild(old: Matrices, edited: Subgraph, allocation: AllocationMethod) -> Matrices | None:
    """With the columns of some processes made again. None if that needs other rows or columns."""
    fresh = {(column.process.uid, column.flow.key): column for column in _columns(edited)}
    uids = {process.uid for process in edited.processes}
    columns = list(old.columns)
    changed = [k for k, column in enumerate(columns) if column.process.uid in uids]
    for k in changed:
        if not (column := fresh.pop((columns[k].process.uid, columns[k].flow.key), None)):
            return None
        columns[k] = column
    known = {columns[k].process.uid for k in changed}
    by_place = {flow.key for flow, place in zip(old.flows, old.places, strict=True) if place}
    builder = _Builder(columns, edited.flows, allocation, lambda flow: flow.key in by_place, old)
    # The others are not part of this system, or have no product in it.
    new = builder.build([process for process in edited.processes if process.uid in known])
    shapes = [(m.elementary.shape, m.unlinked.shape) for m in (old, new)]
    lost = {process.uid for process in old.productless} | known
    if shapes[0] != shapes[1] or any(uid in lost for uid, _ in fresh):
        return None
    kept = np.ones(len(columns))
    kept[changed] = 0

    def spliced(before: Matrix, after: Matrix) -> Matrix:
        counts = np.diff(before.indptr)
        stays = np.repeat(kept, counts) > 0
        rows = np.concatenate((before.indices[stays], after.indices))
        at = np.concatenate((before.tocoo().col[stays], after.tocoo().col))
        amounts = np.concatenate((before.data[stays], after.data))
        return sparse.csc_array((amounts, (rows, at)), shape=before.shape)

    return replace(
        old,
        columns=columns,
        needs=spliced(old.needs, new.needs),
        elementary=spliced(old.elementary, new.elementary),
        unlinked=spliced(old.unlinked, new.unlinked),
        gaps={k: gaps for k, gaps in old.gaps.items() if kept[k]} | new.gaps,
        overflowing=sorted([k for k in old.overflowing if kept[k]] + new.overflowing),
    )


def _outline(process: SubgraphProcess) -> SubgraphProcess:
    return msgspec.structs.replace(process, entries=(), links=())


def _columns(subgraph: Subgraph) -> list[Column]:
    return [
        Column(outline, product, subgraph.flows[product.flow], process.has_reference)
        for process in subgraph.processes
        for outline in [_outline(process)]
        for product in process.products()
    ]


class _Builder:
    def __init__(
        self,
        columns: list[Column],
        flows: dict[str, Flow],
        allocation: AllocationMethod,
        depends_on_place: Callable[[Flow], bool],
        rows_of: Matrices | None = None,
    ) -> None:
        self._flows = flows
        twins = same_flows(flows)

        @cache
        def row_of(key: str) -> tuple[str, bool]:
            flow = twins.get(key) or self._flows[key]
            return flow.key, depends_on_place(flow)

        self._row_of = row_of
        self._allocation = allocation
        self._columns = columns
        self._needs = _Triplets([(c.process.uid, c.product.flow) for c in columns])
        placed = zip(rows_of.flows, rows_of.places, strict=True) if rows_of else ()
        self._elementary = _Triplets([(flow.key, place) for flow, place in placed])
        unlinked = rows_of.unlinked_flows if rows_of else ()
        self._unlinked = _Triplets([(flow.key, direction) for flow, direction in unlinked])
        self._gaps: dict[int, list[Gap]] = defaultdict(list)
        self._other_suppliers: dict[str, set[int]] = defaultdict(set)

    def build(self, processes: list[SubgraphProcess]) -> Matrices:
        products: dict[str, list[Product]] = defaultdict(list)
        for column in self._columns:
            products[column.process.uid].append(column.product)
        for process in processes:
            self._add_process(process, products[process.uid])
        size = len(self._columns)
        needs, elementary = self._needs.matrix(size), self._elementary.matrix(size)
        # An input of nothing must not put its provider upstream.
        needs.eliminate_zeros()
        elementary.eliminate_zeros()
        return Matrices(
            self._columns,
            needs,
            [self._flows[key] for key, _ in self._elementary.rows],
            [place for _, place in self._elementary.rows],
            elementary,
            [(self._flows[key], direction) for key, direction in self._unlinked.rows],
            self._unlinked.matrix(size),
            dict(self._gaps),
            [_outline(process) for process in processes if not products[process.uid]],
            sorted(self._needs.lost | self._elementary.lost | self._unlinked.lost),
            dict(self._other_suppliers),
        )

    def _add_process(self, process: SubgraphProcess, products: list[Product]) -> None:
        links = {
            link.exchange: link
            for link in process.links
            if (link.provider, link.product) in self._needs.rows
        }
        burdens = [
            entry
            for entry in process.entries
            if entry.role in _BURDENS or entry.position in links or self._is_elementary(entry)
        ]
        shares = allocate(
            process.allocation,
            self._allocation,
            [product.flow for product in products],
            [entry.position for entry in burdens],
        )
        gaps: list[Gap] = [
            caveat(CaveatKind.ALLOCATION_FACTORS, process, fault) for fault in sorted(shares.faults)
        ]
        if shares.unallocated:
            gaps.append(caveat(CaveatKind.UNALLOCATED, process, self._unallocated(len(products))))
        if process.declares_results and not any(e.role is Role.ELEMENTARY for e in burdens):
            what = (
                "declares impact results instead of an inventory, and no score here includes them"
            )
            gaps.append(caveat(CaveatKind.DECLARED_RESULTS, process, what))
        if any(entry.role is Role.REFERENCE for entry in burdens):
            what = "has an elementary flow as its reference, which counts in the inventory too"
            gaps.append(caveat(CaveatKind.ELEMENTARY_REFERENCE, process, what))
        if links and process.type is ProcessType.AGGREGATED:
            what = "is marked as cumulative, yet has providers, whose burden may be counted twice"
            gaps.append(caveat(CaveatKind.AGGREGATED_WITH_LINKS, process, what))
        gaps += [
            caveat(
                CaveatKind.MISSING_AMOUNT,
                process,
                f'gives no amount for "{self._flows[entry.flow].name}", which is not counted',
            )
            for entry in process.entries
            if entry.amount is None and entry.role is not Role.STOCK
        ]
        for product in products:
            column = self._needs.rows[process.uid, product.flow]
            if gaps:
                self._gaps[column] += gaps
            made = abs(product.net_output)
            general = shares.general[product.flow] / made
            for entry in burdens:
                share = (
                    shares.of(product.flow, entry.position) / made if shares.specific else general
                )
                if share and entry.amount is not None:
                    self._add_entry(column, entry, links.get(entry.position), share)

    def _is_elementary(self, entry: Entry) -> bool:
        return entry.role is Role.ELEMENTARY or (
            entry.role is Role.REFERENCE and self._flows[entry.flow].kind is FlowKind.ELEMENTARY
        )

    def _unallocated(self, products: int) -> str:
        cause = {
            AllocationMethod.NONE: "allocation is switched off",
            AllocationMethod.DEFAULT: "no allocation of its own",
        }.get(self._allocation, f"no {self._allocation} allocation factors")
        return f"has {products} products and {cause}, so each carries the whole burden"

    def _add_entry(self, column: int, entry: Entry, link: Link | None, share: float) -> None:
        amount = (entry.amount or 0.0) * entry.conversion * share
        if link:
            self._needs.add((link.provider, link.product), column, link.sign * amount)
            if amount and (link.instead_of or link.doubt or link.rule is LinkRule.AMBIGUOUS):
                self._note_link(column, entry, link)
            if link.product != entry.flow:
                self._other_suppliers[entry.flow].add(self._needs.rows[link.provider, link.product])
        elif entry.role not in DEMANDING_ROLES:
            key, by_place = self._row_of(entry.flow)
            place = (entry.location or self._columns[column].process.location) if by_place else ""
            net_output = -amount if entry.direction is Direction.INPUT else amount
            self._elementary.add((key, place), column, net_output)
        else:
            given_off = (entry.role is not Role.DEMAND) == (amount >= 0)
            direction = Direction.OUTPUT if given_off else Direction.INPUT
            self._unlinked.add((entry.flow, direction), column, abs(amount))

    def _note_link(self, column: int, entry: Entry, link: Link) -> None:
        process, name = self._columns[column].process, self._flows[entry.flow].name
        provider = self._columns[self._needs.rows[link.provider, link.product]].process
        if link.doubt:
            what = f'links "{name}" to {provider.label} {link.doubt}'
            self._gaps[column].append(caveat(CaveatKind.DOUBTFUL_LINK, process, what))
        if link.instead_of:
            what = f'takes "{name}" from {provider.label} instead of {link.instead_of}'
            self._gaps[column].append(caveat(CaveatKind.PROVIDER_REPLACED, process, what))
        if link.rule is LinkRule.AMBIGUOUS:
            consumer, chosen = ProcessReference.to(process), ProcessReference.to(provider)
            tie = AmbiguousLink(consumer, entry.position, name, chosen, link.candidates)
            self._gaps[column].append(tie)


def caveat(kind: CaveatKind, process: SubgraphProcess, what: str) -> Caveat:
    return Caveat(kind, ProcessReference.to(process), f"{process.label} {what}.")
