"""Converts a process that need not be stored to the form that linking and calculation read."""

from cradlegraph.graph_model.calculation_inputs import calculation_inputs_of
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess


def to_subgraph_process(process: Process, database: str, uid: str = "") -> SubgraphProcess:
    return SubgraphProcess.of(process, database, uid, calculation_inputs_of(process))
