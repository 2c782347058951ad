"""Shares a multi-output process's burden among its products by stated factors."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from cradlegraph.graph_model.records.process import FACTOR_ROUNDING, AllocationFactor
from .guessed_shares import Fractions, Guess

# Chooses the shares among some of the products.
Guesser = Callable[[list[str]], Guess]


@dataclass
class Shares:
    """For each product, its share of the exchanges. Without factors that is the whole."""

    general: dict[str, float]
    specific: dict[int, dict[str, float]] = field(default_factory=dict)
    faults: set[str] = field(default_factory=set)
    has_general: bool = True  # If not, `general` is only a placeholder.
    # For each product whose share we had to choose: its least and most under the other choices.
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)

    def like(self, exchange: int) -> dict[str, float]:
        """Returns the shares of that exchange or, if it has none, what is usual for the others."""
        if exchange in self.specific or self.has_general or not self.specific:
            return self.specific.get(exchange, self.general)
        every = self.specific.values()
        return {product: fmean(shares[product] for shares in every) for product in self.general}

    def of(self, product: str, exchange: int) -> float:
        return self.specific.get(exchange, self.general)[product]


def stated_shares(
    factors: Sequence[AllocationFactor],
    products: list[str],
    burdens: list[int],
    guess: Guesser | None,
) -> Shares:
    """Returns the shares by one set of factors, of the exchanges at the positions `burdens`.

    Without a way to `guess`, the factors are read as openLCA does: none is scaled, and a product
    that has none carries the whole.
    """
    stated: dict[int | None, Fractions] = defaultdict(lambda: defaultdict(float))
    for factor in factors:
        for exchange in factor.exchanges or (None,):
            stated[exchange][factor.product] += factor.fraction
    general = stated.pop(None, {})
    shares = Shares(dict.fromkeys(products, 1.0))
    for position in burdens:
        if position in stated:
            merged = {**general, **stated[position]}
            shares.specific[position] = _complete(merged, products, shares.faults, guess)[0]
    shares.has_general = any(position not in stated for position in burdens)
    if shares.has_general:
        shares.general, shares.ranges = _complete(general, products, shares.faults, guess)
    return shares


def _complete(
    stated: Fractions, products: list[str], faults: set[str], guess: Guesser | None
) -> tuple[Fractions, dict[str, tuple[float, float]]]:
    """Returns a share for every product, and the ranges of those that are our choice."""
    given = {product: stated[product] for product in products if product in stated}
    lacking = [product for product in products if product not in given]
    total = sum(given.values())
    adds_up = f"has allocation factors that add up to {total:.1%}"
    if guess and total > 1 + FACTOR_ROUNDING:
        faults.add(f"{adds_up}, which were scaled to 100%")
        ranges = {k: (max(share + 1 - total, 0.0), min(share, 1.0)) for k, share in given.items()}
        return {product: given.get(product, 0.0) / total for product in products}, ranges
    if not lacking:
        if abs(total - 1) > FACTOR_ROUNDING:
            faults.add(f"{adds_up}, which were used as given")
        return given, {}
    if not guess:
        if len(products) > 1:
            faults.add("lacks some allocation factors, so each such product carries everything")
        return dict.fromkeys(products, 1.0) | given, {}
    if (rest := 1 - total) < 1e-12:
        return dict.fromkeys(products, 0.0) | given, {}
    if len(products) > 1:
        faults.add("lacks some allocation factors, so such products share what the others leave")
    if len(lacking) == 1:
        return dict.fromkeys(products, rest) | given, {}
    chosen = guess(lacking)
    bounds = {product: chosen.range_of(product) for product in lacking}
    return (
        {
            product: given.get(product, rest * chosen.fractions.get(product, 0))
            for product in products
        },
        {product: (rest * low, rest * high) for product, (low, high) in bounds.items()},
    )
