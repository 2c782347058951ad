"""A swap for everyone reaches the background, whatever the foreground calls the flow.

A bench takes 10 kg of steel, at 2 kWh each, and 5 kWh itself. Coal emits 0.8 a kWh, and wind 0.1.
"""

import pytest

from cradlegraph.graph_model.records.study.choices import Choices, Swap
from tests.compute.databases import load, score
from tests.ecospold import emits, makes, process, uses

BACKGROUND = (
    process("mill", makes("steel", 1), uses("power", 2, "kWh", provider="coal@GLO")),
    process("coal", makes("power", 1, "kWh"), emits("CO2", 0.8)),
    process("wind", makes("power", 1, "kWh"), emits("CO2", 0.1)),
    process("diesel", makes("motive force", 1, "kWh"), emits("CO2", 1)),
)


def workshop(*rows):
    table = "process,type,flow,amount,unit,provider\nworks,product,bench,1,item,\n"
    table += "".join(f"works,input,{row}\n" for row in ("steel,10,kg,mill", *rows))
    return load(tables=[table], method=False, name="front", backgrounds=[load(*BACKGROUND)])


def swapped(database, position, **options):
    key = database.process("works").exchanges[position].flow
    return database.result("works", choices=Choices((Swap("wind", flow=key, **options),)))


@pytest.mark.parametrize("name", ["power", "Strom"])
@pytest.mark.parametrize("replaces", ["", "coal"])
def test_the_foregrounds_key_swaps_every_buyer(name, replaces):
    result = swapped(workshop(f"{name},5,kWh,coal"), 2, replaces=replaces)
    assert score(result) == pytest.approx(25 * 0.1)
    assert all(f'"{word}"' in result.changes[0].description for word in ("power", name))


def test_a_swap_for_one_consumer_leaves_the_background():
    result = swapped(workshop("Strom,5,kWh,coal"), 2, consumer="works")
    assert score(result) == pytest.approx(20 * 0.8 + 5 * 0.1)


def test_a_flow_that_stands_for_two_products_swaps_neither_of_them():
    database = workshop("energy,5,kWh,coal", "energy,1,kWh,diesel")
    assert score(swapped(database, 2)) == pytest.approx(20 * 0.8 + 6 * 0.1)
    assert score(swapped(database, 2, replaces="coal")) == pytest.approx(25 * 0.1 + 1)


def test_a_namesake_that_is_cut_off_is_swapped_by_either_key():
    database = workshop("power,5,kWh,no such plant")
    assert score(swapped(database, 2)) == pytest.approx(25 * 0.1)
    choices = Choices((Swap("wind", flow=database.process("coal").exchanges[0].flow),))
    assert database.score("works", choices=choices) == pytest.approx(25 * 0.1)
