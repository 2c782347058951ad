"""Records that no reader has completed. `tests/api/test_in_memory.py` compares with an import."""

import pytest

from cradlegraph.compute.calculation.demand import calculate
from cradlegraph.compute.in_memory import model_of
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.study.choices import AmountChange, Choices
from tests.compute.databases import refused, score
from tests.compute.quality.datasets import emits, makes, process, takes

RECORDS = (
    process("mine", makes("coal"), emits(2)),
    process("forge", makes("nail"), takes("coal", 3), emits(1)),
    ImpactCategory("Paper", "warming", "kg", (Factor(1, "carbon dioxide"),)),
)


def scores(solved):
    return {c.process.name: score(calculate(solved, k)) for k, c in enumerate(solved.columns)}


def test_flows_come_from_the_exchanges():
    assert scores(model_of(RECORDS)) == pytest.approx({"mine": 2, "forge": 7})


def test_choices_are_applied():
    choices = Choices(amounts=(AmountChange("forge", "coal", 1),))
    assert scores(model_of(RECORDS, choices=choices)) == pytest.approx({"mine": 2, "forge": 3})


def test_a_process_is_no_product_system():
    with refused('"forge" fits 0 product systems'):
        model_of(RECORDS, system="forge")
