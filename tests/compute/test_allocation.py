import pytest

from cradlegraph.compute.planning.shares import stored_shares
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor


def shares(*factors):
    method = AllocationMethod.PHYSICAL
    allocation = Allocation(method, tuple(AllocationFactor(method, *factor) for factor in factors))
    stored = stored_shares(allocation, AllocationMethod.DEFAULT, ["a", "b"], [5, 6])
    return [stored.of(product, exchange) for exchange in (5, 6) for product in "ab"], stored.faults


def test_an_exchanges_own_factor_beats_the_general_one():
    result = shares(("a", 0.7), ("b", 0.3), ("a", 0.1, (6,)), ("b", 0.9, (6,)))
    assert result == ([0.7, 0.3, 0.1, 0.9], set())


def test_an_exchange_given_wholly_to_one_product_needs_no_factor_for_the_other():
    assert shares(("a", 1.0, (5,)), ("b", 1.0, (6,))) == ([1, 0, 0, 1], set())


def test_a_product_without_a_factor_carries_the_rest_and_says_so():
    fractions, [fault] = shares(("a", 0.7))
    assert fractions == pytest.approx([0.7, 0.3, 0.7, 0.3])
    assert "lacks" in fault


def test_factors_that_do_not_add_up_are_used_as_given_and_said():
    fractions, [fault] = shares(("a", 0.7), ("b", 0.5))
    assert fractions == [0.7, 0.5, 0.7, 0.5]
    assert "120.0%" in fault
