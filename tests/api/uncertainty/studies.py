"""Asks a database for samples and sensitivities, and compares them with theory."""

import math
from dataclasses import dataclass

import pytest

from cradlegraph.api.services.calculation import uncertainty
from cradlegraph.api.services.calculation.analysis import MeasureChoice, analyse
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.records.study.sampling import Sampling

STORED = Demand()
# Of standard errors. Chance alone exceeds this once in 150,000 checks.
SURE = 4.5


def warming(result):
    return next(own for own in result.scores if own.category == "warming")


@dataclass
class Study:
    workspace: Workspace
    name: str

    def run(self, *demands, samples=4000, inventory=False, on=None, **sampling):
        """A demand is a process, or a process and its `Demand`."""
        pairs = [(own, STORED) if isinstance(own, str) else own for own in demands]
        asked, how = [(self.name, *pair) for pair in pairs], Sampling(samples, **sampling)
        return uncertainty.monte_carlo(self.workspace, asked, how, inventory=inventory, on=on)

    def sampled(self, process, demand=STORED, **options):
        return self.run((process, demand), **options).demands[0]

    def static(self, process, demand=STORED):
        return warming(find_result(self.workspace, process, self.name, demand)).score

    def _analysis(self, process, demand):
        view = self.workspace.view()
        measure = MeasureChoice("warming")
        return view, analyse(self.workspace, view, self.name, process, demand, measure)

    def sensitivity(self, process, demand=STORED):
        view, done = self._analysis(process, demand)
        return uncertainty.sensitivity(self.workspace, view, done, Sampling(), 1000, products=True)

    def varied(self, process, demand=STORED, change=0.1):
        view, done = self._analysis(process, demand)
        found = uncertainty.one_at_a_time(self.workspace, view, done, change, 10)
        return {(own.kind, own.name): own for own in found.items}


def assert_follows(found, law, samples=4000, factor=1.0):
    """That it is `factor` times a SciPy distribution, within the errors that theory gives."""
    mean, variance, excess = map(float, law.stats("mvk"))
    sd = math.sqrt(variance)
    assert found.mean / factor == pytest.approx(mean, abs=SURE * sd / math.sqrt(samples))
    of_sd = sd * math.sqrt((excess + 2) / (4 * samples))
    assert found.sd / abs(factor) == pytest.approx(sd, abs=SURE * of_sd)
    points = (found.p2_5, found.median, found.p97_5)[:: 1 if factor > 0 else -1]
    for share, point in zip((0.025, 0.5, 0.975), points, strict=True):
        step, slack = SURE * math.sqrt(share * (1 - share) / samples), 1e-5 * sd
        assert law.ppf(share - step) - slack <= point / factor <= law.ppf(share + step) + slack
