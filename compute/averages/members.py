"""A member of an average, allocated, for one reference unit, and with one convention of signs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cradlegraph.graph_model.records.conventions import Conventions
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES, Direction, FlowKind, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Link, LinkRule, SubgraphExchange
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.wording import fold
from ..columns import Column
from ..matrices.solved import SolvedModel
from ..planning.plan import Plan
from ..uncertainty.distributions import Distributions, shape_of


@dataclass(frozen=True)
class Report:
    """One exchange. More of it is more emitted, extracted, bought or sent to treatment."""

    flow: Flow
    role: Role  # ELEMENTARY, DEMAND or WASTE
    amount: float  # for an elementary flow, the net output
    provider: Column | None
    place: str
    stated: Exchange | None  # None for a credit that substitution has added
    sd: float
    guess: tuple[str, Link] | None = None  # the member's uid and its link, if that is a guess

    @property
    def identity(self) -> tuple[str, ...]:
        """What is averaged together. Products go by name, since each source has its own ids."""
        if self.role is Role.ELEMENTARY:
            return self.role, self.flow.key
        return self.role, fold(self.flow.name), self.flow.reference_unit


@dataclass(frozen=True)
class Member:
    record: Process
    column: Column
    plan: Plan

    def reports(self, solved: SolvedModel) -> Iterator[Report]:
        plan, product, exchanges = self.plan, self.column.product, self.record.exchanges
        home = "" if plan.process.calculation_inputs.derived else plan.process.location
        for exchange in plan.burdens:
            if exchange.amount is None:
                continue
            share = plan.shares.of(product.flow, exchange.position)
            stated = exchanges[exchange.position] if exchange.position < len(exchanges) else None
            factor = exchange.conversion * share / abs(product.net_output)
            flow, place, provider = plan.flows[exchange.flow], "", None
            if link := plan.links.get(exchange.position):
                provider = _provider(solved, link)
            if link and provider:
                is_service = provider.candidate.is_service and flow.kind is FlowKind.WASTE
                is_waste = exchange.role in (Role.WASTE, Role.CO_PRODUCT) or is_service
                role = Role.WASTE if is_waste or provider.product.is_treatment else Role.DEMAND
                sign = link.sign
            elif link or exchange.role in DEMANDING_ROLES:
                role, sign = _cut_off(exchange, flow, plan.process.conventions)
            else:
                flow, place = solved.same_flow(flow), exchange.location or home
                role, sign = Role.ELEMENTARY, -1 if exchange.direction is Direction.INPUT else 1
            amount, sd = exchange.amount * factor * sign, _deviation(stated) * abs(factor)
            is_guess = link and (link.instead_of or link.doubt or link.rule is LinkRule.AMBIGUOUS)
            guess = (plan.process.uid, link) if link and provider and is_guess else None
            yield Report(flow, role, amount, provider, place, stated, sd, guess)


def _provider(solved: SolvedModel, link: Link) -> Column | None:
    at = solved.model.matrices.index.get((link.provider, link.product))
    return None if at is None else solved.columns[at]


def _cut_off(exchange: SubgraphExchange, flow: Flow, conventions: Conventions) -> tuple[Role, int]:
    if exchange.role is Role.AVOIDED:
        return Role.WASTE if exchange.direction is Direction.INPUT else Role.DEMAND, -1
    if exchange.role is not Role.DEMAND:
        return Role.WASTE, 1
    is_given_off = conventions.buys_treatment_as_negative_input or exchange.net_output > 0
    return (Role.WASTE, -1) if flow.kind is FlowKind.WASTE and is_given_off else (Role.DEMAND, 1)


def _deviation(exchange: Exchange | None) -> float:
    if not (exchange and (shape := shape_of(exchange.uncertainty))):
        return 0.0
    sd = Distributions.of(np.array([exchange.amount or 0.0]), [shape]).moments()[1][0]
    return float(sd) if sd < 1e100 else 0.0
