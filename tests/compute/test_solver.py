"""Against a dense solve of the same system in well-scaled units."""

import numpy as np
import pytest
from scipy import sparse

from compute.factorisation import Factorisation
from compute.loops import Fault, examine
from compute.solver import Solver


def economy(seed, size, density, credits=0.0, gain=0.8):
    rng = np.random.default_rng(seed)
    needs = rng.random((size, size)) * (rng.random((size, size)) < density)
    needs *= gain / np.maximum(needs.sum(axis=0), 1)
    return rng, needs * np.where(rng.random((size, size)) < credits, -1, 1)


def in_units(needs, units):
    return sparse.csc_array(needs * units[:, None] / units[None, :])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("size", "density", "credits", "gain"),
    [(8, 0.3, 0, 0.8), (300, 0.004, 0, 0.9), (300, 0.008, 0.2, 0.9), (120, 0.05, 1, 6)],
    ids=["small", "many loops", "one large loop with credits", "credits that make sweeps diverge"],
)
def test_units_over_twenty_orders_of_magnitude(seed, size, density, credits, gain):
    rng, needs = economy(seed, size, density, credits, gain)
    units = 10 ** rng.uniform(-10, 10, size)
    scaled = in_units(needs, units)
    loops = examine(scaled)
    assert loops.faulty == []
    solver, inverse = Solver(scaled, loops.factorised), np.linalg.inv(np.eye(size) - needs)
    reach = np.linalg.matrix_power(np.eye(size, dtype=bool) | (needs != 0), size)
    for product in range(0, size, 7):
        supply = solver.supply(np.eye(size)[product] * units[product]) / units
        np.testing.assert_allclose(supply, inverse[:, product], rtol=1e-9, atol=1e-14)
        assert not supply[~reach[:, product]].any()
    direct = rng.random((size, 3))
    totals = solver.cumulative(direct / units[:, None]) * units[:, None]
    np.testing.assert_allclose(totals, inverse.T @ direct, rtol=1e-9)


def test_a_tiny_pivot_is_no_obstacle():
    # [[1e-16, 1], [1, 2]] x = [1, 3] gives x = [1, 1].
    needs = sparse.csc_array([[1 - 1e-16, -1.0], [-1.0, -1.0]])
    assert Factorisation(needs, ordered=True).solve(np.array([1.0, 3])) == pytest.approx([1, 1])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("credits", [0, 0.1])
@pytest.mark.parametrize(("gain", "fault"), [(1, Fault.SINGULAR), (1.2, Fault.UNPRODUCTIVE)])
def test_a_bad_loop_is_picked_out_of_a_large_one(seed, credits, gain, fault):
    rng, needs = economy(seed, 300, 0.03, credits, 0.6)
    bad = [17, 101, 250]
    needs[np.ix_(bad, bad)] = np.roll(np.diag([0.3, 7, gain / 2.1]), 1, axis=0)
    loops = examine(in_units(needs, 10 ** rng.uniform(-8, 8, 300)))
    assert [(loop.members.tolist(), loop.fault) for loop in loops.faulty] == [(bad, fault)]


def test_a_loop_that_is_singular_only_to_rounding():
    needs = sparse.csc_array([[0, 0.1 + 0.2], [1 / 0.3, 0]])
    assert [loop.fault for loop in examine(needs).faulty] == [Fault.SINGULAR]


def test_a_loop_that_nearly_closes_is_solved():
    needs = sparse.csc_array([[0, 1e-12], [0.999999e12, 0]])
    supply = Solver(needs, examine(needs).factorised).supply(np.array([1.0, 0]))
    assert supply == pytest.approx([1e6, 0.999999e18], rel=1e-9)


def test_a_loop_that_lives_on_its_credits_is_flagged():
    needs = sparse.csc_array([[-3, 2], [1, 0]], dtype=float)
    loops = examine(needs)
    assert (loops.faulty, [m.tolist() for m in loops.living_on_credit]) == ([], [[0, 1]])
