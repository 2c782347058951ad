"""Picks one of several equally good providers, the same way every time."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES
from cradlegraph.graph_model.records.projections.subgraph import Product, SubgraphProcess


def most_typical(offers: Sequence[tuple[SubgraphProcess, Product]]) -> int:
    """The index of the offer whose inputs are nearest to their average; the first, if several are.

    Of 78 regional grids, the first by name could as well be an island that burns only oil.
    """
    recipes = [_recipe(process, product) for process, product in offers]
    flows = sorted({flow for recipe in recipes for flow in recipe})
    average = {flow: fmean(recipe.get(flow, 0.0) for recipe in recipes) for flow in flows}
    # Differences count as shares of all that is used in the same unit.
    totals: dict[str, float] = defaultdict(float)
    for recipe in recipes:
        for flow, amount in recipe.items():
            totals[_unit(flow)] += abs(amount)
    distances = [
        sum(abs(recipe.get(f, 0.0) - average[f]) / (totals[_unit(f)] or 1) for f in flows)
        for recipe in recipes
    ]
    return min(range(len(offers)), key=lambda index: round(distances[index], 9))


def _recipe(process: SubgraphProcess, product: Product) -> dict[str, float]:
    recipe: dict[str, float] = defaultdict(float)
    for exchange in process.exchanges:
        if exchange.role in DEMANDING_ROLES:
            recipe[exchange.flow] += exchange.net_output / abs(product.net_output)
    return recipe


def _unit(flow_key: str) -> str:
    return flow_key.rpartition("|")[2]
