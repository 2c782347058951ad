"""The characterisation matrix: the impact of one unit of net output of each elementary flow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compute.factorisation import Floats
from compute.matching import FlowList, Matcher, Remark
from graph_model.records.calculation import Indicator
from graph_model.records.flow import Flow
from graph_model.records.impact import ImpactCategory

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Characterisation:
    """Each array has a row for each indicator and a column for each flow."""

    indicators: list[Indicator]
    factors: Floats
    covered: Flags  # a factor of zero covers its flow too
    remarks: dict[Remark, Flags]
    regionalised: list[str]  # the methods whose factors by location are not applied

    def covered_by(self, method: str | None = None) -> Flags:
        """The flows with a factor in that method, or in any."""
        rows = [k for k, i in enumerate(self.indicators) if method in (None, i.method)]
        return np.asarray(self.covered[rows].any(axis=0))

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(indicator.method for indicator in self.indicators))


def characterise(
    categories: list[ImpactCategory], flows: list[Flow], all_flows: dict[str, Flow]
) -> Characterisation:
    shape = (len(categories), len(flows))
    factors = np.zeros(shape)
    covered = np.zeros(shape, dtype=bool)
    remarks = {remark: np.zeros(shape, dtype=bool) for remark in Remark}
    flow_list = FlowList(all_flows.values())
    for row, category in enumerate(categories):
        matcher = Matcher((f for f in category.factors if not f.location), flow_list)
        for column, flow in enumerate(flows):
            if match := matcher.match(flow):
                factors[row, column] = match.per_net_output
                covered[row, column] = match.factor is not None
                for remark in match.remarks:
                    remarks[remark][row, column] = True
    regionalised = {c.method for c in categories if any(f.location for f in c.factors)}
    indicators = [Indicator(c.method, c.name, c.unit) for c in categories]
    return Characterisation(indicators, factors, covered, remarks, sorted(regionalised))
