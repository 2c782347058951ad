"""Random systems with loops, credits, wastes and co-products."""

import numpy as np

from tests.ecospold import co_product, emits, extracts, makes, process, uses

SIZE = 9


class Economy:
    """Process k makes flow k, the last one by treating it. Every third has a co-product too."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        signs = rng.choice([1, 1, 1, -1], (SIZE, SIZE))
        self.technosphere = (
            rng.uniform(0.01, 0.06, (SIZE, SIZE)) * signs * (rng.random(signs.shape) < 0.4)
        )
        self.technosphere[np.arange(1, SIZE), np.arange(SIZE - 1)] = 0.05
        self.direct = rng.uniform(0.5, 2, SIZE)
        self.outputs = rng.uniform(1, 2, SIZE)
        self.co_products = rng.uniform(0.1, 0.4, SIZE) * (np.arange(SIZE) % 3 == 0)
        self.prices = rng.uniform(1, 9, (SIZE, 2))

    def processes(self):
        for k in range(SIZE):
            prices = [{"price": (price, "EUR")} for price in self.prices[k]]
            rows = [makes(f"f{k}", self.outputs[k] * self.sense(k), properties=prices[0])]
            if self.co_products[k]:
                rows.append(co_product(f"f{k + 1}", self.co_products[k], properties=prices[1]))
            rows += [
                uses(f"f{i}", self.technosphere[i, k] * self.sense(i), provider=f"p{i}@GLO")
                for i in np.flatnonzero(self.technosphere[:, k])
            ]
            others = (uses("sundries", 0.1), extracts("ore", k), emits("CO2", self.direct[k]))
            yield process(f"p{k}", *rows, *others)

    @staticmethod
    def sense(k):
        return -1 if k == SIZE - 1 else 1
