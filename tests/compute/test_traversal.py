"""Properties on systems with loops and credits, against a dense solve."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cradlegraph.compute.traversal import downstream
from cradlegraph.compute.traversal.contributions import (
    Grouping,
    Part,
    contributions,
    differences,
    parts,
)
from cradlegraph.compute.traversal.network import network
from cradlegraph.compute.traversal.paths import heaviest_paths, paths_between
from cradlegraph.compute.traversal.tree import tree
from cradlegraph.graph_model.errors import LimitError, NotFoundError
from tests.compute.economies import GAS, chain_of

seeded = settings(max_examples=40, derandomize=True, database=None, deadline=None)
cutoffs = st.sampled_from([0, 0.01, 0.2])


@st.composite
def economies(draw):
    rng, size = np.random.default_rng(draw(st.integers(0, 10_000))), draw(st.integers(1, 7))
    technosphere = rng.uniform(-0.4, 1, (size, size)) * (rng.random((size, size)) < 0.45)
    technosphere *= 0.8 / np.maximum(abs(technosphere).sum(axis=0), 1)
    return technosphere, rng.uniform(-1, 2, size) * (rng.random(size) < 0.8)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


def totals(technosphere, direct):
    return np.linalg.solve((np.eye(len(direct)) - technosphere).T, direct)


def number(supplier):
    return int(supplier.process.name[1:])


@seeded
@given(economies(), cutoffs, st.sampled_from([2.0, -3.0]))
def test_every_tree_node_adds_up(economy, cutoff, amount):
    technosphere, direct = economy
    chain, exact = chain_of(technosphere, direct, amount), totals(technosphere, direct)
    nodes = tree(chain, 3, cutoff)
    assert nodes[0].total == close(amount * exact[0])
    for node in nodes:
        column = number(node.supplier)
        children = [n for n in nodes if n.depth and n.path.rpartition("/")[0] == node.path]
        assert node.direct == close(node.amount * direct[column])
        assert node.total == close(node.amount * exact[column])
        assert node.direct + sum(c.total for c in children) + node.remainder == close(node.total)
        assert len(children) + node.hidden == np.count_nonzero(technosphere[:, column])
        assert np.sign(node.share) == np.sign(node.total)
    on_demand = tree(chain, 3 - nodes[-1].depth, cutoff, nodes[-1].path)
    assert on_demand == [nodes[-1]]


@seeded
@given(economies(), cutoffs, st.integers(1, 7))
def test_a_network_has_every_link_between_its_nodes(economy, cutoff, size):
    technosphere, direct = economy
    graph = network(chain_of(technosphere, direct), size, cutoff)
    shown = {node.supplier.id: number(node.supplier) for node in graph.nodes}
    supply = np.linalg.inv(np.eye(len(direct)) - technosphere)[:, 0]
    pairs = {(i, j) for i, j in itertools.product(shown.values(), repeat=2) if technosphere[i, j]}
    assert {(shown[link.source], shown[link.target]) for link in graph.links} == pairs
    assert len(graph.nodes) <= size
    for node in graph.nodes:
        inflow = sum(link.value for link in graph.links if link.target == node.supplier.id)
        assert node.amount == close(supply[number(node.supplier)])
        assert node.direct + inflow + node.remainder == close(node.total)


def test_a_credit_and_a_branch_that_cancels_stay_in_sight():
    # p0 takes p1, whose inputs p3 and p4 cancel; avoids p2; and takes a trifle of p5.
    technosphere = np.zeros((6, 6))
    technosphere[[1, 2, 5], 0], technosphere[[3, 4], 1] = [1, -1, 1e-4], [1, -1]
    chain = chain_of(technosphere, [10, 0, 4, 50, 50, 1])
    nodes = {node.supplier.process.name: node for node in tree(chain, 2, 0.05)}
    assert set(nodes) == {"p0", "p1", "p2", "p3", "p4"}
    assert (nodes["p1"].total, nodes["p2"].share) == (0, close(-4 / 6.0001))
    assert nodes["p0"].remainder == close(1e-4)
    assert {node.supplier.process.name for node in network(chain, 10, 0.05).nodes} == set(nodes)


def test_a_total_of_zero_still_has_a_tree():
    nodes = tree(chain_of([[0, 0], [-1, 0]], [5, 5]), 2, 0.01)
    assert [(node.total, node.share) for node in nodes] == [(0, 0), (-5, -0.5)]


def test_a_loop_unrolls_and_is_limited():
    chain = chain_of([[0.25, 0.5], [0.5, 0.25]], [1, 1])
    assert [node.repeats for node in tree(chain, 1, 0)] == [False, False, True]
    for depth in (20, 101):
        with pytest.raises(LimitError, match="CRADLEGRAPH_MAX_TREE"):
            tree(chain, depth, 0)
    with pytest.raises(NotFoundError):
        tree(chain, 1, 0, "absent")


@seeded
@given(economies())
def test_every_grouping_adds_up(economy):
    chain = chain_of(*economy)

    def classes(process, by):
        return [Part(name, name) for name in "ab"[: int(process.name[1:]) % 3]]

    for by in Grouping:
        split = contributions(chain, by, classes, 2)
        assert sum(item.value for item in split.items) + split.remainder == close(
            totals(*economy)[0]
        )


def test_contributions_and_differences_on_paper():
    technosphere, direct = [[0, 0, 0], [2, 0, 0], [0, 3, 0]], [1, 10, -100]
    chain = chain_of(technosphere, direct)
    by_region = {
        part.name: (part.countries, v) for part, v in parts(chain, Grouping.REGION, None).items()
    }
    assert by_region == {
        "Switzerland": (("756",), 1),
        "Colorado": (("840",), 20),
        "Not stated": ((), -600),
    }
    assert [*parts(chain, Grouping.FIRST_TIER, None).values()] == [1, -580]
    both = [
        parts(c, Grouping.PROCESS, None) for c in (chain, chain_of(technosphere, direct, root=1))
    ]
    compared = differences(both, Grouping.PROCESS, 1)
    assert (compared.items[0].part.name, compared.items[0].values) == ("p2", (-600, -300))
    assert compared.remainders == (21, 10)


def routes(technosphere, longest):
    """Every route from p0, with the amount that it needs."""
    walked = [((0,), 1.0)]
    for route, amount in walked:
        if len(route) < longest:
            providers = np.flatnonzero(technosphere[:, route[-1]]).tolist()
            walked += [((*route, i), amount * technosphere[i, route[-1]]) for i in providers]
    return walked


@seeded
@given(economies())
def test_no_path_is_heavier_than_those_found(economy):
    technosphere, direct = economy
    paths = heaviest_paths(chain_of(technosphere, direct), 4)
    values = {tuple(number(s.supplier) for s in path.steps): path.value for path in paths.items}
    lightest = min(map(abs, values.values())) if len(values) == 4 else 0
    assert paths.is_complete
    for route, amount in routes(technosphere, 6):
        if route in values:
            assert values[route] == close(amount * direct[route[-1]])
        else:
            assert abs(amount * direct[route[-1]]) <= lightest * (1 + 1e-9)


def test_the_paths_between_two_processes():
    technosphere = np.zeros((4, 4))
    technosphere[[1, 2, 3], 0] = [1, 0.5, 0.01]
    technosphere[[2, 3], 1] = [0.1, 2]
    technosphere[[1, 3], 2] = [0.2, 3]
    paths = paths_between(chain_of(technosphere, [0, 0, 0, 10]), [3], 10)
    assert [([number(s.supplier) for s in p.steps], p.value) for p in paths.items] == [
        ([0, 1, 3], close(20)),
        ([0, 2, 3], close(15)),
        ([0, 1, 2, 3], close(3)),
        ([0, 2, 1, 3], close(2)),
        ([0, 3], close(0.1)),
    ]
    assert paths_between(chain_of(technosphere, [0, 0, 0, 10], root=3), [0], 10).items == ()


@seeded
@given(economies(), st.booleans())
def test_downstream_is_what_would_go_without_it(economy, refactorised):
    technosphere, direct = economy
    # The first two processes make the same product.
    chain = chain_of(technosphere, direct, products=[0, 0, *range(2, len(direct))][: len(direct)])
    solved, exact = chain.solved, totals(technosphere, direct)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(downstream, "_FEW", 0 if refactorised else 100)
        for removed, dependants in (
            ([0], downstream.of_product(solved, chain.value, 0, None)),
            (
                [0, 1][: len(direct)],
                downstream.of_flow(solved, chain.value, solved.columns[0].flow, None),
            ),
        ):
            without = technosphere.copy()
            without[removed] = 0
            lost = exact - totals(without, direct)
            values = {number(d.supplier): d.value for d in dependants[:]}
            others = set(range(len(direct))) - set(removed)
            assert {k: values.get(k, 0) for k in others} == close({k: lost[k] for k in others})
    for dependant in downstream.of_flow(solved, chain.value, GAS, None)[:]:
        assert (dependant.value, dependant.amount) == close((dependant.total, dependant.total))


def test_downstream_tiers():
    chain = chain_of([[0, 2, 0], [0, 0, 3], [0, 0, 0]], [1, 2, 0])
    dependants = downstream.of_product(chain.solved, chain.value, 0, None)[:]
    assert [(d.tier, d.amount, d.value, d.share) for d in dependants] == [
        (1, 2, 2, 0.5),
        (2, 6, 6, 0.5),
    ]
    assert len(downstream.of_product(chain.solved, chain.value, 0, 1)) == 1
