"""Systems built straight from numbers, with no database."""

import numpy as np

from cradlegraph.compute.lcia.characterisation import Methods
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.traversal.chain import Chain, category_measure, valuation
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


def exchange(position, flow, role, direction, amount):
    return SubgraphExchange(position, flow.key, role, direction, float(amount), 1, "kg", "")


def subgraph_of(technosphere, direct, products=None):
    """Process j takes technosphere[i][j] of product i, and emits direct[j]."""
    technosphere, size = np.asarray(technosphere, dtype=float), len(direct)
    flows = [Flow(f"f{k}", f"f{k}", FlowKind.PRODUCT, "kg") for k in products or range(size)]
    processes = []
    for j in range(size):
        exchanges = [
            exchange(0, flows[j], Role.REFERENCE, Direction.OUTPUT, 1),
            exchange(1, GAS, Role.ELEMENTARY, Direction.OUTPUT, direct[j]),
        ]
        links = []
        for at, i in enumerate(np.flatnonzero(technosphere[:, j]).tolist(), 2):
            links.append(Link(at, f"p{i}", flows[i].key, 1, LinkRule.NAMED))
            exchanges.append(
                exchange(at, flows[i], Role.DEMAND, Direction.INPUT, technosphere[i, j])
            )
        name, place = f"p{j}", ("CH", "US-CO", "")[j % 3]
        header = (name, "db", name, name, name, place, Format.NATIVE, ProcessType.UNIT, False)
        processes.append(SubgraphProcess(*header, Allocation(), tuple(exchanges), tuple(links)))
    return Subgraph(processes, {flow.key: flow for flow in (GAS, *flows)})


def model_of(technosphere, direct, products=None):
    methods = Methods([ImpactCategory("m", "c", "u", (Factor(1, "gas"),))])
    return Model.of(subgraph_of(technosphere, direct, products), methods, AllocationMethod.DEFAULT)


def chain_of(technosphere, direct, amount=1.0, root=0, products=None):
    solved = SolvedModel(model_of(technosphere, direct, products), 1)
    value = valuation(solved, category_measure(solved, "c", None))
    return Chain.of(solved, value, root, amount, None)
