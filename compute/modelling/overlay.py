"""The plans that are being made on top of a stored system."""

from collections import ChainMap
from dataclasses import replace

from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.apply_choices import Parameters, apply_choices
from cradlegraph.compute.modelling.layers import Layer
from cradlegraph.compute.modelling.library import Library, directory_of
from cradlegraph.compute.planning.formulas import Globals, formulas_of
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.compute.planning.planner import Planner
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.choices import Choices
from cradlegraph.graph_model.wording import listed


class Overlay:
    def __init__(self, base: SolvedModel, library: Library) -> None:
        self.base, self.library, self.directory = base, library, directory_of(base)
        self.functions: dict[str, Flow] = {}  # the functional units, as flows
        self.flows = ChainMap(self.functions, base.model.flows)  # type: ignore[arg-type]
        self.planner = Planner(self.flows, Globals(base.model.parameters), self.directory)
        self.model = replace(base.model, flows=self.flows)
        self.layers: list[Layer] = []
        self.plans: list[Plan] = []
        # The names of the global parameters and of the systems', by key.
        self.parameters = {p.key: p.name for own in base.model.parameters.values() for p in own}

    def layer(self, choices: Choices, owner: SubgraphProcess | None = None) -> Layer:
        self.layers.append(Layer(choices, self.model, self.directory, owner))
        return self.layers[-1]

    def revise(self, process: SubgraphProcess, layers: list[Layer], outer: Parameters) -> Plan:
        return apply_choices(self.planner, process, layers, outer, self.model.allocation)

    def formula_users(self) -> list[SubgraphProcess]:
        processes = self.directory.processes.values()
        return self.base.memoize("formulas", lambda: [p for p in processes if any(formulas_of(p))])

    def shared(self) -> set[str]:
        """The processes that a method of allocation bears on."""
        processes = self.directory.processes
        every = self.base.columns_of.items()
        return {uid for uid, own in every if len(own) > 1 or processes[uid].allocation.factors}

    def check_known(self, parameters: list[Parameter]) -> None:
        for parameter in parameters:
            if parameter.key not in self.parameters:
                known = listed([f'"{name}"' for name in self.parameters.values()], 10)
                others = f"only {known}" if known else "nor any other"
                raise NotFoundError(
                    f'There is no global parameter "{parameter.name}", {others}. '
                    "For a process's own parameter, name the process too."
                )
