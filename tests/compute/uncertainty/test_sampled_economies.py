"""Generated systems with loops, against the static solver and against Brightway."""

import math

import numpy as np
import pytest

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    AllocationChoice,
    AmountChange,
    Choices,
    Recycling,
    RecyclingMethod,
    Share,
    Swap,
)
from cradlegraph.graph_model.records.study.contents import ReferenceFlow, SystemDefinition
from tests.compute.databases import load, read
from tests.compute.modelling.generated import Economy
from tests.compute.uncertainty import openlca
from tests.compute.uncertainty.studies import SURE, demand, sample, sample_together, warming

SHARES = (Share("f0", 0.3), Share("f1", 0.7), Share("f0", 0.9, "CO2"), Share("f1", 0.1, "CO2"))
LOOPS = (
    Recycling("p0", RecyclingMethod.CUT_OFF, "f1"),
    Recycling("p0", RecyclingMethod.CLOSED_LOOP, "f1", ratio=0.1),
    Recycling("p0", RecyclingMethod.CLOSED_LOOP, "f1", provider="p4", ratio=0.5),
    Recycling("p0", RecyclingMethod.OPEN_LOOP, "f1", uses=3),
)
CHOICES = (
    Choices(),
    *(
        Choices(allocations=(AllocationChoice(AllocationMethod(method)),))
        for method in ("physical", "economic", "substitution")
    ),
    Choices(allocations=(AllocationChoice(AllocationMethod.CAUSAL, "p0", shares=SHARES),)),
    *(Choices(recycling=(loop,)) for loop in LOOPS),
    Choices((Swap("p5", "p2"),)),
    Choices((Swap("p5", "p2", consumer="p1"),)),
    Choices((Swap("p5", "p2"), Swap("p2", "p5")), (AmountChange("p3", "CO2", 9),)),
    Choices((Swap("p7", flow="sundries"),)),
    Choices(amounts=(AmountChange("p0", "CO2", 0), AmountChange("p3", "ore", -2))),
)


@pytest.mark.parametrize("seed", range(2))
def test_with_no_distribution_every_sample_is_the_static_result(seed):
    system = SystemDefinition("system", (ReferenceFlow("p0", amount=3),), depth=1)
    database = load(*Economy(seed).processes()).with_system(system)
    products = [("p0", "f0"), ("p0", "f1"), ("p8", None), ("system", None)]
    for options in [*({"choices": c} for c in CHOICES), {"allocation": "substitution"}]:
        demands = [demand(name, product, 2, **options) for name, product in products]
        for sampled in sample_together(database, *demands, samples=2, inventory=True).demands:
            assert (sampled.failed, bool(sampled.scores)) == (0, True)
            for row in (*sampled.scores, *sampled.inventory):
                static = pytest.approx([row.static] * 2, rel=1e-6, abs=1e-9)
                assert [row.p2_5, row.p97_5] == static, (options, row)


SIZE = 8


def brightway_scores(technosphere, sigmas, direct, count):
    import bw2calc
    import bw_processing as bwp

    package = bwp.create_datapackage(seed=1)

    def add(matrix, entries, **more):
        """An entry is a row, a column, an amount and a sigma."""
        laws = [
            (2, math.log(abs(x)), sigma, np.nan, np.nan, np.nan, x < 0)
            if sigma
            else (0, x, np.nan, np.nan, np.nan, np.nan, False)
            for _, _, x, sigma in entries
        ]
        package.add_persistent_vector(
            matrix=matrix,
            indices_array=np.array([entry[:2] for entry in entries], bwp.INDICES_DTYPE),
            data_array=np.array([entry[2] for entry in entries], float),
            distributions_array=np.array(laws, bwp.UNCERTAINTY_DTYPE),
            **more,
        )

    outputs = [(k, k, 1.0, 0.1) for k in range(SIZE)]
    used = [(i, k, technosphere[i, k], sigmas[i, k]) for i, k in np.argwhere(technosphere).tolist()]
    add("technosphere_matrix", outputs + used, flip_array=np.arange(SIZE + len(used)) >= SIZE)
    add("biosphere_matrix", [(SIZE, k, direct[k], 0.2) for k in range(SIZE)])
    add("characterization_matrix", [(SIZE, SIZE, 1.0, 0)])
    lca = bw2calc.LCA({0: 1}, data_objs=[package], use_distributions=True, seed_override=1)
    lca.lci()
    lca.lcia()
    return np.array([lca.score for _ in zip(range(count), lca, strict=False)])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_results_agree_with_brightway(tmp_path):
    rng, shape = np.random.default_rng(3), (SIZE, SIZE)
    technosphere = rng.uniform(0.05, 0.2, shape) * rng.choice([1, 1, 1, 1, -1, 0, 0], shape)
    sigmas, direct = rng.uniform(0.1, 0.4, shape), rng.uniform(0.5, 2, SIZE)
    processes = [
        openlca.process(
            f"p{k}",
            openlca.emits(direct[k], openlca.lognormal(0.2)),
            *(
                openlca.buys(f"p{i}", technosphere[i, k], openlca.lognormal(sigmas[i, k]))
                for i in np.flatnonzero(technosphere[:, k])
            ),
            output=(1, openlca.lognormal(0.1)),
        )
        for k in range(SIZE)
    ]
    sampled = sample(read(openlca.write(tmp_path, *processes)), "p0", samples=30_000)
    ours, theirs = warming(sampled), brightway_scores(technosphere, sigmas, direct, 1500)
    assert sampled.failed == 0
    assert ours.mean == pytest.approx(theirs.mean(), abs=SURE * theirs.std() / math.sqrt(1500))
    assert ours.sd == pytest.approx(theirs.std(), rel=0.12)
    points = (ours.p2_5, ours.median, ours.p97_5)
    for share, point in zip((0.025, 0.5, 0.975), points, strict=True):
        error = math.sqrt(share * (1 - share) / 1500)
        assert (theirs < point).mean() == pytest.approx(share, abs=SURE * error)
