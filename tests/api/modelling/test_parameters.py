import pytest

from tests.ecospold import co_product, emits, makes, process, score, uses, uuid_of
from tests.loaders.jsonld import packages

KILN = process(
    "kiln",
    makes("clinker", 1),
    uses("fuel", 0.2, formula="heat / value", variable="burnt"),
    emits("CO2", 0.6, formula="burnt * 3"),
    emits("methane", 0.002, formula=f"Ref('{uuid_of('kiln@GLO/1')}') * 1%"),
    parameters={"heat": (5, "need / efficiency"), "value": 25, "need": 4, "efficiency": 0.8},
)


def changing(toml, name, text):
    return "--choices", toml(f'[[choices.parameters]]\nprocess = "kiln"\nname = "{name}"\n{text}')


def test_dependent_parameters_follow_in_any_order(load, toml, result):
    load(KILN)
    assert result("kiln")["caveats"] == []
    assert score(result("kiln", *changing(toml, "Efficiency", "value = 0.4"))) == pytest.approx(
        1.32
    )
    assert score(result("kiln", *changing(toml, "heat", 'formula = "need"'))) == pytest.approx(
        0.528
    )
    more = toml('[[choices.amounts]]\nprocess = "kiln"\nflow = "fuel"\namount = 1')
    assert score(result("kiln", "--choices", more)) == pytest.approx(3.3)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("efficiency", "value = 0", "4 / 0 is a division by zero"),
        ("need", 'formula = "heat"', "cycle (need → heat → need)"),
        ("need", 'formula = "warmth"', '"warmth" is not defined'),
        ("need", "formula = \"__import__('os')\"", "cannot be calculated"),
        ("warmth", "value = 1", 'has no parameter "warmth"'),
    ],
)
def test_a_fault_is_named(load, toml, cli, db, name, text, message):
    load(KILN)
    refused = cli("result", "kiln", "--db", db, *changing(toml, name, text))
    assert refused.status == 1
    assert message in refused.err


def test_an_amount_that_disagrees_with_its_formula_is_used_and_flagged(load, cli, db, toml, result):
    rows = (emits("CO2", 5, formula="x * 2"), emits("methane", 1, formula="y"))
    load(process("kiln", makes("clinker", 1), *rows, parameters={"x": 2, "z": 1}))
    found = result("kiln")
    assert score(found) == score(result("kiln", *changing(toml, "z", "value = 9"))) == 35
    assert "stores 5" in found["warnings"][0]
    assert "gives 4" in found["warnings"][0]
    assert len(result("kiln", *changing(toml, "x", "value = 9"))["caveats"]) == 1
    [doubtful] = cli("parameters", "--db", db, "--json").json["processes"]
    checked = [(own["value"], own["disagrees"], own["fault"]) for own in doubtful["exchanges"]]
    assert checked == [(4, True, ""), (None, False, '"y" is not defined')]


@pytest.fixture
def openlca(cli, db, tmp_path):
    """A mill that emits `rate` + `loss` kg, of which `loss` is its own and `rate` is 2 * `base`."""

    def parameter(name, value, formula="", **more):
        about = {"value": value, "formula": formula, "isInputParameter": not formula}
        return packages.entity("Parameter", name, **about, **more)

    mill = packages.process(
        "mill",
        "steel",
        packages.exchange("co2", 7.0, amountFormula="rate + loss"),
        parameters=[parameter("loss", 1.0, parameterScope="PROCESS_SCOPE")],
    )
    system = packages.entity(
        "ProductSystem",
        "study",
        refProcess=packages.ref("mill"),
        targetAmount=2.0,
        targetUnit=packages.ref("u-t"),
        targetFlowProperty=packages.ref("mass"),
        processes=[packages.ref("mill")],
        parameterRedefs=[
            {"name": "base", "value": 10.0},
            {"name": "loss", "value": 4.0, "context": packages.ref("mill")},
        ],
    )
    category = packages.entity(
        "ImpactCategory",
        "warming",
        impactFactors=[{"flow": packages.ref("co2"), "value": 1.0}],
    )
    weights = {"impactCategory": packages.ref("warming"), "normalisationFactor": 14.0}
    method = packages.entity(
        "ImpactMethod",
        "method",
        impactCategories=[packages.ref("warming")],
        nwSets=[{"name": "per head", "factors": [weights | {"weightingFactor": 3.0}]}],
    )
    shared = [parameter("base", 3.0), parameter("rate", 6.0, "2 * base"), parameter("loss", 100.0)]
    folder = packages.folder(tmp_path / "olca", mill, system, category, method, *shared)
    assert cli("import", folder, "--db", db).status == 0


def test_global_parameters_are_hidden_by_a_processs_own(openlca, cli, db, result):
    assert score(result("mill", "--set", "base=5")) == pytest.approx(11)
    assert score(result("mill", "--set", "rate=base^2")) == pytest.approx(10)
    hidden = result("mill", "--set", "loss=0")
    assert (score(hidden), hidden["changes"][0]["has_effect"]) == (7, False)
    listed = cli("parameters", "mill", "--db", db, "--json").json["global_parameters"]
    assert [(own["name"], own["value"]) for own in listed] == [("base", 3), ("rate", 6)]


def test_an_imported_system_has_its_target_and_its_redefinitions(openlca, result):
    assert score(result("study")) == pytest.approx(2000 * 24)
    assert score(result("study", "--set", "base=0")) == pytest.approx(2000 * 4)


def test_normalised_and_weighted(openlca, result):
    [found] = result("mill")["weighted"]
    assert found["scores"] == [{"category": "warming", "normalised": 0.5, "weighted": 1.5}]
    assert (found["name"], found["single_score"]) == ("per head", 1.5)


def test_a_parameter_may_switch_on_a_waste(load, toml, result):
    waste = co_product("ash", 0, formula="dirt")
    kiln = process("kiln", makes("clinker", 1), waste, emits("CO2", 1), parameters={"dirt": 0})
    load(kiln, process("landfill", makes("ash", -1), emits("CO2", 1)))
    assert score(result("kiln", *changing(toml, "dirt", "value = 2"))) == 3


def test_an_imported_system_saves_again_as_the_same(openlca, cli, db, tmp_path, result):
    path = tmp_path / "again.json"
    path.write_text(cli("system", "show", "study", "--db", db).out)
    assert cli("system", "save", path, "--db", db).status == 0
    assert score(result("study")) == pytest.approx(2000 * 24)


def test_a_set_of_zeros_is_no_set_of_factors(cli, db, tmp_path, result):
    zeros = [
        {"allocationType": "PHYSICAL_ALLOCATION", "product": packages.ref(flow), "value": 0.0}
        for flow in ("steel", "slag")
    ]
    rows = (packages.exchange("slag", 3.0), packages.exchange("co2", 8.0))
    mill = packages.process("mill", "steel", *rows, allocationFactors=zeros)
    cli("import", packages.folder(tmp_path / "olca", mill), "--db", db)
    assert result("mill", "--allocation", "physical")["inventory"][0]["amount"] == 2
