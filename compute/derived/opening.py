"""Plans a roll-up as a buyer of its chain, so that all that is done to a chain reaches it."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace

import numpy as np
from msgspec.structs import replace as replace_fields
from scipy import sparse

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.calculation_inputs import CalculationInputs
from cradlegraph.graph_model.records.projections.subgraph import Link, LinkRule, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from ..arrays import columns_with
from ..columns import ROLLED_UP, Column, ColumnKey
from ..matrices.model import Model
from ..matrices.solved import SolvedModel
from ..modelling.assembly import Assembly
from ..modelling.definitions import MAX_LINKED
from ..modelling.roll_up import RollUpBuilder
from ..planning.plan import Plan
from ..results import CaveatKind
from .restating import Restated

# By a stored provider at a roll-up's boundary: the link that takes its place, or none if cut off.
Redirects = Mapping[ColumnKey, Link | None]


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


def sources_in(model: Model) -> dict[int, int]:
    """Returns, for the column of each roll-up that buys from its chain, that of its source."""
    index = model.matrices.index
    return {
        index[plan.process.uid, plan.products[0].flow]: index[link.provider, link.product]
        for plan in model.plans
        if plan.process.calculation_inputs.roll_up and plan.process.type is ProcessType.UNIT
        for link in plan.links.values()
    }


def redirects_of(plan: Plan, restated: Restated) -> Redirects | None:
    """Returns the providers that pins and choices have changed, or None if they changed more."""
    plain = Plan.of(restated.process, plan.flows, restated.process.products())
    if (plan.products, plan.burdens, plan.shares) != (plain.products, plain.burdens, plain.shares):
        return None
    redirects: dict[ColumnKey, Link | None] = {}
    for exchange in (exchange for exchange in plan.burdens if exchange.amount):
        old, new = restated.links.get(exchange.position), plan.links.get(exchange.position)
        if new and not old:
            return None
        if old and (not new or (new.provider, new.product) != (old.provider, old.product)):
            redirects[old.provider, old.product] = new
    return redirects


@dataclass(frozen=True)
class RolledUpChain:
    """A roll-up's chain. `solved` is the model of `assembly`, which has the roll-up's choices."""

    assembly: Assembly
    solved: SolvedModel
    root: int
    builder: RollUpBuilder
    is_circular: bool  # whether it holds the stored sum of a roll-up that was being made

    def plans(self, roll_up: SubgraphProcess, redirects: Redirects) -> list[Plan] | None:
        """Returns the roll-up's plan, and copies of the members that differ for it alone.

        Returns None if that takes too many copies.
        """
        assembly, solved, copied = self.assembly, self.solved, self._differing(redirects)
        if len(uids := {uid for uid, _ in copied}) > MAX_LINKED:
            return None
        plans = [plan for plan in assembly.overlay.plans if plan.process.uid in uids]
        unplanned = sorted(uids - {plan.process.uid for plan in plans})
        plans += map(assembly.revise, assembly.overlay.library.processes(unplanned))
        prefix = f"{ROLLED_UP}{roll_up.uid}/"

        def copy(plan: Plan, uid: str) -> Plan:
            relinked = (_relink(link, copied, prefix, redirects) for link in plan.links.values())
            links = {link.exchange: link for link in relinked}
            process = replace_fields(plan.process, uid=uid)
            return replace(plan, process=process, links=links, stages={})

        itself = buying(roll_up, solved.columns[self.root], assembly.overlay.flows)
        _, caveats = solved.gaps_in(solved.upstream(self.root).tolist())
        itself.caveats += [caveat for caveat in caveats if caveat.kind is CaveatKind.BOUNDARY]
        return [copy(itself, roll_up.uid), *(copy(p, prefix + p.process.uid) for p in plans)]

    def _differing(self, redirects: Redirects) -> set[ColumnKey]:
        """Returns the columns inside that are changed or copied, and those that draw on them."""
        summed, index = self.builder.summed, self.solved.model.matrices.index
        technosphere, changed = self.solved.technosphere, self.assembly.layers[0].changed_uids()
        redirected = [
            index[c.key]
            for c in summed.providers
            if (c.process.stored_uid, c.flow.key) in redirects
        ]
        numbers = [index[column.key] for column in summed.inside]
        differs = np.isin(numbers, columns_with(technosphere, redirected) if redirected else [])
        differs |= [bool(c.process.scope) or c.process.uid in changed for c in summed.inside]
        buys = sparse.csr_array(abs(technosphere[:, numbers][numbers, :]).T)
        while (more := (buys @ differs.astype(float) != 0) & ~differs).any():
            differs |= more
        return {summed.inside[k].key for k in np.flatnonzero(differs).tolist()}


def _relink(link: Link, copied: Container[ColumnKey], prefix: str, redirects: Redirects) -> Link:
    if (link.provider, link.product) in copied:
        return replace_fields(link, provider=prefix + link.provider)
    stored = link.provider.rpartition("/")[2]
    if (stored, link.product) not in redirects:
        return replace_fields(link, provider=stored)
    if not (new := redirects[stored, link.product]):
        return replace_fields(link, provider="")
    if (new.provider.rpartition("/")[2], new.product) == (stored, link.product):
        return replace_fields(link, provider=new.provider)  # A product system has a copy of it.
    return Link(link.exchange, new.provider, new.product, link.sign * new.sign, LinkRule.PINNED)
