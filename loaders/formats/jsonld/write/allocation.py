"""Allocation factors, spelled out so that openLCA shares the burden as we do."""

from collections import defaultdict

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, AllocationMethod
from cradlegraph.graph_model.records.process import Allocation, Process
from cradlegraph.loaders.formats.jsonld.entity import Json
from cradlegraph.loaders.formats.jsonld.read.allocation import Cell, grouped
from cradlegraph.loaders.formats.jsonld.vocabulary import ALLOCATION_TYPES
from cradlegraph.loaders.formats.jsonld.write.archive import ref, stated, word
from cradlegraph.loaders.formats.jsonld.write.values import Formulas

_Shares = dict[str, tuple[float, str]]  # the fraction and its formula, by product
_CAUSAL = AllocationMethod.CAUSAL


def allocation_of(process: Process, ids: list[int], formulas: Formulas) -> tuple[Json, Allocation]:
    """The schema's fields, and what they come to when they are read.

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
    for method, own in sets.items():
        if own.keys() - {None}:
            if method is default:
                what = (
                    "A default allocation with factors for single exchanges is written as causal."
                )
                formulas.archive.losses.add(what, formulas.label)
            if causal or method is not default:
                what = "A second set of allocation factors for single exchanges"
                formulas.archive.hide(what, formulas.label, changes_results=True)
    if sets.get(default, {}).keys() - {None}:
        default, causal = _CAUSAL, sets[default]
    cells: dict[Cell, tuple[float | None, str]] = {}
    for method, own in sets.items():
        if None in own:
            cells |= {(method, p, None): s for p, s in _completed(own[None], products).items()}
    for position, exchange in enumerate(process.exchanges if causal else ()):
        if exchange.role not in SUPPLYING_ROLES:
            shares = _completed({**causal.get(None, {}), **causal.get(position, {})}, products)
            cells |= {(_CAUSAL, product, position): share for product, share in shares.items()}
    factors = [
        stated(
            {
                "allocationType": word(ALLOCATION_TYPES, method),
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
        "defaultAllocationMethod": word(ALLOCATION_TYPES, default),
        "allocationFactors": factors,
    }
    return content, Allocation(default, grouped(cells))


def _completed(shares: _Shares, products: list[str]) -> _Shares:
    """openLCA gives a product with no factor the whole burden, and we give it what is left."""
    rest = 1 - sum(shares[product][0] for product in products if product in shares)
    return {**dict.fromkeys(products, (rest if rest >= 1e-12 else 0.0, "")), **shares}
