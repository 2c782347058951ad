"""A plant that makes power and heat, under each way of sharing its 1.2 kg of CO2 eq."""

import pytest

from tests.compute.databases import load, read
from tests.ecospold import co_product, emits, makes, process
from tests.loaders.jsonld import packages

COGENERATION = process(
    "chp",
    makes("power", 1, "kWh", properties={"exergy": (3.6, "MJ")}),
    co_product("heat", 7.2, "MJ", properties={"exergy": (0.25, "MJ")}),
    emits("CO2", 0.9),
    emits("methane", 0.01),
)
BOILER = process("boiler", makes("heat", 1, "MJ"), emits("CO2", 0.05))
COAL = process("coal", makes("power", 1, "MJ"), emits("CO2", 0.3))


@pytest.mark.parametrize(
    ("choice", "power", "heat"),
    [
        ('method = "none"', 1.2, 1.2),
        ('method = "physical"', 0.4, 0.8),
        ('method = "physical"\nproperty = "exergy"', 0.8, 0.4),
        ('method = "substitution"', 1.2 - 0.36, 0.36),
        (
            'method = "economic"\nprocess = "chp"\n'
            'values = [{product = "power", value = 0.216}, {product = "heat", value = 0.01}]',
            0.9,
            0.3,
        ),
        (
            'method = "causal"\nprocess = "chp"\nshares = [{product = "power", fraction = 0.5}, '
            '{product = "heat", fraction = 0.5}, '
            '{product = "power", fraction = 1, flow = "methane"}, '
            '{product = "heat", fraction = 0, flow = "methane"}]',
            0.75,
            0.45,
        ),
        (
            'method = "substitution"\nprocess = "chp"\n'
            'substitutes = [{product = "heat", provider = "coal", ratio = 0.25}]',
            1.2 - 0.54,
            0.54,
        ),
    ],
)
def test_allocation_is_chosen_at_calculation(choice, power, heat):
    database, choices = load(COGENERATION, BOILER, COAL), f"[[choices.allocations]]\n{choice}"
    assert database.score("chp", choices=choices) == pytest.approx(power)
    assert database.score("chp", "heat", amount=7.2, choices=choices) == pytest.approx(heat)


def test_what_allocation_assumes_is_said():
    database = load(COGENERATION)
    result = database.result("chp", allocation="substitution")
    assert [(c.name, c.direction) for c in result.cut_offs] == [("heat", "output")]
    assert "gets no credit" in result.warnings[0]
    assert '"power" has no price' in database.result("chp", allocation="economic").warnings[0]
    uneven = """[[choices.allocations]]
        method = "causal"
        process = "chp"
        shares = [{product = "power", fraction = 0.5}, {product = "heat", fraction = 0.4}]"""
    assert "add up to 90.0%" in database.result("chp", choices=uneven).warnings[0]


def test_a_set_of_zeros_is_no_set_of_factors(tmp_path):
    zeros = [
        {"allocationType": "PHYSICAL_ALLOCATION", "product": packages.ref(flow), "value": 0.0}
        for flow in ("steel", "slag")
    ]
    rows = (packages.exchange("slag", 3.0), packages.exchange("co2", 8.0))
    mill = packages.process("mill", "steel", *rows, allocationFactors=zeros)
    steel = read(packages.folder(tmp_path, mill)).result("mill", allocation="physical")
    assert steel.inventory[0].amount == 2
