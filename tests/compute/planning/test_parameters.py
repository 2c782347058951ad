import pytest

from tests.compute.databases import load, read, refused, score
from tests.compute.planning.mills import write_mill
from tests.ecospold import co_product, emits, makes, process, uses, uuid_of

KILN = process(
    "kiln",
    makes("clinker", 1),
    uses("fuel", 0.2, formula="heat / value", variable="burnt"),
    emits("CO2", 0.6, formula="burnt * 3"),
    emits("methane", 0.002, formula=f"Ref('{uuid_of('kiln@GLO/1')}') * 1%"),
    parameters={"heat": (5, "need / efficiency"), "value": 25, "need": 4, "efficiency": 0.8},
)


@pytest.fixture(scope="module")
def mill(tmp_path_factory):
    return read(write_mill(tmp_path_factory.mktemp("olca")))


def changing(name, text, process="kiln"):
    return f'parameters = [{{process = "{process}", name = "{name}", {text}}}]'


def setting(name, text):
    return changing(name, text, process="")


def test_dependent_parameters_follow_in_any_order():
    database = load(KILN)
    assert database.result("kiln").caveats == ()
    for choices, expected in (
        (changing("Efficiency", "value = 0.4"), 1.32),
        (changing("heat", 'formula = "need"'), 0.528),
        ('amounts = [{process = "kiln", flow = "fuel", amount = 1}]', 3.3),
    ):
        assert database.score("kiln", choices=choices) == pytest.approx(expected)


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
def test_a_fault_is_named(name, text, message):
    database = load(KILN)
    with refused(message):
        database.result("kiln", choices=changing(name, text))


def test_an_amount_that_disagrees_with_its_formula_is_used_and_flagged():
    rows = (emits("CO2", 5, formula="x * 2"), emits("methane", 1, formula="y"))
    database = load(process("kiln", makes("clinker", 1), *rows, parameters={"x": 2, "z": 1}))
    result = database.result("kiln")
    assert score(result) == database.score("kiln", choices=changing("z", "value = 9")) == 35
    assert "stores 5" in result.warnings[0]
    assert "gives 4" in result.warnings[0]
    assert len(database.result("kiln", choices=changing("x", "value = 9")).caveats) == 1


def test_a_parameter_may_switch_on_a_waste():
    waste = co_product("ash", 0, formula="dirt")
    kiln = process("kiln", makes("clinker", 1), waste, emits("CO2", 1), parameters={"dirt": 0})
    database = load(kiln, process("landfill", makes("ash", -1), emits("CO2", 1)))
    assert database.score("kiln", choices=changing("dirt", "value = 2")) == 3


def test_a_global_parameter_is_hidden_by_a_processs_own(mill):
    hidden = mill.result("mill", choices=setting("loss", "value = 0"))
    assert (score(hidden), hidden.changes[0].has_effect) == (7, False)


def test_an_imported_system_has_its_target_and_its_redefinitions(mill):
    assert mill.score("study") == pytest.approx(2000 * 24)
    assert mill.score("study", choices=setting("base", "value = 0")) == pytest.approx(2000 * 4)


def test_normalised_and_weighted(mill):
    [weighted] = mill.result("mill").weighted
    assert [(s.category, s.normalised, s.weighted) for s in weighted.scores] == [
        ("warming", 0.5, 1.5)
    ]
    assert (weighted.name, weighted.single_score) == ("per head", 1.5)
