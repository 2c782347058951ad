"""Tasks of the command line."""

import json
import math
import sys
from collections.abc import Iterator
from statistics import median

import numpy as np
from scipy import sparse

from cradlegraph.api.services.calculation.models import database_model
from cradlegraph.api.services.core.workspace import open_workspace
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from tests.benchmarks.arrays import compare
from tests.benchmarks.product import DATABASE, Bench, cradlegraph, run
from tests.benchmarks.report import Row, require, shown
from tests.benchmarks.world import Arrays, check_scores

_BRIGHTWAY = (sys.executable, "-m", "tests.benchmarks.brightway_import")
_SINGLE = 1e-5  # Brightway's processed databases hold amounts in single precision.


def help_text(_: Bench) -> Iterator[Row]:
    yield Row("`--help`", median(cradlegraph("--help").seconds for _ in range(7)), under=0.3)


def importing(bench: Bench) -> Iterator[Row]:
    world, imported = bench.world, bench.imported
    searched = cradlegraph("search", "steel", "--db", DATABASE, "--json")
    report = json.loads(imported.output)
    counts = [report[key] for key in ("processes", "ambiguous", "cut_off")]
    require(counts == [len(world.ids), 0, 0], f"processes, ambiguous and cut off are {counts}")
    require(json.loads(searched.output)["total"], "the search found nothing")
    seconds = imported.seconds + searched.seconds
    note = f"of which the first search {shown(searched.seconds)}"
    their_seconds = their_peak = None
    if bench.brightway:
        print(f"  Cradlegraph took {shown(seconds)}. Brightway is next.", flush=True)
        theirs = run(*_BRIGHTWAY, "load", world.folder, bench.scratch, watch_memory=True)
        their_seconds, their_peak = theirs.seconds, theirs.peak_gb
        report = json.loads(theirs.output.splitlines()[-1])
        require(report["processes"] == len(world.ids) and report["found"], f"Brightway: {report}")
    yield Row("Import, to linked and searchable", seconds, their_seconds, times_faster=2, note=note)
    yield Row("Import, Python's peak memory", imported.peak_gb, their_peak, under=1.5, unit="GB")
    if bench.brightway:
        scores = json.loads(run(*_BRIGHTWAY, "score", world.folder).output.splitlines()[-1])
        for process, expected in world.expected.items():
            check_scores(f"In Brightway, {process}", scores[process], expected, _SINGLE)


def computing(bench: Bench) -> Iterator[Row]:
    yield _computed(bench, 10)


def computing_inventories(bench: Bench) -> Iterator[Row]:
    yield _computed(bench, 30, "--inventories")


def _computed(bench: Bench, under: float, *options: str) -> Row:
    seconds, world = bench.compute(*options).seconds, bench.world
    with bench.serving() as app:
        for process, expected in world.expected.items():
            found = app.process(process, "storedResults { scores { category score } }")
            check_scores(process, found["storedResults"][0]["scores"], expected)
        for process in list(world.expected)[:10] if options else ():
            found = app.process(process, "storedResults { inventory { flowId amount } }")
            scores = world.characterised(found["storedResults"][0]["inventory"])
            check_scores(f"By its inventory, {process}", scores, world.expected[process])
    note = f"{len(world.sample):,} stored scores checked"
    return Row(f"`{' '.join(['compute', *options])}`", seconds, under=under, note=note)


def uslci(bench: Bench) -> Iterator[Row]:
    arrays = _imported(bench, "uslci", "uslci-2020q3-jsonld", "lcia-ipcc-fedefl-jsonld")
    command = ("result", "Portland cement, at plant", "--db", "uslci")
    scores = json.loads(cradlegraph(*command, "--json").output)["scores"]
    score = next(s["score"] for s in scores if s["category"] == "AR6-100")
    require(math.isclose(score, 1.354, abs_tol=5e-4), f"cement is {score}, and 1.354 in openLCA")
    seconds = median(cradlegraph(*command).seconds for _ in range(3))
    yield Row("US LCI: a warm `result`", seconds, under=2)
    yield from compare("US LCI", arrays, bench.brightway)


def tiangong(bench: Bench) -> Iterator[Row]:
    arrays = _imported(bench, "tiangong", "tiangong-ilcd", "lcia-ef31-ilcd")
    yield from compare("TianGong", arrays, bench.brightway)


def _imported(bench: Bench, database: str, *folders: str) -> Arrays:
    bench.start_neo4j()
    cradlegraph("import", *(bench.corpus / name for name in folders), "--db", database, "--json")
    with open_workspace() as workspace:
        system = database_model(workspace, workspace.view(), database, AllocationMethod.DEFAULT)
    technosphere = sparse.eye_array(system.technosphere.shape[0]) - system.technosphere
    biosphere = sparse.coo_array(system.biosphere)
    # Brightway refuses a category that covers no flow.
    factors = system.impact.factors
    factors = factors[factors[:, np.unique(biosphere.row)].any(axis=1)]
    return Arrays(sparse.coo_array(technosphere), biosphere, sparse.coo_array(factors))
