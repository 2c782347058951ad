"""Plans a roll-up as a buyer of its chain, so that all that is done to a chain reaches it."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as replace_fields
from scipy import sparse

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.calculation_inputs import CalculationInputs
from cradlegraph.graph_model.records.projections.subgraph import Link, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from ..columns import ROLLED_UP, Column, ColumnKey
from ..matrices.solved import SolvedModel
from ..modelling.assembly import Assembly
from ..modelling.definitions import MAX_LINKED
from ..planning.plan import Plan


def buying(roll_up: SubgraphProcess, source: Column, flows: Mapping[str, Flow]) -> Plan:
    """Returns a plan in which the roll-up takes what it supplies from `source`, and no more."""
    product, inputs = roll_up.products()[0], roll_up.calculation_inputs
    reference = replace_fields(product.first, position=0)
    process = replace_fields(
        roll_up,
        type=ProcessType.UNIT,
        exchanges=(reference,),
        links=(),
        calculation_inputs=CalculationInputs(
            prices=tuple((0, price) for at, price in inputs.prices if at == product.first.position),
            roll_up=inputs.roll_up,
        ),
    )
    plan = Plan.of(process, flows, process.products())
    plan.buy(source, abs(reference.net_output), {product.flow: 1.0}, [reference])
    return plan


def copied_chain(
    roll_up: SubgraphProcess,
    assembly: Assembly,
    solved: SolvedModel,
    root: int,
    inside: Collection[Column],
) -> list[Plan] | None:
    """Returns the roll-up's plan, and copies of the members that its own choices bear on.

    `solved` is the model of `assembly`, which has those choices. Returns None for too many copies.
    """
    copied = _bearing_on(solved, inside, assembly.layers[0].changed_uids())
    if len(uids := {uid for uid, _ in copied}) > MAX_LINKED:
        return None
    plans = [plan for plan in assembly.overlay.plans if plan.process.uid in uids]
    unplanned = sorted(uids - {plan.process.uid for plan in plans})
    plans += map(assembly.revise, assembly.overlay.library.processes(unplanned))
    prefix = f"{ROLLED_UP}{roll_up.uid}/"

    def relink(link: Link) -> Link:
        is_copied = (link.provider, link.product) in copied
        uid = prefix + link.provider if is_copied else link.provider.rpartition("/")[2]
        return replace_fields(link, provider=uid)

    def copy(plan: Plan, uid: str) -> Plan:
        links = {at: relink(link) for at, link in plan.links.items()}
        return replace(plan, process=replace_fields(plan.process, uid=uid), links=links, stages={})

    itself = buying(roll_up, solved.columns[root], assembly.overlay.flows)
    return [copy(itself, roll_up.uid), *(copy(plan, prefix + plan.process.uid) for plan in plans)]


def _bearing_on(
    solved: SolvedModel, inside: Collection[Column], changed: Collection[str]
) -> set[ColumnKey]:
    """Returns the columns inside that are changed or are copies, and those that draw on them."""
    columns = list(inside)
    numbers = [solved.model.matrices.index[column.key] for column in columns]
    buys = sparse.csr_array(abs(solved.technosphere[:, numbers][numbers, :]).T)
    differs = np.array([bool(c.process.scope) or c.process.uid in changed for c in columns])
    while (more := (buys @ differs.astype(float) != 0) & ~differs).any():
        differs |= more
    return {columns[k].key for k in np.flatnonzero(differs).tolist()}
