"""A new result after one exchange has been edited, or a provider swapped."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from statistics import median
from time import perf_counter

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from cradlegraph.compute.arrays import Floats
from tests.benchmarks.product import DATABASE, App, Bench
from tests.benchmarks.reading import RESULT
from tests.benchmarks.report import Row, TaskError, require, shown, timed
from tests.benchmarks.world import Arrays, World, check_scores

_FACTORS = (0.9, 0.8, 0.7)  # Less of an input keeps every loop productive.
_SWAPS = 20
_GRID = "market for electricity, medium voltage"
_GRIDS = "search(text: $text) { processes(first: 200) { nodes { id name } } }"


def edit(bench: Bench) -> Iterator[Row]:
    if not bench.is_computed:
        bench.compute()
    world, technosphere = bench.world, bench.world.arrays.technosphere.tocsr()
    _, loop_of = connected_components(technosphere, connection="strong")
    looping = loop_of == np.bincount(loop_of).argmax()
    trading = (np.diff(technosphere.indptr) > 1) & (np.diff(technosphere.tocsc().indptr) > 2)
    # Nearly everything is downstream of the great loop, so staleness is tried outside it.
    outside, inside = (int(np.flatnonzero(trading & side)[-1]) for side in (~looping, looping))
    downstream = breadth_first_order(technosphere, outside, return_predecessors=False).tolist()
    others = np.setdiff1d(np.arange(len(world.ids)), downstream)
    stale = dict.fromkeys(others[:: max(1, len(others) // 10)].tolist(), False)
    stale |= dict.fromkeys(downstream[:5] + downstream[-5:], True)
    with bench.serving() as app:
        app.process(world.ids[outside], RESULT)
        _check_staleness(app, world, dict.fromkeys(stale, False))
        seconds = _edit(app, world, technosphere, outside)
        _check_staleness(app, world, stale)
        note = "only results downstream went stale"
        yield Row("New result after an edit outside the loop", seconds, under=1, note=note)
        seconds = _edit(app, world, technosphere, inside)
        yield Row("New result after an edit inside the loop", seconds, under=1)


def _edit(app: App, world: World, technosphere: sparse.csr_array, column: int) -> float:
    """Edits the product's input in the database and in `technosphere` alike."""
    process, times = world.ids[column], []
    page = app.process(process, "key exchanges { position amount link { provider { id } } }")
    exchange = next(
        e for e in page["exchanges"] if e["link"] and e["link"]["provider"]["id"] != process
    )
    row = world.ids.index(exchange["link"]["provider"]["id"])
    original, answers = technosphere[row, column], []
    for factor in _FACTORS:
        start = perf_counter()
        app.ask(
            f'mutation {{ setAmount(database: "{DATABASE}", process: "{page["key"]}", '
            f"exchange: {exchange['position']}, amount: {exchange['amount'] * factor!r}) "
            "{ revision } }"
        )
        answers.append(app.process(process, RESULT)["result"]["scores"])
        times.append(perf_counter() - start)
    for factor, answer in zip(_FACTORS, answers, strict=True):
        technosphere[row, column] = original * factor
        score = _scores(world.arrays, technosphere)[column] * np.sign(technosphere[column, column])
        check_scores(f"After the edit, {process}", answer, {"category 0": float(score)})
    return median(times)


def _scores(arrays: Arrays, technosphere: sparse.csr_array) -> Floats:
    """The first category by Jacobi iteration, which shares no code with the solver."""
    direct = arrays.biosphere.T @ arrays.factors.toarray()[0]
    scores, diagonal = arrays.exact[:, 0].copy(), technosphere.diagonal()
    for _ in range(2000):
        step = (direct - technosphere.T @ scores) / diagonal
        scores += step
        if (np.abs(step) <= 1e-13 * np.abs(scores)).all():
            return scores
    raise TaskError("the check of the edited system did not converge")


def _check_staleness(app: App, world: World, expected: dict[int, bool]) -> None:
    for column, wanted in expected.items():
        process = world.ids[column]
        (stored,) = app.process(process, "storedResults { isStale }")["storedResults"]
        require(stored["isStale"] == wanted, f"{process} should have stale = {wanted}")


def swap(bench: Bench) -> Iterator[Row]:
    """Each swap is new to the server, and is checked against the changed arrays."""
    world = bench.world
    technosphere = world.arrays.technosphere.tocsr()
    query = f"""query($text: String!, $old: String!, $new: String!, $consumer: String!) {{
        database(name: "{DATABASE}") {{ process(id: $text) {{
        result(choices: {{swaps: [{{replaces: $old, provider: $new, consumer: $consumer}}]}}) {{
        scores {{ category score unit }} warnings changes {{ hasEffect }} }} }} }} }}"""
    with bench.serving() as app:
        found = app.database(_GRIDS, _GRID)["search"]["processes"]["nodes"]
        grids = [world.ids.index(node["id"]) for node in found if node["name"] == _GRID]
        grids = sorted(grids, key=lambda k: -technosphere[[k]].nnz)[: _SWAPS + 1]
        for what, is_single in (("everywhere", False), ("for one consumer", True)):
            times = []
            for old, new in pairwise(grids):
                buyers = np.setdiff1d(technosphere[[old]].indices, [old, new])
                buyers, root = buyers[: 1 if is_single else None], int(buyers[0])
                names = {"text": root, "old": old, "new": new}
                variables = {name: world.ids[k] for name, k in names.items()}
                consumer = world.ids[root] if is_single else ""
                seconds, answer = timed(partial(app.ask, query, consumer=consumer, **variables))
                times.append(seconds)
                if len(times) <= 3:
                    moved = _moved(technosphere, old, new, buyers)
                    score = _scores(world.arrays, moved)[root] * np.sign(moved[root, root])
                    scores = answer["database"]["process"]["result"]["scores"]
                    check_scores(f"After a swap {what}", scores, {"category 0": float(score)})
            note = f"the slowest but the first {shown(max(times[1:]))}"
            yield Row(f"A new swap {what}", median(times[1:]), under=0.1, note=note)


def _moved(technosphere: sparse.csr_array, old: int, new: int, buyers: Floats) -> sparse.csr_array:
    amounts = technosphere[[old]].toarray()[0, buyers]
    rows = np.repeat([old, new], len(buyers))
    entries = (np.concatenate((-amounts, amounts)), (rows, np.tile(buyers, 2)))
    return technosphere + sparse.csr_array(entries, shape=technosphere.shape)
