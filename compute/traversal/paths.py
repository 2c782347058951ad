"""Single routes through a supply chain, the weightiest first."""

import heapq
from collections.abc import Callable, Collection
from itertools import count

import numpy as np

from cradlegraph.graph_model.records.record import Record
from ..arrays import Floats
from .chain import Chain, Supplier, in_own_unit, magnitudes, supplier

# Loops make the number of paths endless, so the search has to stop somewhere.
_MAX_STEPS = 20_000

Route = tuple[tuple[int, float], ...]


class PathStep(Record, frozen=True):
    """One supplier along a path."""

    supplier: Supplier
    """The process and its product."""
    amount: float
    """How much of it this path needs."""


class SupplyPath(Record, frozen=True):
    """One route from the demand upstream."""

    steps: tuple[PathStep, ...]
    """From the demand to the path's end."""
    value: float
    """What the path carries."""
    share: float
    """The value as a share of the demand's absolute total."""


class SupplyPaths(Record, frozen=True):
    """The weightiest paths."""

    items: tuple[SupplyPath, ...]
    """The paths, by falling absolute value."""
    is_complete: bool
    """False if the search stopped early, so that a weightier path may have been missed."""


def heaviest_paths(chain: Chain, limit: int) -> SupplyPaths:
    """Returns the weightiest paths. Each carries the direct burden of the process at its end."""
    direct, bound = chain.value.direct, chain.value.magnitude
    routes, complete = _search(chain, limit, np.abs(direct), bound, lambda *_: True)
    return _to_paths(chain, routes, direct, complete)


def paths_between(chain: Chain, targets: Collection[int], limit: int) -> SupplyPaths:
    """Returns paths to the targets. Each visits no supplier twice, and carries its end's total."""
    solved, ends = chain.solved, np.zeros(len(chain.solved.columns))
    # A target that is worth nothing in this measure can still be reached.
    ends[list(targets)] = np.abs(chain.value.total[list(targets)])
    if not ends.any():
        ends[list(targets)] = 1.0
    bound = magnitudes(solved.technosphere, ends, solved.solver.cumulative(ends))

    def may_go_on(route: Route, provider: int) -> bool:
        at_end = len(route) > 1 and route[-1][0] in targets
        return not at_end and (provider in targets or all(provider != step for step, _ in route))

    routes, complete = _search(chain, limit + 1, ends, bound, may_go_on)
    routes = [route for route in routes if len(route) > 1][:limit]
    return _to_paths(chain, routes, chain.value.total, complete)


def _search(
    chain: Chain, limit: int, worth: Floats, bound: Floats, may_go_on: Callable[[Route, int], bool]
) -> tuple[list[Route], bool]:
    """Searches best first: a route comes out only when no unfinished one can be worth more."""
    order = count()
    routes: list[Route] = []
    start: Route = ((chain.root, chain.amount),)
    waiting = [(0.0, -1, False, start)]
    for _step in range(_MAX_STEPS):
        if not waiting or len(routes) >= limit:
            return routes, True
        *_, is_finished, route = heapq.heappop(waiting)
        if is_finished:
            routes.append(route)
            continue
        column, amount = route[-1]
        if value := abs(amount) * float(worth[column]):
            heapq.heappush(waiting, (-value, next(order), True, route))
        for provider, needed in chain.inputs(column, amount):
            if (at_most := abs(needed) * float(bound[provider])) and may_go_on(route, provider):
                longer = (*route, (provider, needed))
                heapq.heappush(waiting, (-at_most, next(order), False, longer))
    routes += [route for *_, is_finished, route in sorted(waiting) if is_finished]
    return routes[:limit], False


def _to_paths(chain: Chain, routes: list[Route], worth: Floats, complete: bool) -> SupplyPaths:
    solved, paths = chain.solved, []
    for route in routes:
        steps = (PathStep(supplier(solved, k), in_own_unit(solved, k, size)) for k, size in route)
        value = route[-1][1] * float(worth[route[-1][0]])
        paths.append(SupplyPath(tuple(steps), value, chain.share(value)))
    return SupplyPaths(tuple(sorted(paths, key=lambda path: -abs(path.value))), complete)
