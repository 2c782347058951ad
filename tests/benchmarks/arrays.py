"""Solving from triplets, with no database."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from time import sleep

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats
from cradlegraph.compute.solving.solver import prepare_solver
from tests.benchmarks.product import Bench
from tests.benchmarks.report import Row, shown, timed
from tests.benchmarks.world import TOLERANCE, Arrays

_REPEATS = 5
_DEMANDS = 120  # so that the median lies well after the solver has reduced the system


class Cradlegraph:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays

    def first(self, product: int) -> Floats:
        self._build()
        return self.further(product)

    def further(self, product: int) -> Floats:
        demand = np.zeros(self._arrays.size)
        demand[product] = self._signs[product]
        return self._biosphere @ self._solver.supply(demand)

    def every_product(self) -> Floats:
        self._build()
        direct = self._biosphere.T @ self._arrays.factors.toarray().T
        return self._solver.cumulative(direct) * self._signs[:, None]

    def _build(self) -> None:
        technosphere = self._arrays.technosphere.tocsc()
        self._signs = np.where(technosphere.diagonal() < 0, -1.0, 1.0)
        technosphere.data *= self._signs[technosphere.indices]
        needs = sparse.eye_array(self._arrays.size, format="csc") - technosphere
        self._biosphere = self._arrays.biosphere.tocsc()
        self._solver = prepare_solver(needs).solver


def warm_up(arrays: Arrays) -> None:
    """Compiles and caches the kernels of the solver, before and after it reduces the system."""
    ours = Cradlegraph(arrays)
    ours.every_product()
    for product in range(min(40, arrays.size)):
        ours.further(product)
    for shape in ((arrays.size,), (arrays.size, 64)):
        ours._solver.cumulative(np.ones(shape))


def world_arrays(bench: Bench) -> Iterator[Row]:
    return compare("World", bench.world.arrays, bench.brightway)


def compare(name: str, arrays: Arrays, brightway: bool) -> Iterator[Row]:
    ours, theirs, routes = Cradlegraph(arrays), None, []
    if brightway:
        from tests.benchmarks.brightway_arrays import FIRST_ROUTES, Brightway

        theirs, routes = Brightway(arrays), list(FIRST_ROUTES)
        theirs.first(0)
    emitting = np.unique(arrays.biosphere.col)
    products = np.random.default_rng(0).choice(emitting, _DEMANDS).tolist()
    factors = arrays.factors.tocsr()

    def row(
        task: str, times: list[float], scores: Floats, of: list[int] | slice, other: tuple | None
    ) -> dict:
        notes, errors = [], []
        if arrays.exact is not None:
            wanted = arrays.exact[of]
            errors.append(_largest(scores - wanted, np.abs(wanted)))
            notes.append(f"exact to {errors[-1]:.0e}")
        if other:
            errors.append(other[1])
            notes.append(f"agrees to {errors[-1]:.0e}")
        return {
            "task": f"{name}: {task}",
            "ours": median(times),
            "brightway": other[0] if other else None,
            "times_faster": 5,
            "note": ", ".join(notes),
            "failure": "" if all(e <= TOLERANCE for e in errors) else "the answers differ",
        }

    few = products[:_REPEATS]
    times, found = _each(ours.first, few)
    tried = {}
    for route in routes:
        their_times, answers = _each(partial(theirs.first, route=route), few)
        tried[route] = (median(their_times), _difference(found, answers))
    agreeing = [outcome for outcome in tried.values() if outcome[1] <= TOLERANCE]
    best = min(agreeing) if agreeing else tried.get("Pardiso")
    first = row("first result", times, found @ factors.T, few, best)
    for route, (seconds, error) in tried.items():
        first["note"] += f"; {route} {shown(seconds)} (to {error:.0e})"
    yield Row(**first)

    ours.first(products[0])
    times, found = _each(ours.further, products)
    other = None
    if theirs:
        theirs.first(products[0])
        their_times, answers = _each(theirs.further, products)
        other = (median(their_times), _difference(found, answers))
    further = row("each further demand", times, found @ factors.T, products, other)
    further["note"] += (
        f"; the first 20 take {shown(median(times[:20]))} each; the slowest, which includes any "
        f"one-off reduction, is number {np.argmax(times) + 1} at {shown(max(times))}"
    )
    yield Row(**further)

    times, found = _each(lambda _: ours.every_product(), few)
    if theirs:
        their_times, answers = _each(lambda _: theirs.every_product(), few)
        other = (median(their_times), _difference(found[0].T, answers[0].T))
    task = f"{arrays.size:,} products in {factors.shape[0]} categories"
    yield Row(**row(task, times, found[0], slice(None), other))


def _each(work: Callable[[int], Floats], products: list[int]) -> tuple[list[float], Floats]:
    sleep(0.3)  # The other tool's idle BLAS threads spin for a while, and would take a core.
    times, answers = zip(*(timed(partial(work, product)) for product in products), strict=True)
    return list(times), np.array(answers)


def _difference(ours: Floats, theirs: Floats) -> float:
    """Against each row's largest entry, since an LU leaves noise where the answer is zero."""
    return _largest(ours - theirs, np.abs(ours).max(axis=1, keepdims=True))


def _largest(errors: Floats, sizes: Floats) -> float:
    return float((np.abs(errors) / np.where(sizes > 0, sizes, 1)).max())
