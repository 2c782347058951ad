"""A foreground that links into a background of the same or another format."""

import pytest

from cradlegraph.compute.traversal import downstream
from tests.compute.databases import load, score
from tests.ecospold import discards, emits, makes, process, uses

MILL = process("mill", makes("steel", 1), emits("CO2", 2))
GRID = process("grid", makes("power", 1, "kWh"), emits("CO2", 1))
LANDFILL = process("landfill", makes("trash", -1), emits("CO2", 5))


def sheet(*rows):
    """A spreadsheet in which "shop" makes a thing, on a background in EcoSpold 2."""
    header = "process,type,flow,amount,unit,compartment,provider"
    table = "\n".join((header, "shop,product,thing,1,kg", *rows))
    return load(tables=[table], method=False, backgrounds=[load(MILL, GRID, LANDFILL, name="base")])


def doubts(result):
    return [caveat.message for caveat in result.caveats if caveat.kind == "doubtful_link"]


@pytest.mark.parametrize(("foreground", "background"), [(1, 2), (2, 1), (2, 2), (1, 1)])
def test_linking_across_databases_and_formats(foreground, background):
    landfill = process("landfill", makes("refuse", -1 if background == 2 else 1), emits("CO2", 10))
    base = load(MILL, landfill, version=background, name="base")
    rows = makes("bike", 1), uses("steel", 3), emits("CO2", 1), discards("refuse", 0.5)
    database = load(process("bike", *rows), version=foreground, method=False, backgrounds=[base])
    assert (database.library.linking.linked, database.library.linking.cut_off) == (2, 0)
    bike = database.result("bike")
    # The method is the background's, and both databases' CO2 is one flow.
    assert (score(bike), len(bike.inventory)) == (12, 1)


def test_an_ecospold1_service_buys_an_ecospold2_treatment():
    base = load(process("landfill", makes("refuse", -1), emits("CO2", 10)), name="base")
    database = load(process("a", makes("a", 1), uses("refuse", 2)), version=1, backgrounds=[base])
    assert database.score("a") == 20


def test_a_co_product_does_not_displace_the_backgrounds_grid():
    chp = "chp,product,heat,9,MJ", "chp,co-product,power,1,kWh", "chp,emission,CO2,100,kg,air"
    database = sheet("shop,input,power,3,kWh", "shop,avoided,power,1,kWh", *chp)
    assert database.score("shop") == pytest.approx(2)


@pytest.mark.parametrize(
    ("row", "expected", "doubt"),
    [
        ("shop,waste,trash,1,kg", 5, None),
        ("shop,co-product,trash,1,kg", 5, None),
        ("shop,input,trash,-1,kg", 5, "typed as an input"),
        ("shop,input,steel,1,kg,,landfill", 5, "typed as an input"),
        ("shop,waste,steel,1,kg,,mill", 2, "seems to make it"),
    ],
)
def test_wastes_as_people_type_them(row, expected, doubt):
    database = sheet(row)
    result = database.result("shop")
    assert score(result) == expected
    assert [doubt in message for message in doubts(result)] == ([True] if doubt else [])
    assert database.codes == (["doubtful_link"] if doubt else [])


def test_a_negative_input_on_an_ecospold1_product_says_how_it_was_read():
    base = load(process("trash", makes("trash", 1), emits("CO2", 5)), version=1, name="base")
    shop = process("shop", makes("x", 1), uses("trash", -1))
    result = load(shop, backgrounds=[base]).result("shop")
    assert score(result) == -5
    assert "as a credit" in doubts(result)[0]


def test_downstream_follows_a_link_by_name():
    database = sheet("shop,input,steel,3,kg")
    chain, steel = database.chain("shop"), database.record("shop").exchanges[1].flow
    dependants = downstream.of_flow(chain.solved, chain.value, steel, None)
    assert [(dependant.amount, dependant.value) for dependant in dependants[:]] == [(3, 6)]
