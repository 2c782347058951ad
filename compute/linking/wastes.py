"""Finds the by-products that are wastes, which in some formats only their treatment shows."""

from collections import defaultdict
from collections.abc import Hashable, Mapping

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.graph_model.records.projections.subgraph import (
    Product,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.reference.flow import Flow, is_residue
from cradlegraph.graph_model.wording import fold
from .present import PresentLinks


class Wastes:
    def __init__(
        self,
        processes: list[SubgraphProcess],
        outputs: Mapping[str, list[Product]],
        flows: Mapping[str, Flow],
        present: PresentLinks | None,
    ) -> None:
        """`outputs` go by uid. With `present`, what has a treatment now keeps it."""
        self._flows, self._present = flows, present
        references = [
            product
            for process in processes
            for product in outputs[process.uid]
            if product.is_reference and not process.calculation_inputs.derived
            if not process.buys_reference(product.first, flows)
        ]
        goods = {r.flow for r in references if not r.is_treatment} | _bought_goods(processes, flows)
        treated = {r.flow for r in references if r.is_treatment}
        self._wastes = {k for k in treated if k not in goods or flows[k].kind is FlowKind.WASTE}
        self._waste_names: dict[tuple[str, str], set[Hashable]] = defaultdict(set)
        for process in processes:
            for product in outputs[process.uid]:
                is_treated = product.flow in self._wastes and not process.calculation_inputs.average
                if is_treated and flows[product.flow].kind is FlowKind.WASTE:
                    self._waste_names[self._name_and_unit(product.flow)].add(process.id_space)

    def includes(self, process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        """Whether the exchange is a by-product that needs a treatment."""
        return (
            exchange.role is Role.CO_PRODUCT
            and (
                exchange.flow in self._wastes
                or self._is_waste_elsewhere(process, exchange)
                or self._stays_treated(process, exchange)
            )
            and (exchange.net_output > 0 or _is_switched_off(process, exchange))
            and not any(
                f.product == exchange.flow and f.fraction for f in process.allocation.factors
            )
        )

    def _is_waste_elsewhere(self, process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        sources = self._waste_names.get(self._name_and_unit(exchange.flow), set())
        return bool(sources - {process.id_space})

    def _stays_treated(self, process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
        if not self._present or not (link := self._present.link(process, exchange)):
            return False
        return self._present.remains(link)

    def _name_and_unit(self, key: str) -> tuple[str, str]:
        return fold(self._flows[key].name), self._flows[key].reference_unit


def _bought_goods(processes: list[SubgraphProcess], flows: Mapping[str, Flow]) -> set[str]:
    """Returns what is no waste, although a process that is measured by its input may take it in."""
    vetted = (process for process in processes if not process.conventions.is_written_for_linking)
    bought = {e.flow for process in vetted for e in process.exchanges if e.role is Role.DEMAND}
    return {key for key in bought if not is_residue(flows[key])}


def _is_switched_off(process: SubgraphProcess, exchange: SubgraphExchange) -> bool:
    """Whether it is an output of zero, to which a parameter may yet give an amount."""
    is_empty_output = exchange.amount == 0 and exchange.direction is Direction.OUTPUT
    return is_empty_output and exchange.position in dict(process.calculation_inputs.formulas)
