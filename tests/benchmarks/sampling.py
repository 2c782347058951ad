"""Monte Carlo, with everything upstream resampled."""

import json
import math
from collections.abc import Iterator
from time import perf_counter

import numpy as np

from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.calculation.uncertainty import monte_carlo
from cradlegraph.api.services.core.workspace import open_workspace
from cradlegraph.compute.uncertainty.runners import Threads
from cradlegraph.graph_model.records.study.sampling import Sampling
from tests.benchmarks.product import DATABASE, Bench, cradlegraph
from tests.benchmarks.report import Row, require, shown, timed
from tests.benchmarks.world import World

_SAMPLES = 2048
_THEIR_SAMPLES = 200
# The variances of the logarithm with which the generator writes inputs and elementary flows.
VARIANCES = (0.01, 0.05)


def _deepest(world: World) -> int:
    """The sampled product with the most inputs."""
    inputs = np.bincount(world.arrays.technosphere.col)
    return max((world.ids.index(own) for own in world.expected), key=lambda k: inputs[k])


def samples(bench: Bench) -> Iterator[Row]:
    world, _ = bench.world, bench.imported
    column = _deepest(world)
    command = ("uncertainty", world.ids[column], "--db", DATABASE, "--json", "--samples")
    first = cradlegraph(*command, 1000)
    yield Row("`uncertainty`, 1,000 samples, reading the distributions first", first.seconds)
    few, many = (cradlegraph(*command, count, watch_memory=True) for count in (1000, 10_000))
    yield Row("`uncertainty`, 1,000 samples, again", few.seconds)
    note = f"{shown(few.peak_gb, 'GB')} for 1,000"
    yield Row("Its peak memory for 10,000 samples", many.peak_gb, unit="GB", note=note)

    with open_workspace(resident=True) as workspace:
        demands = [(DATABASE, world.ids[column], Demand())]
        monte_carlo(workspace, demands, Sampling(2))
        times = [
            timed(lambda on=on: monte_carlo(workspace, demands, Sampling(_SAMPLES), on=on))[0]
            for on in (Threads(), Threads(1))
        ]
    found = json.loads(many.output)
    require(found["failed"] == 0, f"{found['failed']} samples failed")
    drawn, alone = found["spreads"]["stated"], shown(times[1] / _SAMPLES)
    note = f"{drawn:,} exchanges drawn; {alone} on one thread"
    theirs = None
    if bench.brightway:
        from tests.benchmarks.brightway_arrays import sampled_scores

        draws = sampled_scores(world.arrays, column, VARIANCES)
        next(draws)  # The first one is factorised.
        start = perf_counter()
        scores = np.array([next(draws) for _ in range(_THEIR_SAMPLES)])
        theirs = (perf_counter() - start) / _THEIR_SAMPLES
        ours = next(own for own in found["scores"] if own["category"] == "category 0")
        error = math.hypot(scores.std() / math.sqrt(len(scores)), ours["errors"]["mean"])
        apart = abs(scores.mean() - ours["mean"]) / error
        require(apart < 4, f"the means are {apart:.1f} standard errors apart")
        note += (
            f"; means {apart:.1f} errors apart, SDs in the ratio {ours['sd'] / scores.std():.2f}"
        )
    yield Row("One Monte Carlo sample", times[0] / _SAMPLES, theirs, times_faster=10, note=note)


def ranges(bench: Bench) -> Iterator[Row]:
    _ = bench.imported
    done = cradlegraph("compute", "--db", DATABASE, "--samples", 256, watch_memory=True)
    bench.is_computed = True
    yield Row("`compute --samples 256`", done.seconds, note=f"{shown(done.peak_gb, 'GB')}")
