"""Properties that hold on any system: here ones with loops, credits, wastes and co-products."""

import numpy as np
import pytest

from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.results import find_result
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.modelling.product_systems import build_system
from cradlegraph.api.services.modelling.roll_ups import save_roll_up
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    AllocationChoice,
    Choices,
    Recycling,
    RecyclingMethod,
    Share,
    Swap,
)
from cradlegraph.graph_model.records.study.contents import ReferenceFlow, RollUpRecipe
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
        self.direct, self.made = rng.uniform(0.5, 2, SIZE), rng.uniform(1, 2, SIZE)
        self.beside = rng.uniform(0.1, 0.4, SIZE) * (np.arange(SIZE) % 3 == 0)
        self.prices = rng.uniform(1, 9, (SIZE, 2))

    def processes(self):
        for k in range(SIZE):
            prices = [{"price": (price, "EUR")} for price in self.prices[k]]
            rows = [makes(f"f{k}", self.made[k] * self.sense(k), properties=prices[0])]
            if self.beside[k]:
                rows.append(co_product(f"f{k + 1}", self.beside[k], properties=prices[1]))
            rows += [
                uses(f"f{i}", self.technosphere[i, k] * self.sense(i), provider=f"p{i}@GLO")
                for i in np.flatnonzero(self.technosphere[:, k])
            ]
            others = (uses("sundries", 0.1), extracts("ore", k), emits("CO2", self.direct[k]))
            yield process(f"p{k}", *rows, *others)

    @staticmethod
    def sense(k):
        return -1 if k == SIZE - 1 else 1


@pytest.fixture(params=range(3))
def economy(request, load):
    made = Economy(request.param)
    load(*made.processes())
    return made


@pytest.fixture
def resident(graph):
    return Workspace(graph, resident=True)


def warming(result):
    return next(score.score for score in result.scores if score.category == "warming")


def figures(result):
    flows = {(row.name, row.direction): row.amount for row in result.inventory}
    sundries = sum(c.amount * (1 if c.direction == "input" else -1) for c in result.cut_offs)
    return flows | {"warming": warming(result), "sundries": sundries}


def test_allocated_results_add_up_to_the_unallocated_process(economy, resident, db):
    shares = (Share("f0", 0.3), Share("f1", 0.7), Share("f0", 0.9, "CO2"), Share("f1", 0.1, "CO2"))
    loops = [
        Recycling("p0", RecyclingMethod.CUT_OFF, "f1"),
        Recycling("p0", RecyclingMethod.CLOSED_LOOP, "f1", ratio=0.1),
        Recycling("p0", RecyclingMethod.OPEN_LOOP, "f1", uses=3),
    ]
    every = [
        *(
            Choices(allocations=(AllocationChoice(AllocationMethod(m)),))
            for m in ("physical", "economic", "substitution")
        ),
        Choices(allocations=(AllocationChoice(AllocationMethod.CAUSAL, "p0", shares=shares),)),
        *(Choices(recycling=(own,)) for own in loops),
    ]
    for choices in every:

        def worth(k, product, choices=choices):
            return warming(find_result(resident, f"p{k}", db, Demand(product, choices=choices)))

        inputs = sum(economy.technosphere[i, 0] * worth(i, f"f{i}") for i in range(SIZE))
        allocated = economy.made[0] * worth(0, "f0") + economy.beside[0] * worth(0, "f1")
        assert allocated == pytest.approx(economy.direct[0] + inputs, rel=1e-10), choices


@pytest.mark.parametrize("sweeps", [False, True])
def test_a_swap_equals_a_full_recalculation(economy, resident, db, monkeypatch, sweeps):
    monkeypatch.setattr("cradlegraph.compute.solving.solver._LARGE", 0 if sweeps else 10**9)
    for consumer in ("", "p1"):
        technosphere, buyers = (
            economy.technosphere.copy(),
            [1] if consumer else [k for k in range(SIZE) if k != 5],
        )
        technosphere[5, buyers] += technosphere[2, buyers]
        technosphere[2, buyers] = 0
        # By mass, a unit of either product carries the same.
        expected = np.linalg.solve(
            (np.diag(economy.made + economy.beside) - technosphere).T, economy.direct
        )
        choices = Choices((Swap("p5", "p2", consumer=consumer),))
        demand = Demand(allocation=AllocationMethod.PHYSICAL, choices=choices)
        found = [warming(find_result(resident, f"p{k}", db, demand)) for k in range(SIZE)]
        assert found == pytest.approx(expected, rel=1e-10)


def test_a_roll_up_and_a_system_score_as_the_chain_that_they_replace(economy, resident, db):
    method = AllocationMethod.ECONOMIC
    demand = Demand(allocation=method)
    before = {name: figures(find_result(resident, name, db, demand)) for name in ("p0", "p8")}
    recipes = [
        RollUpRecipe("p0", allocation=method),
        RollUpRecipe("p0", outside=("p2", "f8"), allocation=method),
        RollUpRecipe("p0", depth=1, allocation=method),
        RollUpRecipe("p8", depth=0, allocation=method),
    ]
    for k, recipe in enumerate(recipes):
        made = save_roll_up(resident, db, recipe, f"r{k}")
        found = figures(find_result(resident, made.key, db, demand))
        assert found == pytest.approx(before[recipe.process], rel=1e-10)
    for name, depth in (("p0", None), ("p8", 1)):
        made = build_system(resident, db, ReferenceFlow(name), None, depth)
        for reference in (made.key, name):
            found = figures(find_result(resident, reference, db, demand))
            assert found == pytest.approx(before[name], rel=1e-10)
