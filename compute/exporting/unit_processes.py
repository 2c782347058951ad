"""Prepares a dataset for another format, so that it gives the same results there."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from msgspec.structs import replace

from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.formula_values import evaluated_record
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    ExportFormat,
    FlowKind,
    Format,
)
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from ..columns import Directory
from ..planning.allocation import allocate, takes_shares_literally
from ..planning.plan import Plan
from ..planning.shares import stated_shares

_READ_BACK_AS = {
    ExportFormat.ECOSPOLD1: Format.ECOSPOLD1,
    ExportFormat.ECOSPOLD2: Format.ECOSPOLD2,
    ExportFormat.ILCD: Format.ILCD,
    ExportFormat.JSONLD: Format.JSONLD,
    ExportFormat.XLSX: Format.SPREADSHEET,
}
_CHOSEN = "Shares that Cradlegraph chose, scaled or completed are written as allocation factors."


def for_export(
    record: Process,
    outline: SubgraphProcess,
    flows: Mapping[str, Flow],
    global_parameters: Iterable[Parameter],
    target: ExportFormat,
    report_loss: Callable[[str, str], None],
) -> Process:
    """Returns the dataset with the amounts and shares that its own format implies spelt out."""
    is_same_format = _READ_BACK_AS.get(target) is record.format
    if is_same_format and record.conventions.takes_shares_literally:
        return record
    record = evaluated_record(record, global_parameters)
    products = outline.products()
    if not products or (
        len(products) == 1 and products[0].is_reference and not record.allocation.factors
    ):
        return record
    whole = replace(to_subgraph_process(record, outline.database), links=outline.links)
    plan = Plan.of(whole, flows, products)
    allocate(plan, AllocationChoice(AllocationMethod.DEFAULT), Directory((), (), ()))
    if not (plan.caveats or _has_gaps(plan)):
        return record
    if takes_shares_literally(record):
        return replace(record, allocation=_literal(plan))
    # Its own format makes the same choice again, but for a waste, which is written as a product.
    has_waste = any(flows[product.flow].kind is FlowKind.WASTE for product in products)
    if is_same_format and not has_waste:
        return record
    report_loss(_CHOSEN, outline.label)
    return replace(record, allocation=_spelt_out(plan))


def _has_gaps(plan: Plan) -> bool:
    """Whether openLCA would give everything to a product that the others leave nothing."""
    factors = [f for f in plan.process.allocation.factors if f.method is plan.stored_method]
    products, positions = [p.flow for p in plan.products], [e.position for e in plan.burdens]
    return bool(factors and stated_shares(factors, products, positions, None).faults)


def _literal(plan: Plan) -> Allocation:
    allocation = _spelt_out(plan) if plan.stored_method else plan.process.allocation
    return replace(allocation, is_literal=True)


def _spelt_out(plan: Plan) -> Allocation:
    """Returns the allocation with a default set that gives every product its share in the plan."""
    shares, stored = plan.shares, plan.process.allocation
    # Causal is the set for a modeller's own judgement.
    method = plan.stored_method or AllocationMethod.CAUSAL
    covered: dict[tuple[str, float], list[int]] = defaultdict(list)
    for position, by_product in shares.specific.items():
        for pair in by_product.items():
            covered[pair].append(position)
    general = shares.general.items() if shares.has_general else ()
    cells = [*((pair, ()) for pair in general), *((p, tuple(at)) for p, at in covered.items())]
    stated = {(f.product, f.fraction, f.exchanges): f for f in stored.factors if f.method is method}
    factors = [
        stated.get((*pair, positions)) or AllocationFactor(method, *pair, positions)
        for pair, positions in cells
    ]
    return Allocation(method, (*factors, *(f for f in stored.factors if f.method is not method)))
