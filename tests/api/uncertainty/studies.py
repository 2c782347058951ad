"""Asks a stored database for samples."""

from dataclasses import dataclass

from cradlegraph.api.services.calculation.models import AS_STORED
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.calculation.uncertainty import monte_carlo
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.records.study.sampling import Sampling
from tests.compute.uncertainty.studies import warming


@dataclass
class Study:
    workspace: Workspace
    name: str

    def run(self, *processes, samples=4000, inventory=False, on=None, **options):
        demands = [(self.name, process, AS_STORED) for process in processes]
        sampling = Sampling(samples, **options)
        return monte_carlo(self.workspace, demands, sampling, inventory=inventory, on=on)

    def sampled(self, process, **options):
        return self.run(process, **options).demands[0]

    def static(self, process):
        return warming(find_result(self.workspace, process, self.name)).score
