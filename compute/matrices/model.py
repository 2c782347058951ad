"""Everything that is calculated with, as plain values that can be kept on disk."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from cradlegraph.compute.columns import Directory, columns_for, outline
from cradlegraph.compute.lcia.characterisation import Characterisation, Characteriser, Methods
from cradlegraph.compute.matrices.build import Builder, Counting, Matrices
from cradlegraph.compute.matrices.patch import with_plans
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.compute.planning.planner import Planner
from cradlegraph.compute.results import Change, RequiredProduct
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.projections.subgraph import Subgraph, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow, find_flow_aliases
from cradlegraph.graph_model.records.study.choices import AllocationChoice


@dataclass(frozen=True)
class Model:
    matrices: Matrices
    impact: Characterisation
    flows: Mapping[str, Flow]
    flow_aliases: dict[str, Flow]  # the flow under which another is counted
    allocation: AllocationMethod
    parameters: dict[str, tuple[Parameter, ...]]  # the global ones, by database
    stages: dict[int, str] = field(default_factory=dict)  # of a product system's members
    required: tuple[RequiredProduct, ...] = ()  # for one reference unit of the product system
    # What was changed in the stored data, each with the columns that it touches.
    changes: tuple[tuple[Change, Collection[int]], ...] = ()
    # How it differs from the stored model: some processes' plans, and whose buyers have moved.
    plans: Sequence[Plan] = ()
    moves: Mapping[int, int] = field(default_factory=dict)
    exempt: Mapping[int, Collection[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, subgraph: Subgraph, methods: Methods, allocation: AllocationMethod) -> "Model":
        flows, characteriser = subgraph.flows, Characteriser(methods, subgraph.flows)
        supplying = [(process, process.products()) for process in subgraph.processes]
        columns = [column for own in supplying for column in columns_for(*own, flows)]
        productless = [outline(process) for process, products in supplying if not products]
        directory = Directory(columns, productless, subgraph.parameters)
        planner = Planner(flows, Globals(subgraph.parameters), directory)
        choice, flow_aliases = AllocationChoice(allocation), find_flow_aliases(flows)
        counting = _counting(flows, flow_aliases, characteriser.depends_on_place)
        builder = Builder(columns, {c.key: k for k, c in enumerate(columns)}, flows, counting)
        matrices = builder.build((planner.plan(*own, choice)[0] for own in supplying), productless)
        impact = characteriser.characterise(matrices.flows, matrices.places)
        return cls(matrices, impact, flows, flow_aliases, allocation, subgraph.parameters)

    def directory(self) -> Directory:
        return Directory(self.matrices.columns, self.matrices.productless, self.parameters)

    def with_plans(self, plans: Sequence[Plan], gone: Collection[int] = ()) -> "Model":
        """The plans must be of processes that it has, or of copies of them."""
        old = self.matrices
        by_place = {flow.key for flow, place in zip(old.flows, old.places, strict=True) if place}
        counting = _counting(self.flows, self.flow_aliases, lambda flow: flow.key in by_place)
        matrices = with_plans(old, plans, gone, self.flows, counting)
        if len(matrices.flows) > len(old.flows):
            raise InvalidRequestError(
                "These changes give a product to a process that has none as it is stored. "
                "Store it with an amount of its reference flow."
            )
        return replace(self, matrices=matrices)

    def with_amounts_of(self, edited: list[SubgraphProcess]) -> "Model | None":
        """None if more than their amounts has changed, so that it must be built afresh."""
        index, choice = self.matrices.index, AllocationChoice(self.allocation)
        planner = Planner(self.flows, Globals(self.parameters), self.directory())
        had = [key for uids in [{p.uid for p in edited}] for key in index if key[0] in uids]
        known = {uid for uid, _ in had} | {process.uid for process in self.matrices.productless}
        plans = [planner.plan(p, p.products(), choice)[0] for p in edited if p.uid in known]
        senses = {
            (plan.process.uid, p.flow): p.is_treatment for plan in plans for p in plan.products
        }
        if senses != {key: self.matrices.columns[index[key]].product.is_treatment for key in had}:
            return None
        return self.with_plans([plan for plan in plans if plan.products])


def _counting(
    flows: Mapping[str, Flow],
    flow_aliases: dict[str, Flow],
    depends_on_place: Callable[[Flow], bool],
) -> Counting:
    @cache
    def counting(key: str) -> tuple[str, bool]:
        flow = flow_aliases.get(key) or flows[key]
        return flow.key, depends_on_place(flow)

    return counting
