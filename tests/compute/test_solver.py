"""Against a dense solve of the same system in well-scaled units."""

import numpy as np
import pytest
from scipy import sparse

from cradlegraph.compute.solving.factorisation import Factorisation
from cradlegraph.compute.solving.loops import Fault, examine_loops
from cradlegraph.compute.solving.solver import BlockSolver, prepare_solver
from cradlegraph.compute.solving.sweeps import Reduced, SweepSolver
from cradlegraph.compute.solving.tearing import Tearing


def economy(seed, size, density, credits=0.0, gain=0.8):
    rng = np.random.default_rng(seed)
    technosphere = rng.random((size, size)) * (rng.random((size, size)) < density)
    technosphere *= gain / np.maximum(technosphere.sum(axis=0), 1)
    return rng, technosphere * np.where(rng.random((size, size)) < credits, -1, 1)


def in_units(technosphere, units):
    return sparse.csc_array(technosphere * units[:, None] / units[None, :])


def by_blocks(technosphere):
    loops = examine_loops(technosphere)
    assert loops.faulty == []
    return BlockSolver(technosphere, loops.factorised)


def by_sweeps(technosphere):
    return SweepSolver.if_convergent(technosphere)


def reduced(technosphere):
    return by_sweeps(technosphere) and Reduced(Tearing(technosphere, thorough=True))


@pytest.mark.parametrize("path", [by_blocks, by_sweeps, reduced])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("size", "density", "credits", "gain"),
    [
        (8, 0.3, 0, 0.8),
        (40, 0.01, 0.2, 0.8),
        (300, 0.004, 0, 0.9),
        (300, 0.008, 0.2, 0.9),
        (120, 0.05, 1, 6),
    ],
    ids=[
        "small",
        "hardly a loop",
        "many loops",
        "one large loop with credits",
        "credits that make sweeps diverge",
    ],
)
def test_units_over_twenty_orders_of_magnitude(path, seed, size, density, credits, gain):
    rng, technosphere = economy(seed, size, density, credits, gain)
    units = 10 ** rng.uniform(-10, 10, size)
    scaled = in_units(technosphere, units)
    solver, inverse = path(scaled), np.linalg.inv(np.eye(size) - technosphere)
    if path is not by_blocks and gain > 1:
        assert solver is None
        return
    is_upstream = np.linalg.matrix_power(np.eye(size, dtype=bool) | (technosphere != 0), size)
    for product in range(0, size, 7):
        supply = solver.supply(np.eye(size)[product] * units[product]) / units
        np.testing.assert_allclose(supply, inverse[:, product], rtol=1e-9, atol=1e-14)
        assert not supply[~is_upstream[:, product]].any()
    direct = rng.random((size, 3))
    totals = solver.cumulative(direct / units[:, None]) * units[:, None]
    np.testing.assert_allclose(totals, inverse.T @ direct, rtol=1e-9)


def test_a_tiny_pivot_does_no_harm():
    # [[1e-16, 1], [1, 2]] x = [1, 3] gives x = [1, 1].
    technosphere = sparse.csc_array([[1 - 1e-16, -1.0], [-1.0, -1.0]])
    assert Factorisation(technosphere, ordered=True).solve(np.array([1.0, 3])) == pytest.approx(
        [1, 1]
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("credits", [0, 0.1])
@pytest.mark.parametrize(("gain", "fault"), [(1, Fault.SINGULAR), (1.2, Fault.UNPRODUCTIVE)])
def test_a_bad_loop_is_picked_out_of_a_large_one(monkeypatch, seed, credits, gain, fault):
    rng, technosphere = economy(seed, 300, 0.03, credits, 0.6)
    bad = [17, 101, 250]
    technosphere[np.ix_(bad, bad)] = np.roll(np.diag([0.3, 7, gain / 2.1]), 1, axis=0)
    monkeypatch.setattr("cradlegraph.compute.solving.solver._LARGE", 0)
    loops = prepare_solver(in_units(technosphere, 10 ** rng.uniform(-8, 8, 300))).loops
    assert [(loop.members.tolist(), loop.fault) for loop in loops.faulty] == [(bad, fault)]


def test_a_loop_that_is_singular_only_to_rounding():
    technosphere = sparse.csc_array([[0, 0.1 + 0.2], [1 / 0.3, 0]])
    assert [loop.fault for loop in examine_loops(technosphere).faulty] == [Fault.SINGULAR]


def test_a_loop_that_nearly_closes_is_solved():
    technosphere = sparse.csc_array([[0, 1e-12], [0.999999e12, 0]])
    supply = BlockSolver(technosphere, examine_loops(technosphere).factorised).supply(
        np.array([1.0, 0])
    )
    assert supply == pytest.approx([1e6, 0.999999e18], rel=1e-9)


def test_a_loop_that_lives_on_its_credits_is_flagged():
    technosphere = sparse.csc_array([[-3, 2], [1, 0]], dtype=float)
    loops = examine_loops(technosphere)
    assert (loops.faulty, [m.tolist() for m in loops.living_on_credit]) == ([], [[0, 1]])


@pytest.mark.parametrize("gain", [0.999999, 1, 1.01])
def test_sweeps_are_refused_where_they_would_be_slow_or_wrong(gain):
    assert by_sweeps(sparse.csc_array([[0, 1e-9], [gain * 1e9, 0]])) is None
    assert by_sweeps(sparse.csc_array([[gain]], dtype=float)) is None


def test_a_much_used_solver_reduces_and_answers_the_same():
    _, technosphere = economy(0, 200, 0.03, 0.1)
    solver = by_sweeps(sparse.csc_array(technosphere))
    inverse = np.linalg.inv(np.eye(200) - technosphere)
    supplies = np.column_stack([solver.supply(demand) for demand in np.eye(200)])
    assert isinstance(solver._reduced, Reduced)
    np.testing.assert_allclose(supplies, inverse, rtol=1e-9, atol=1e-14)
