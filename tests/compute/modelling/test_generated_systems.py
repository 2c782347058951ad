"""Properties that hold on any system: here ones with loops, credits, wastes and co-products."""

import numpy as np
import pytest

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    AllocationChoice,
    Choices,
    Recycling,
    RecyclingMethod,
    Share,
    Swap,
)
from cradlegraph.graph_model.records.study.contents import (
    ReferenceFlow,
    RollUpRecipe,
    SystemDefinition,
)
from tests.compute.databases import load, score
from tests.compute.modelling.generated import SIZE, Economy


@pytest.fixture(scope="module", params=range(3))
def economy(request):
    return Economy(request.param)


@pytest.fixture(scope="module")
def database(economy):
    return load(*economy.processes())


def figures(result):
    flows = {(row.name, row.direction): row.amount for row in result.inventory}
    sundries = sum(c.amount * (1 if c.direction == "input" else -1) for c in result.cut_offs)
    return flows | {"warming": score(result), "sundries": sundries}


def test_allocated_results_add_up_to_the_unallocated_process(economy, database):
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
        *(Choices(recycling=(loop,)) for loop in loops),
    ]
    for choices in every:

        def worth(k, product, choices=choices):
            return database.score(f"p{k}", product, choices=choices)

        inputs = sum(economy.technosphere[i, 0] * worth(i, f"f{i}") for i in range(SIZE))
        allocated = economy.outputs[0] * worth(0, "f0") + economy.co_products[0] * worth(0, "f1")
        assert allocated == pytest.approx(economy.direct[0] + inputs, rel=1e-10), choices


@pytest.mark.parametrize("sweeps", [False, True])
def test_a_swap_equals_a_full_recalculation(economy, monkeypatch, sweeps):
    monkeypatch.setattr("cradlegraph.compute.solving.solver._LARGE", 0 if sweeps else 10**9)
    database = load(*economy.processes())
    for consumer in ("", "p1"):
        technosphere = economy.technosphere.copy()
        buyers = [1] if consumer else [k for k in range(SIZE) if k != 5]
        technosphere[5, buyers] += technosphere[2, buyers]
        technosphere[2, buyers] = 0
        # By mass, a unit of either product carries the same.
        expected = np.linalg.solve(
            (np.diag(economy.outputs + economy.co_products) - technosphere).T, economy.direct
        )
        choices = Choices((Swap("p5", "p2", consumer=consumer),))
        scores = [
            database.score(f"p{k}", allocation="physical", choices=choices) for k in range(SIZE)
        ]
        assert scores == pytest.approx(expected, rel=1e-10)


def test_a_roll_up_and_a_system_score_as_the_chain_that_they_replace(database):
    method = AllocationMethod.ECONOMIC
    before = {name: figures(database.result(name, allocation=method)) for name in ("p0", "p8")}

    def assert_as_before(name, original):
        after = figures(database.result(name, allocation=method))
        assert after == pytest.approx(before[original], rel=1e-10)

    recipes = [
        RollUpRecipe("p0", allocation=method),
        RollUpRecipe("p0", outside=("p2", "f8"), allocation=method),
        RollUpRecipe("p0", depth=1, allocation=method),
        RollUpRecipe("p8", depth=0, allocation=method),
    ]
    for k, recipe in enumerate(recipes):
        database = database.with_roll_up(recipe, f"r{k}")
        assert_as_before(f"r{k}", recipe.process)
    for name, depth in (("p0", None), ("p8", 1)):
        database = database.with_system(SystemDefinition("s", (ReferenceFlow(name),), depth=depth))
        assert_as_before("s", name)
        assert_as_before(name, name)
