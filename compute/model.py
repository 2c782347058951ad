"""Everything that is calculated with, as plain values that can be kept on disk."""

from dataclasses import dataclass, replace

from compute.impact import Characterisation, Characteriser, Methods
from compute.matrices import Matrices, build, rebuild
from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import AllocationMethod
from graph_model.records.subgraph import Subgraph, SubgraphProcess


@dataclass(frozen=True)
class Model:
    matrices: Matrices
    impact: Characterisation
    flows: dict[str, Flow]
    allocation: AllocationMethod

    @classmethod
    def of(cls, subgraph: Subgraph, methods: Methods, allocation: AllocationMethod) -> "Model":
        characteriser = Characteriser(methods, subgraph.flows)
        matrices = build(subgraph, allocation, characteriser.depends_on_place)
        impact = characteriser.characterise(matrices.flows, matrices.places)
        return cls(matrices, impact, subgraph.flows, allocation)

    def with_amounts_of(self, edited: list[SubgraphProcess]) -> "Model | None":
        """None if more than their amounts has changed, so that it must be built afresh."""
        matrices = rebuild(self.matrices, Subgraph(edited, self.flows), self.allocation)
        return replace(self, matrices=matrices) if matrices else None
