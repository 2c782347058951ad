import pytest

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.contents import RollUpRecipe
from tests.compute.databases import load, refused, score
from tests.compute.modelling.looped_kettles import CHAIN, WHOLE
from tests.ecospold import co_product, emits, makes, process


def test_cradle_to_gate():
    result = (
        load(*CHAIN).with_roll_up(RollUpRecipe("factory", frozen=True), "kettle").result("kettle")
    )
    assert (score(result), len(result.products)) == (pytest.approx(WHOLE), 1)
    assert [(c.name, c.amount) for c in result.cut_offs] == [("paint", 0.1)]


def test_it_carries_the_gaps_of_its_chain():
    database = (
        load(process("mill", makes("flour", 1), co_product("bran", 1), emits("CO2", 1)))
        .with_roll_up(RollUpRecipe("mill", allocation=AllocationMethod.NONE), "whole")
        .with_roll_up(RollUpRecipe("mill", allocation=AllocationMethod.PHYSICAL), "half")
    )
    assert "each carries the whole burden" in database.result("whole").warnings[0]
    assert (database.score("whole"), database.score("half")) == pytest.approx((1, 0.5))


def test_a_boundary_that_meets_nothing_is_refused():
    database = load(*CHAIN)
    with refused('is called "electricity"'):
        database.with_roll_up(RollUpRecipe("factory", outside=("electricity",)), "kettle")
