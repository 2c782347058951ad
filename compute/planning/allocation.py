"""Shares a multi-output process's burden by the chosen method, or avoids that by substitution."""

import math
from collections.abc import Collection

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.projections.subgraph import (
    Product,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.records.reference.places import distance
from cradlegraph.graph_model.records.study.choices import AllocationChoice, Substitute
from ..columns import Column, Directory
from ..results import CaveatKind
from .derived_shares import NoBasisError, derive_shares
from .guessed_shares import Guess, guess_shares
from .plan import Plan, exchanges_named
from .shares import Shares, stated_shares

_DERIVABLE = (AllocationMethod.PHYSICAL, AllocationMethod.ECONOMIC)


def allocate(
    plan: Plan, choice: AllocationChoice, directory: Directory, recovered: Collection[str] = ()
) -> None:
    """Sets the plan's shares. Products that are `recovered` for recycling get none."""
    products = [product for product in plan.products if product.flow not in recovered]
    if _lacks_main_product(plan, choice):
        plan.shares = Shares(dict.fromkeys(plan.shares.general, 0.0))
        what = "has no amount of its reference flow, so its by-products carry nothing"
        plan.note(CaveatKind.DERIVED_FACTORS, what)
        return
    if len(plan.products) == 1 and not (plan.process.allocation.factors or choice.shares):
        return
    if len(products) == 1 and recovered:
        plan.shares = Shares({products[0].flow: 1.0})
    elif choice.method is AllocationMethod.SUBSTITUTION:
        _substitute(plan, products, choice, directory)
    elif products:
        _partition(plan, products, choice)
    for shares in (plan.shares.general, *plan.shares.specific.values()):
        shares.update(dict.fromkeys(recovered, 0.0))


def _partition(plan: Plan, products: list[Product], choice: AllocationChoice) -> None:
    stored, method, lack = plan.process.allocation, choice.method, ""
    keys = [product.flow for product in products]
    is_literal = takes_shares_literally(plan.process) and not choice.shares
    if choice.shares:
        stored = _given_factors(plan, choice)
    elif len(products) > 1 and method in _DERIVABLE:
        # openLCA stores a set of zeros for a method that was never worked out.
        has_own = any(factor.method is method and factor.fraction for factor in stored.factors)
        if choice.property or choice.values or not has_own:
            try:
                return _derive(plan, products, choice)
            except NoBasisError as error:
                if choice.process:
                    raise InvalidRequestError(
                        f"{plan.process.label} cannot be allocated so: {error}. Give the values."
                    ) from None
                others = tuple(factor for factor in stored.factors if factor.method is not method)
                stored, lack = replace(stored, factors=others), f" ({error})"
    if len(products) < len(plan.products) and not choice.shares:
        stored = _factors_among(stored, keys)

    def guess(among: list[str]) -> Guess:
        return guess_shares(plan.process, [p for p in products if p.flow in among], plan.flows)

    cause = {
        AllocationMethod.NONE: "allocation is switched off",
        AllocationMethod.DEFAULT: "no allocation of its own",
    }.get(method, f"no {method} allocation factors{lack}")
    wanted = stored.default if method is AllocationMethod.DEFAULT else method
    may_choose = not is_literal and method is not AllocationMethod.NONE
    if factors := _factors_in_use(stored, wanted, keys, may_choose and not choice.shares):
        used, positions = factors[0].method, [exchange.position for exchange in plan.burdens]
        plan.shares = stated_shares(factors, keys, positions, None if is_literal else guess)
        plan.stored_method = None if choice.shares else used
        plan.basis = "the given factors" if choice.shares else f"the stored {used} factors"
        if used is not wanted:
            plan.shares.faults.add(f"has {cause}, so {plan.basis} are used")
        for fault in sorted(plan.shares.faults):
            plan.note(CaveatKind.ALLOCATION_FACTORS, fault)
    elif len(products) > 1 and may_choose:
        chosen = guess(keys)
        plan.shares = Shares(chosen.fractions, ranges={key: chosen.range_of(key) for key in keys})
        plan.basis = f"our choice that the burden {chosen.wording}"
        what = f"has {len(products)} products and {cause}, so its burden {chosen.wording}"
        plan.note(CaveatKind.DERIVED_FACTORS, what)
    elif len(products) > 1:
        what = f"has {len(products)} products and {cause}, so each carries the whole burden"
        plan.note(CaveatKind.UNALLOCATED, what)
    return None


def takes_shares_literally(process: Process | SubgraphProcess) -> bool:
    """Whether it is openLCA's data, in that format or exported to another."""
    return process.conventions.takes_shares_literally or process.allocation.is_literal


def _factors_in_use(
    stored: Allocation, wanted: AllocationMethod, products: list[str], may_choose: bool
) -> list[AllocationFactor]:
    """Returns the wanted set or, if we may choose, the first that gives some product a share."""
    methods = (wanted, stored.default, *(factor.method for factor in stored.factors))
    for method in dict.fromkeys(methods if may_choose and len(products) > 1 else (wanted,)):
        factors = [f for f in stored.factors if f.method is method and f.product in products]
        if not may_choose or len(products) == 1 or any(factor.fraction for factor in factors):
            return factors
    return []


def _lacks_main_product(plan: Plan, choice: AllocationChoice) -> bool:
    """Whether the products are by-products of a reference flow that has no amount."""
    process = plan.process
    # Where the main product is switched off, a declared co-product is all that the process makes.
    unknown = (None,) if process.conventions.declares_co_products else (None, 0)
    return (
        not (plan.products[0].is_reference or takes_shares_literally(process))
        and not (choice.shares or any(factor.fraction for factor in process.allocation.factors))
        and choice.method is not AllocationMethod.NONE
        and any(e.role is Role.REFERENCE and e.amount in unknown for e in process.exchanges)
    )


def _derive(plan: Plan, products: list[Product], choice: AllocationChoice) -> None:
    given = {plan.product(each.product).flow: each.value for each in choice.values}
    method = choice.method
    derived = derive_shares(plan.process, products, plan.flows, method, choice.property, given)
    plan.shares, plan.basis = Shares(derived.fractions), derived.basis
    if not (choice.property or choice.values):
        what = f"has no {method} allocation factors, so its products share by {derived.basis}"
        plan.note(CaveatKind.DERIVED_FACTORS, what)


def _given_factors(plan: Plan, choice: AllocationChoice) -> Allocation:
    def covered(flow: str) -> tuple[int, ...]:
        named = exchanges_named(plan.process, plan.flows, plan.burdens, flow, "input or emission")
        return tuple(exchange.position for exchange in named)

    latest = {(plan.product(s.product).flow, s.flow and covered(s.flow)): s for s in choice.shares}
    factors = tuple(
        AllocationFactor(choice.method, product, share.fraction, positions or ())
        for (product, positions), share in latest.items()
    )
    return Allocation(choice.method, factors)


def _factors_among(stored: Allocation, products: list[str]) -> Allocation:
    """Returns the factors of some products, scaled so that those carry the others' part as well."""
    remaining = [factor for factor in stored.factors if factor.product in products]
    single = [replace(factor, exchanges=(k,)) for factor in remaining for k in factor.exchanges]
    single += [factor for factor in remaining if not factor.exchanges]
    groups: dict[object, list[AllocationFactor]] = {}
    for factor in single:
        groups.setdefault((factor.method, factor.exchanges), []).append(factor)
    scaled = tuple(
        replace(factor, fraction=factor.fraction / total)
        for group in groups.values()
        if (total := math.fsum(factor.fraction for factor in group))
        for factor in group
    )
    return replace(stored, factors=scaled)


def _substitute(
    plan: Plan, products: list[Product], choice: AllocationChoice, directory: Directory
) -> None:
    """Lets each co-product carry what it displaces, and credits that to the reference flow."""
    main, *others = products
    plan.shares = Shares({product.flow: float(product is main) for product in products})
    plan.basis = f'what the co-products of "{plan.flows[main.flow].name}" displace'
    named = {plan.product(substitute.product).flow: substitute for substitute in choice.substitutes}
    if main.flow in named:
        raise InvalidRequestError(
            f'"{plan.flows[main.flow].name}" is the main product of {plan.process.label}, and '
            "carries the burden. Give substitutes for its co-products."
        )
    for product in others:
        flow, output = plan.flows[product.flow], abs(product.net_output)
        shares, sources = {main.flow: -1.0, product.flow: 1.0}, plan.exchanges_of(product)
        if substitute := named.get(product.flow):
            provider = directory.column(substitute.provider, substitute.provider_product, flow)
            displaced = output * _ratio(plan, product, substitute, provider)
            plan.buy(provider, displaced, shares, sources)
        elif rivals := _rivals(plan, product, directory):
            plan.buy(rivals[0], output, shares, sources)
            tie = f", the first of {len(rivals):,} that are as near" if len(rivals) > 1 else ""
            what = f'displaces "{flow.name}" from {rivals[0].label}{tie}'
            plan.note(CaveatKind.SUBSTITUTION, what)
        else:
            role = Role.WASTE if product.is_treatment else Role.DEMAND
            side = Direction.OUTPUT if product.is_treatment else Direction.INPUT
            like = SubgraphExchange(0, product.flow, role, side, 0, 1, "", "")
            plan.add(like, output, None, shares, sources)
            why = "which no other process has as its reference flow"
            plan.note(CaveatKind.SUBSTITUTION, f'gets no credit for "{flow.name}", {why}')


def _ratio(plan: Plan, product: Product, substitute: Substitute, provider: Column) -> float:
    flow = plan.flows[product.flow]
    if provider.process.uid == plan.process.stored_uid:
        raise InvalidRequestError(
            f"{provider.label} cannot displace itself. Name another provider."
        )
    if substitute.ratio is None and provider.flow.reference_unit != flow.reference_unit:
        raise InvalidRequestError(
            f'"{flow.name}" is in {flow.reference_unit}, but {provider.label} supplies '
            f"{provider.flow.reference_unit}. Give the ratio."
        )
    return 1.0 if substitute.ratio is None else substitute.ratio


def _rivals(plan: Plan, product: Product, directory: Directory) -> list[Column]:
    """Returns the nearest other makers of the flow, by the rules of linking."""

    def rank(column: Column) -> tuple[object, ...]:
        process = column.process
        away = distance(plan.process.location, process.location)
        return directory.rank(process), away, process.type is not ProcessType.UNIT

    rivals = [
        column
        for column in directory.makers(product.flow)
        if column.product.is_reference
        and column.product.is_treatment == product.is_treatment
        and column.process.uid != plan.process.stored_uid
        and not column.process.calculation_inputs.derived
    ]
    best = min(map(rank, rivals), default=None)
    return [column for column in rivals if rank(column) == best]
