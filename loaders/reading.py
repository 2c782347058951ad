"""What every reader yields."""

from dataclasses import dataclass

from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.master_data import MasterData
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.provenance import Actor, Source
from cradlegraph.graph_model.records.quality import QualitySystem
from cradlegraph.graph_model.records.technology import Technology

# Several accounts of one of these may arrive, in any order; each fills the others' gaps.
Shared = Flow | Source | Actor | Technology | ImpactMethod | MasterData | Parameter | QualitySystem


@dataclass(frozen=True, slots=True)
class Dataset:
    """A process or an impact category, and the file that held it."""

    file: str
    record: Process | ImpactCategory


Reading = Dataset | Shared | Problem
