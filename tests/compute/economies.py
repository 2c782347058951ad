"""Systems built straight from numbers, with no database."""

import numpy as np

from cradlegraph.compute.lcia.characterisation import Methods
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.traversal.chain import Chain
from cradlegraph.compute.traversal.valuation import category_measure, valuation
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Allocation
from cradlegraph.graph_model.records.projections.subgraph import (
    Link,
    LinkRule,
    Subgraph,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory

GAS = Flow("gas", "gas", FlowKind.ELEMENTARY, "kg", direction=Direction.OUTPUT)


def system_of(technosphere, direct, products=None):
    """Process j takes needs[i][j] of product i, and emits direct[j]."""
    technosphere, size = np.asarray(technosphere, dtype=float), len(direct)
    made = [Flow(f"f{k}", f"f{k}", FlowKind.PRODUCT, "kg") for k in products or range(size)]
    processes = []
    for j in range(size):
        exchanges = [
            SubgraphExchange(0, made[j].key, Role.REFERENCE, Direction.OUTPUT, 1, 1, "kg", ""),
            SubgraphExchange(
                1, GAS.key, Role.ELEMENTARY, Direction.OUTPUT, float(direct[j]), 1, "kg", ""
            ),
        ]
        links = []
        for i in np.flatnonzero(technosphere[:, j]).tolist():
            links.append(Link(len(exchanges), f"p{i}", made[i].key, 1, LinkRule.NAMED))
            exchanges.append(
                SubgraphExchange(
                    len(exchanges),
                    made[i].key,
                    Role.DEMAND,
                    Direction.INPUT,
                    technosphere[i, j],
                    1,
                    "kg",
                    "",
                )
            )
        name, place = f"p{j}", ("CH", "US-CO", "")[j % 3]
        about = (name, "db", name, name, name, place, Format.NATIVE, ProcessType.UNIT, False)
        processes.append(SubgraphProcess(*about, Allocation(), (*exchanges,), (*links,)))
    subgraph = Subgraph(processes, {flow.key: flow for flow in (GAS, *made)})
    methods = Methods([ImpactCategory("m", "c", "u", (Factor(1, "gas"),))])
    return SolvedModel(Model.of(subgraph, methods, AllocationMethod.DEFAULT), 1)


def chain_of(technosphere, direct, amount=1.0, root=0, products=None):
    system = system_of(technosphere, direct, products)
    return Chain.of(
        system, valuation(system, category_measure(system, "c", None)), root, amount, None
    )
