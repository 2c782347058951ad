"""Allocation factors, spelled out so that openLCA shares the burden as we do."""

from collections import defaultdict

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import Allocation, Process
from cradlegraph.loaders.formats.jsonld.entity import Json
from cradlegraph.loaders.formats.jsonld.read.allocation import Cell, group_factors
from cradlegraph.loaders.formats.jsonld.vocabulary import ALLOCATION_TYPES
from cradlegraph.loaders.formats.jsonld.write.archive import code_of, compact, ref
from cradlegraph.loaders.formats.jsonld.write.shared import Formulas

_Shares = dict[str, tuple[float, str]]  # the fraction and its formula, by product
_CAUSAL = AllocationMethod.CAUSAL


def allocation_of(process: Process, ids: list[int], formulas: Formulas) -> tuple[Json, Allocation]:
    """Returns the schema's fields, and the allocation that they read back as.

    In openLCA only causal factors belong to exchanges, and they all do.
    """
    outputs = [exchange for exchange in process.exchanges if exchange.role in SUPPLYING_ROLES]
    flows = {output.flow.key: output.flow for output in outputs}
    products = list(dict.fromkeys(output.flow.key for output in outputs if output.amount))
    sets: dict[AllocationMethod, dict[int | None, _Shares]] = defaultdict(lambda: defaultdict(dict))
    for factor in process.allocation.factors:
        for position in (factor.exchanges or (None,)) if factor.product in flows else ():
            shares = sets[factor.method][position]
            if factor.product in shares:
                shares[factor.product] = (shares[factor.product][0] + factor.fraction, "")
            else:
                shares[factor.product] = (factor.fraction, formulas.usable(factor.formula))
    default, causal = process.allocation.default, sets.pop(_CAUSAL, {})
    for method, by_position in sets.items():
        if by_position.keys() - {None}:
            if method is default:
                what = (
                    "A default allocation with factors for single exchanges is written as causal."
                )
                formulas.archive.losses.add(what, formulas.label)
            if causal or method is not default:
                what = "A second set of allocation factors for single exchanges"
                formulas.archive.report_hidden(what, formulas.label, changes_results=True)
    if sets.get(default, {}).keys() - {None}:
        default, causal = _CAUSAL, sets[default]
    cells: dict[Cell, tuple[float | None, str]] = {}
    for method, by_position in sets.items():
        if None in by_position:
            shares = _fill_gaps(by_position[None], products)
            cells |= {(method, product, None): share for product, share in shares.items()}
    for position, exchange in enumerate(process.exchanges if causal else ()):
        if exchange.role not in SUPPLYING_ROLES:
            shares = _fill_gaps({**causal.get(None, {}), **causal.get(position, {})}, products)
            cells |= {(_CAUSAL, product, position): share for product, share in shares.items()}
    factors = [
        compact(
            {
                "allocationType": code_of(ALLOCATION_TYPES, method),
                "product": ref("Flow", flows[product].id, flows[product].name),
                "exchange": None if position is None else {"internalId": ids[position]},
                "value": value,
                "formula": formula,
            }
        )
        for (method, product, position), (value, formula) in cells.items()
    ]
    if default is AllocationMethod.DEFAULT:
        default = AllocationMethod.NONE
    content = {
        "defaultAllocationMethod": code_of(ALLOCATION_TYPES, default),
        "allocationFactors": factors,
    }
    return content, Allocation(default, group_factors(cells))


def _fill_gaps(shares: _Shares, products: list[str]) -> _Shares:
    """Gives a product with no factor what is left, where openLCA would give it the whole."""
    rest = 1 - sum(shares[product][0] for product in products if product in shares)
    return {**dict.fromkeys(products, (rest if rest >= 1e-12 else 0.0, "")), **shares}
