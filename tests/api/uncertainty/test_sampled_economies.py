"""Generated systems with loops, against the static solver and against Brightway."""

import math

import numpy as np
import pytest

from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.modelling.product_systems import build_system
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
from cradlegraph.graph_model.records.study.contents import ReferenceFlow
from tests import ecospold
from tests.api.modelling.test_generated_systems import Economy
from tests.api.uncertainty import openlca
from tests.api.uncertainty.studies import SURE, warming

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
    *(Choices(recycling=(own,)) for own in LOOPS),
    Choices((Swap("p5", "p2"),)),
    Choices((Swap("p5", "p2", consumer="p1"),)),
    Choices((Swap("p5", "p2"), Swap("p2", "p5")), (AmountChange("p3", "CO2", 9),)),
    Choices((Swap("p7", flow="sundries"),)),
    Choices(amounts=(AmountChange("p0", "CO2", 0), AmountChange("p3", "ore", -2))),
)


@pytest.mark.parametrize("seed", range(2))
def test_with_no_spread_every_sample_is_the_static_result(study_of, tmp_path, seed):
    study = study_of(ecospold.write(tmp_path, Economy(seed).processes()))
    build_system(study.workspace, study.name, ReferenceFlow("p0", amount=3), "system", 1)
    asked = [("p0", "f0"), ("p0", "f1"), ("p8", None), ("system", None)]
    every = [Demand(choices=own) for own in CHOICES]
    for own in [*every, Demand(allocation=AllocationMethod.SUBSTITUTION)]:
        demands = [(p, Demand(f, 2, None, own.allocation, None, own.choices)) for p, f in asked]
        for found in study.run(*demands, samples=2, inventory=True).demands:
            assert (found.failed, bool(found.scores)) == (0, True)
            for row in (*found.scores, *found.inventory):
                points = [row.p2_5, row.p97_5]
                assert points == pytest.approx([row.static] * 2, rel=1e-6, abs=1e-9), (own, row)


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
            indices_array=np.array([own[:2] for own in entries], bwp.INDICES_DTYPE),
            data_array=np.array([own[2] for own in entries], float),
            distributions_array=np.array(laws, bwp.UNCERTAINTY_DTYPE),
            **more,
        )

    made = [(k, k, 1.0, 0.1) for k in range(SIZE)]
    used = [(i, k, technosphere[i, k], sigmas[i, k]) for i, k in np.argwhere(technosphere).tolist()]
    add("technosphere_matrix", made + used, flip_array=np.arange(SIZE + len(used)) >= SIZE)
    add("biosphere_matrix", [(SIZE, k, direct[k], 0.2) for k in range(SIZE)])
    add("characterization_matrix", [(SIZE, SIZE, 1.0, 0)])
    lca = bw2calc.LCA({0: 1}, data_objs=[package], use_distributions=True, seed_override=1)
    lca.lci()
    lca.lcia()
    return np.array([lca.score for _ in zip(range(count), lca, strict=False)])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_results_agree_with_brightway(study_of, tmp_path):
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
            made=(1, openlca.lognormal(0.1)),
        )
        for k in range(SIZE)
    ]
    found = study_of(openlca.write(tmp_path, *processes)).sampled("p0", samples=30_000)
    ours, theirs = warming(found), brightway_scores(technosphere, sigmas, direct, 1500)
    assert found.failed == 0
    assert ours.mean == pytest.approx(theirs.mean(), abs=SURE * theirs.std() / math.sqrt(1500))
    assert ours.sd == pytest.approx(theirs.std(), rel=0.12)
    points = (ours.p2_5, ours.median, ours.p97_5)
    for share, point in zip((0.025, 0.5, 0.975), points, strict=True):
        error = math.sqrt(share * (1 - share) / 1500)
        assert (theirs < point).mean() == pytest.approx(share, abs=SURE * error)
