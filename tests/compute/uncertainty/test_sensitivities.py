"""Elasticities against full calculations, and variances against paper."""

import math

import pytest

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    AmountChange,
    Choices,
    ParameterChange,
    Recycling,
    RecyclingMethod,
)
from tests.compute.databases import read
from tests.compute.uncertainty.openlca import (
    buys,
    emits,
    factor,
    lognormal,
    normal,
    parameter,
    process,
    uniform,
    uses,
    write,
)
from tests.compute.uncertainty.studies import sensitivity, vary
from tests.loaders.jsonld.packages import ref

LANDFILL = process("landfill", emits(0.7), buys("power", 0.1))
LANDFILL["exchanges"][0] |= {"flow": ref("ash"), "isInput": True, "amount": 2.0}
SYSTEM = (
    parameter("loss", 0.2),
    parameter("gross", 1.25, lognormal(0.1), "1 / (1 - loss)"),
    process(
        "mill",
        buys("power", 2.5, formula="2 * gross"),
        buys("mill", 0.1),
        buys("quarry", 0.0003, isAvoidedProduct=True, unit="t"),
        emits(0.4, name="ash"),
        emits(0.5, name="slag"),
        emits(9, formula="heat^2"),
        uses("co2", 0.6),
        emits(0.01, name="methane"),
        output=(2,),
        parameters=[parameter("heat", 3), parameter("share", 0.8)],
        defaultAllocationMethod="PHYSICAL_ALLOCATION",
        allocationFactors=[factor("mill product", 0.8, "share"), factor("slag", 0.2, "1 - share")],
    ),
    process("power", emits(1.5), buys("mill", 0.05), uses("slag", 0.2), output=(3,)),
    process("quarry", emits(2)),
    LANDFILL,
    process(
        "shares",
        emits(10, normal(3)),
        buys("quarry", 2, uniform(0, 6)),
        emits(0.1, name="methane"),
        emits(4, formula="x^2"),
        parameters=[parameter("x", 2, normal(0.5))],
    ),
    process(
        "switched",
        emits(6, formula="if(on >= 1; 3; 1) * size"),
        parameters=[parameter("on", 1), parameter("size", 2)],
    ),
    process("board", emits(0.7, name="coal"), emits(1)),
)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return read(write(tmp_path_factory.mktemp("sensitivities"), *SYSTEM))


@pytest.mark.parametrize("allocation", [AllocationMethod.DEFAULT, AllocationMethod.SUBSTITUTION])
def test_elasticities_match_finite_differences(database, allocation):
    ranked = sensitivity(database, "mill", amount=3, allocation=allocation)
    figures = [figure for figure in ranked.by_elasticity if figure.kind != "factor"]
    names = {figure.name for figure in figures}
    assert names >= {"loss", "gross", "heat", "Mill Product", "Quarry Product", "Ash", "Co2"}
    assert ("share" in names) == (allocation is AllocationMethod.DEFAULT)
    for figure in figures:
        key, totals = figure.process.key if figure.process else "", []
        for value in (figure.amount * 1.0001, figure.amount * 0.9999):
            if figure.kind == "exchange":
                choices = Choices(
                    amounts=(AmountChange(key, figure.flow, value, "", figure.exchange),)
                )
            else:
                choices = Choices(parameters=(ParameterChange(figure.name, value, process=key),))
            totals.append(database.score("mill", amount=3, allocation=allocation, choices=choices))
        expected = (totals[0] - totals[1]) / 0.0002 / ranked.total
        assert figure.elasticity == pytest.approx(expected, rel=1e-5), figure


def test_shares_of_the_variance(database):
    ranked = sensitivity(database, "shares")
    variances = {"Co2": 3**2, "Quarry Product": 2**2 * 6**2 / 12, "Methane": 0.6**2, "x": 2**2}
    total = sum(variances.values())
    assert ranked.sd == pytest.approx(math.sqrt(total))
    assert [figure.name for figure in ranked.by_variance] == [
        "Quarry Product",
        "Co2",
        "x",
        "Methane",
    ]
    for figure in ranked.by_variance:
        assert figure.variance_share == pytest.approx(variances[figure.name] / total)
    assert ranked.by_variance[-1].elasticity == pytest.approx(3 / 21)


def test_a_switch_at_its_threshold_has_no_slope(database):
    ranked = sensitivity(database, "switched").by_elasticity
    assert {
        figure.name: figure.elasticity for figure in ranked if figure.kind == "parameter"
    } == pytest.approx({"size": 1})


def test_one_at_a_time(database):
    varied = vary(database, "shares")
    assert next(iter(varied)) == ("amount", "Co2")
    for key, expected in {
        ("amount", "Quarry Product"): (20.6, 21.4),
        ("parameter", "x"): (17 + 1.8**2, 17 + 2.2**2),
    }.items():
        assert (varied[key].decreased, varied[key].increased) == pytest.approx(expected)


def test_the_allocation_factor_of_iso_14049_table_7(database):
    loop = Recycling("board", RecyclingMethod.OPEN_LOOP, "coal", uses=2.225)
    varied = vary(database, "board", 0.25, Choices(recycling=(loop,)))
    figure = varied["allocation_factor", "Board Product"]
    assert round(figure.value, 4) == 0.6146
    # The text truncates the second to 0.76.
    assert (round(figure.decreased, 2), round(figure.increased, 2)) == (0.46, 0.77)
    [undone] = [
        figure for (_, name), figure in varied.items() if name.startswith("Without this change")
    ]
    assert undone.instead == pytest.approx(1)


def test_other_methods_of_allocation_are_tried(database):
    varied = vary(database, "board")
    assert varied["choice", "Allocation: physical"].instead == pytest.approx(1 / 1.7)


@pytest.mark.parametrize("change", [0, 1, -0.1, math.nan])
def test_an_impossible_change_is_refused(database, change):
    with pytest.raises(InvalidRequestError, match="between 0 and 1"):
        vary(database, "shares", change=change)
