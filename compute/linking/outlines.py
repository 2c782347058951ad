"""A process that need not be stored, as linking and calculation read a stored one."""

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.calculation_inputs import calculation_inputs_of
from cradlegraph.graph_model.records.projections.subgraph import SubgraphExchange, SubgraphProcess


def to_subgraph_process(process: Process, database: str, uid: str = "") -> SubgraphProcess:
    exchanges = tuple(
        SubgraphExchange(
            *(at, e.flow.key, e.role, e.direction, e.amount, e.conversion, e.unit, e.location),
            *(e.id, e.provider_id, e.is_infrastructure),
        )
        for at, e in enumerate(process.exchanges)
    )
    named = (process.key, process.id, process.name, process.location, process.format, process.type)
    rest = (process.is_infrastructure, process.allocation, exchanges, ())
    declares_results = bool(process.declared_results)
    return SubgraphProcess(
        uid, database, *named, *rest, declares_results, calculation_inputs_of(process)
    )
