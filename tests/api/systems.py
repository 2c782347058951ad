"""A stored database reduced to what an export must keep, whatever its format's signs and units."""

import math
from collections import defaultdict

import numpy as np

from cradlegraph.api.services.calculation.models import database_model
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.store.read import extraction


def links(workspace, database):
    """For each process, the ids of its providers with the SI amounts that it asks of them."""
    processes = extraction.technosphere(workspace.view(), database).processes
    ids = {process.uid: process.id for process in processes}
    return {
        process.id: sorted(
            (ids[link.provider], link.sign * exchange.amount * exchange.conversion)
            for link in process.links
            for exchange in process.exchanges
            if exchange.position == link.exchange
        )
        for process in processes
    }


def assert_same_links(ours, theirs):
    assert ours.keys() == theirs.keys()
    for process, supplies in ours.items():
        assert [p for p, _ in supplies] == [p for p, _ in theirs[process]], process
        for (_, amount), (_, other) in zip(supplies, theirs[process], strict=True):
            assert math.isclose(amount, other, rel_tol=1e-12), process


def inventories(workspace, database, key=lambda column: (column.process.id, column.flow.name)):
    """For one SI unit of each product: the net output of each flow, and its gross turnover."""
    system = database_model(workspace, workspace.view(), database, AllocationMethod.DEFAULT)
    direct = system.biosphere.T.toarray()
    net, gross = system.solver.cumulative(direct), abs(system.solver.cumulative(abs(direct)))
    found = defaultdict(dict)
    for index, column in enumerate(system.columns):
        if index not in system.left_out:
            found[key(column)] = {
                system.flows[k].key: (net[index, k], gross[index, k])
                for k in np.flatnonzero(gross[index])
            }
    return found


def assert_same_inventories(ours, theirs):
    """To 1e-9, but for the rounding that is left where inputs and outputs cancel."""
    assert ours.keys() == theirs.keys()
    for product, flows in ours.items():
        for flow in flows.keys() | theirs[product].keys():
            (amount, gross), (other, _) = (
                side.get(flow, (0, 0)) for side in (flows, theirs[product])
            )
            assert math.isclose(amount, other, rel_tol=1e-9, abs_tol=1e-14 * gross), (product, flow)
