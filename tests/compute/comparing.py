"""A database reduced to what an export must keep, whatever its format's signs and units."""

import math

import numpy as np


def links_of(subgraph):
    """For each process, the ids of its providers with the SI amounts that it asks of them."""
    ids = {process.uid: process.id for process in subgraph.processes}
    return {
        process.id: sorted(
            (ids[link.provider], link.sign * exchange.amount * exchange.conversion)
            for link in process.links
            for exchange in process.exchanges
            if exchange.position == link.exchange
        )
        for process in subgraph.processes
    }


def assert_same_links(ours, theirs):
    assert ours.keys() == theirs.keys()
    for process, supplies in ours.items():
        assert [p for p, _ in supplies] == [p for p, _ in theirs[process]], process
        for (_, amount), (_, other) in zip(supplies, theirs[process], strict=True):
            assert math.isclose(amount, other, rel_tol=1e-12), process


def inventories_of(solved):
    """For one SI unit of each product: the net output of each flow, and its gross turnover."""
    direct = solved.biosphere.T.toarray()
    net, gross = solved.solver.cumulative(direct), abs(solved.solver.cumulative(abs(direct)))
    return {
        (column.process.id, column.flow.name): {
            solved.flows[k].key: (net[index, k], gross[index, k])
            for k in np.flatnonzero(gross[index])
        }
        for index, column in enumerate(solved.columns)
        if index not in solved.left_out
    }


def assert_same_inventories(ours, theirs):
    """To 1e-9, but for the rounding that is left where inputs and outputs cancel."""
    assert ours.keys() == theirs.keys()
    for product, flows in ours.items():
        for flow in flows.keys() | theirs[product].keys():
            amount, gross = flows.get(flow, (0, 0))
            other, _ = theirs[product].get(flow, (0, 0))
            assert math.isclose(amount, other, rel_tol=1e-9, abs_tol=1e-14 * gross), (product, flow)
