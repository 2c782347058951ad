"""Elasticities against full calculations, and variances against paper."""

import math

import pytest

from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.graph_model.errors import InvalidRequestError, LimitError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    AmountChange,
    Choices,
    ParameterChange,
    Recycling,
    RecyclingMethod,
)
from tests.api.uncertainty.openlca import (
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
        made=(2,),
        parameters=[parameter("heat", 3), parameter("share", 0.8)],
        defaultAllocationMethod="PHYSICAL_ALLOCATION",
        allocationFactors=[factor("mill product", 0.8, "share"), factor("slag", 0.2, "1 - share")],
    ),
    process("power", emits(1.5), buys("mill", 0.05), uses("slag", 0.2), made=(3,)),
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
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("sensitivities"), *SYSTEM))


@pytest.mark.parametrize("allocation", [AllocationMethod.DEFAULT, AllocationMethod.SUBSTITUTION])
def test_elasticities_match_finite_differences(study, allocation):
    found = study.sensitivity("mill", Demand(amount=3, allocation=allocation))
    figures = [own for own in found.by_elasticity if own.kind != "factor"]
    names = {own.name for own in figures}
    assert names >= {"loss", "gross", "heat", "Mill Product", "Quarry Product", "Ash", "Co2"}
    assert ("share" in names) == (allocation is AllocationMethod.DEFAULT)
    for own in figures:
        key, totals = own.process.key if own.process else "", []
        for value in (own.amount * 1.0001, own.amount * 0.9999):
            if own.kind == "exchange":
                choices = Choices(amounts=(AmountChange(key, own.flow, value, "", own.exchange),))
            else:
                choices = Choices(parameters=(ParameterChange(own.name, value, process=key),))
            totals.append(study.static("mill", Demand(None, 3, None, allocation, None, choices)))
        expected = (totals[0] - totals[1]) / 0.0002 / found.total
        assert own.elasticity == pytest.approx(expected, rel=1e-5), own


def test_shares_of_the_variance(study):
    found = study.sensitivity("shares")
    variances = {"Co2": 3**2, "Quarry Product": 2**2 * 6**2 / 12, "Methane": 0.6**2, "x": 2**2}
    total = sum(variances.values())
    assert found.sd == pytest.approx(math.sqrt(total))
    assert [own.name for own in found.by_variance] == ["Quarry Product", "Co2", "x", "Methane"]
    for own in found.by_variance:
        assert own.variance_share == pytest.approx(variances[own.name] / total)
    assert found.by_variance[-1].elasticity == pytest.approx(3 / 21)


def test_a_switch_at_its_threshold_has_no_slope(study):
    found = study.sensitivity("switched").by_elasticity
    assert {own.name: own.elasticity for own in found if own.kind == "parameter"} == pytest.approx(
        {"size": 1}
    )


def test_one_at_a_time(study):
    found = study.varied("shares")
    assert next(iter(found)) == ("amount", "Co2")
    for key, expected in {
        ("amount", "Quarry Product"): (20.6, 21.4),
        ("parameter", "x"): (17 + 1.8**2, 17 + 2.2**2),
    }.items():
        assert (found[key].decreased, found[key].increased) == pytest.approx(expected)


def test_the_allocation_factor_of_iso_14049_table_7(study):
    loop = Recycling("board", RecyclingMethod.OPEN_LOOP, "coal", uses=2.225)
    found = study.varied("board", Demand(choices=Choices(recycling=(loop,))), 0.25)
    own = found["allocation_factor", "Board Product"]
    assert round(own.value, 4) == 0.6146
    # The text truncates the second to 0.76.
    assert (round(own.decreased, 2), round(own.increased, 2)) == (0.46, 0.77)
    [undone] = [own for (_, name), own in found.items() if name.startswith("Without this change")]
    assert undone.instead == pytest.approx(1)


def test_other_methods_of_allocation_are_tried(study):
    found = study.varied("board")
    assert found["choice", "Allocation: physical"].instead == pytest.approx(1 / 1.7)


@pytest.mark.parametrize("change", [0, 1, -0.1, math.nan])
def test_an_impossible_change_is_refused(study, change):
    with pytest.raises(InvalidRequestError, match="between 0 and 1"):
        study.varied("shares", change=change)


def test_too_many_variations_are_refused(study, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_MAX_VARIATIONS", "3")
    with pytest.raises(LimitError):
        study.varied("shares")


def test_the_commands(study, cli):
    found = cli("sensitivity", "shares", "--db", study.name, "--category", "warming", "--json").json
    assert (found["total"], found["one_at_a_time"]["change"]) == pytest.approx((21, 0.1))
    assert "By share of the variance" in cli("sensitivity", "mill", "--db", study.name).out
    asked = ("uncertainty", "mill", "--db", study.name, "--samples", 50, "--set", "loss=0.9")
    assert "lower impact" in cli(*asked, "--versus", "quarry", "--inventory").out
    odds = cli(*asked, "--versus-stored", "--json").json["odds"]
    assert [own["second_is_lower"] for own in odds if own["category"] == "warming"] == [1]
