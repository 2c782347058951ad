"""Keeps a share with its product when that product's flow is corrected."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES
from cradlegraph.graph_model.records.process import Process


def with_shares_following(process: Process, *earlier: Process | None) -> Process:
    """Gives the shares of a flow that is gone to the product that has taken its place.

    That is the one in its row of an `earlier` state, or else the only one without a share.
    """
    products, factors = _products(process), process.allocation.factors
    shared = {factor.product for factor in factors}
    gone, unshared = shared - {"", *products.values()}, set(products.values()) - shared
    successors: dict[str, str] = {}
    for before in earlier:
        if before and len(before.exchanges) == len(process.exchanges):
            for at, key in _products(before).items():
                if key in gone and products.get(at) in unshared:
                    successors[key] = products[at]
                    gone, unshared = gone - {key}, unshared - {products[at]}
    if len(gone) == len(unshared) == 1:
        successors[gone.pop()] = unshared.pop()
    factors = tuple(replace(f, product=successors.get(f.product, f.product)) for f in factors)
    return replace(process, allocation=replace(process.allocation, factors=factors))


def _products(process: Process) -> dict[int, str]:
    return {at: e.flow.key for at, e in enumerate(process.exchanges) if e.role in SUPPLYING_ROLES}
