"""Decides which exchanges a swap of provider applies to."""

from collections.abc import Iterable, Iterator

from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES
from cradlegraph.graph_model.records.projections.subgraph import Link, LinkRule, SubgraphExchange
from cradlegraph.graph_model.records.reference.flow import Flow, is_flow_named
from cradlegraph.graph_model.records.study.choices import Swap
from cradlegraph.graph_model.wording import fold
from ..arrays import columns_with
from ..columns import Column, Directory
from ..matrices.model import Model
from ..planning.plan import Plan


class ResolvedSwap:
    """A swap whose names have been looked up."""

    def __init__(self, swap: Swap, directory: Directory, model: Model) -> None:
        matrices, flows = model.matrices, model.flows
        if not (swap.replaces or swap.flow):
            raise InvalidRequestError(
                f'The swap to "{swap.provider}" does not say what it replaces. '
                "Name the provider until now, or the flow."
            )
        self._swap, self._matrices, self._flows = swap, matrices, flows
        self.consumer = directory.process(swap.consumer) if swap.consumer else None
        self._old = directory.process(swap.replaces, swap.flow) if swap.replaces else None
        # The products that are replaced whoever buys them, and the flows that buyers call so.
        if swap.flow:
            self._products = self._replaceable(directory.makers(swap.flow))
            unlinked = (flow.key for flow, _ in matrices.unlinked_flows)
            bought = [flows[key] for key in sorted({*matrices.other_suppliers, *unlinked})]
            self._bought = [flow.key for flow in bought if is_flow_named(swap.flow, flow)]
            if not self.consumer:
                self._products = self._products or self._linked_products(directory)
                self._add_namesakes(directory, bought)
        else:
            self._products, self._bought = self._replaceable([directory.column(swap.replaces)]), []
        if not (meant := self._meant()):
            who = self._old.label if self._old else "nothing"
            verb = "does not supply" if self._old else "supplies or needs"
            raise NotFoundError(f'For the swap, {who} {verb} "{swap.flow}". Check the name or id.')
        self.provider = directory.column(swap.provider, swap.product, meant[0])
        self._check(meant)
        self._products = [column for column in self._products if self._fits(column)]
        self._keys = {column.key for column in self._products}
        who = self.consumer.label if self.consumer else "Every process"
        instead = f" instead of {self._old.label}" if self._old else ""
        what = " or ".join({fold(flow.name): f'"{flow.name}"' for flow in meant}.values())
        self.description = f"{who} takes {what} from {self.provider.label}{instead}."

    def _meant(self) -> list[Flow]:
        return [*(c.flow for c in self._products), *(self._flows[key] for key in self._bought)]

    def _replaceable(self, columns: Iterable[Column]) -> list[Column]:
        return [c for c in columns if not self._old or c.process.uid == self._old.uid]

    def _linked_products(self, directory: Directory) -> list[Column]:
        """Returns the makers of the product that the flow stands for, where that is clear."""
        matrices = self._matrices
        rows = {row for key in self._bought for row in matrices.other_suppliers.get(key, ())}
        linked = [column.flow for column in self._replaceable(matrices.columns[k] for k in rows)]
        if not self._old and len({fold(flow.name) for flow in linked}) > 1:
            return []
        keys = sorted({flow.key for flow in linked})
        return self._replaceable(column for key in keys for column in directory.makers(key))

    def _add_namesakes(self, directory: Directory, bought: list[Flow]) -> None:
        """Adds the same flow under other keys. Two that one database makes are two on purpose."""
        meant = {(fold(flow.name), flow.reference_unit) for flow in self._meant()}
        homes = {column.process.database for column in self._products}

        def is_same(flow: Flow) -> bool:
            return (fold(flow.name), flow.reference_unit) in meant

        made = [c for name in sorted({name for name, _ in meant}) for c in directory.makers(name)]
        others = [c for c in made if is_same(c.flow) and c.process.database not in homes]
        self._products += self._replaceable(others)
        distinct = {c.flow.key for c in made} - {c.flow.key for c in self._products}
        known = distinct | set(self._bought)
        self._bought += [flow.key for flow in bought if is_same(flow) and flow.key not in known]

    def _check(self, meant: list[Flow]) -> None:
        provider = self.provider
        if all(flow.reference_unit != provider.flow.reference_unit for flow in meant):
            raise InvalidRequestError(
                f'"{meant[0].name}" is in {meant[0].reference_unit}, but {provider.label} supplies '
                f'"{provider.flow.name}" in {provider.flow.reference_unit}. Choose another.'
            )
        if not self._bought and not any(map(self._fits, self._products)):
            raise InvalidRequestError(
                f"Of {provider.label} and {self._products[0].label}, one treats a waste and the "
                "other makes a product, so neither can replace the other. Choose another provider."
            )

    def _fits(self, old: Column) -> bool:
        new = self.provider
        is_open = old.candidate.is_service or new.candidate.is_service
        is_alike = old.product.is_treatment == new.product.is_treatment or is_open
        return is_alike and old.flow.reference_unit == new.flow.reference_unit

    def moves(self) -> dict[int, int]:
        """Returns the new provider for each column whose buyers all move, with no plan of any."""
        index = self._matrices.index
        moved = () if self.consumer else self._products
        return {index[column.key]: index[self.provider.key] for column in moved}

    @property
    def replaced(self) -> list[Column]:
        """The products that it takes from everyone to whom it applies."""
        return [] if self.consumer else [c for c in self._products if c.key != self.provider.key]

    def other_buyers(self) -> Iterator[str]:
        """Yields the uids of the processes that have to be planned one by one."""
        matrices = self._matrices
        if self.consumer:
            yield self.consumer.uid
            return
        unlinked = [k for k, (f, _) in enumerate(matrices.unlinked_flows) if f.key in self._bought]
        linked = [k for key in self._bought for k in matrices.other_suppliers.get(key, ())]
        for matrix, rows in ((matrices.unlinked, unlinked), (matrices.technosphere, linked)):
            if rows:
                for column in columns_with(matrix, rows).tolist():
                    yield matrices.columns[column].process.uid

    def link(self, plan: Plan, exchange: SubgraphExchange, old: Link | None) -> Link | None:
        """Returns the exchange's new link, if the swap applies to it."""
        uid, provider, flow = plan.process.stored_uid, self.provider, self._flows[exchange.flow]
        # A mix must not become its own supplier.
        if uid != self.consumer.uid if self.consumer else uid == provider.process.uid:
            return None
        is_named = bool(self._swap.flow) and is_flow_named(self._swap.flow, flow)
        is_named = is_named or flow.key in self._bought
        is_named = is_named and flow.reference_unit == provider.flow.reference_unit
        if old and old.provider:
            at = self._matrices.index.get(key := (old.provider, old.product))
            if key not in self._keys and not (
                is_named
                and (not self._old or self._old.uid == old.provider)
                and (at is None or self._fits(self._matrices.columns[at]))
            ):
                return None
            sign, doubt = old.sign, ""
        elif is_named and not self._old and (old or exchange.role in DEMANDING_ROLES):
            candidate, demand = provider.candidate, (plan.process, exchange, flow)
            if not candidate.serves(*demand):
                return None
            sign, doubt = candidate.sign(*demand), candidate.doubt(*demand)
        else:
            return None
        return Link(exchange.position, *provider.key, sign, LinkRule.PINNED, doubt=doubt)
