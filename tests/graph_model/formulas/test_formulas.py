"""Expected values are from paper, openLCA's manual and the OpenFormula standard."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.graph_model.formulas.dialects import ECOSPOLD2, OPENLCA, SIMAPRO, dialect_of
from cradlegraph.graph_model.formulas.functions import Fault, FormulaError
from cradlegraph.graph_model.formulas.parsing import parse, reference_name
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.registry import read

DIALECTS = (SIMAPRO, OPENLCA, ECOSPOLD2)


def scope(dialect=OPENLCA, outer=None, **definitions):
    parameters = [
        Parameter(name, formula=given) if isinstance(given, str) else Parameter(name, given)
        for name, given in definitions.items()
    ]
    return Scope(parameters, dialect, outer)


def fault(within, formula):
    with pytest.raises(FormulaError) as caught:
        within.evaluate(formula)
    return caught.value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("10 - 4 - 3", 3),
        ("12 / 3 / 2 * 5", 10),
        ("2 * 3 ^ 2 + 1", 19),
        ("2 ^ -1 * 6", 3),
        ("2 ^ 3 ^ 2", 64),
        ("1 - -2", 3),
        ("007 + .5 + 2. + 1.5E+02", 159.5),
        ("7 div 2 + 7 mod 2 * 10", 13),
        ("(1 < 2) + (2 <= 1) + (1 <> 2) + (1 + 1 = 2)", 3),
        ("if(1 > 2 & 1 > 2 | 1 == 1; 4; 5)", 4),
        ("IFF(and(1 < 2; not(false())); 1; 2)", 1),
        ("Max(1; 7; 3) - MIN(4; 2) + sum(1; 2) + avg(1; 2; 3)", 10),
        ("sqr(3) + sqrt(16) + abs(-1) + power(2; 3) + ipower(2; 2.9)", 26),
        ("log(1000) + ln(e ^ 2) + lg(10)", 6),
        ("frac(2.75) + trunc(-2.7) + ceil(2.2) + floor(-0.5)", 0.75),
        ("cos(pi) + arctan(1) * 4 / pi()", 0),
    ],
)
def test_what_all_dialects_share(formula, expected):
    for dialect in DIALECTS:
        assert scope(dialect).evaluate(formula) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "simapro", "openlca", "ecospold2"),
    [
        ("-2^2", -4, 4, 4),
        ("3 * -2^2", -12, 12, 12),
        ("0 - 2^2", -4, -4, -4),
        ("max(1, 5)", 5, None, 5),
        ("max(1,5; 2)", None, None, None),
        ("log(8; 2)", None, None, 3),
        ("int(-2.5)", -2, -2, -3),
        ("round(2.5)", 2, 3, 3),
        ("round(-2.5)", -2, -2, -3),
        ("round(2.675; 2)", 2.68, None, 2.68),
        ("200 * 5%", None, None, 10),
        ("7 % 4", 3, 3, None),
        ("mod(-7; 4)", None, None, 1),
        ("2 IF (1 == 4 OR 2 == 2) ELSE 5", 2, None, None),
        ("UnitConversion(2, 'pound avoirdupois', 'kg')", None, None, 0.90718474),
    ],
)
def test_where_dialects_differ(formula, simapro, openlca, ecospold2):
    for dialect, expected in zip(DIALECTS, (simapro, openlca, ecospold2), strict=True):
        if expected is None:
            fault(scope(dialect), formula)
        else:
            assert scope(dialect).evaluate(formula) == pytest.approx(expected)


def test_an_open_reading_is_stated():
    assert parse("exp(-x^2)", SIMAPRO).assumptions == ("-a^b is -(a^b)",)
    assert not parse("(-x)^2 - x^-2", SIMAPRO).assumptions
    assert not parse("-x^2 + log(x)", OPENLCA).assumptions


def test_ecospold2_refers_to_values_by_id():
    volume = Parameter(reference_name("AB-12", "ProductionVolume"), 40.0)
    assert Scope([volume], ECOSPOLD2).evaluate("Ref('ab-12','ProductionVolume') / 8") == 5


def test_names_ignore_case_and_order():
    assert scope(Total="part * YIELD", part="Größe + 1", größe=2, Yield=4).evaluate("TOTAL") == 12
    assert parse("A * b + a + max(C; 1)", OPENLCA).names == {"a", "b", "c"}


def test_an_inner_name_hides_an_outer_one_only_from_the_inside():
    outer = scope(rate=2, double="rate * 2")
    assert scope(outer=outer, rate=10, e=1).evaluate("rate + double + e") == 15


def test_a_formula_beats_the_stored_value():
    assert Scope([Parameter("a", 1.0, "2 + 3")], OPENLCA).value("A") == 5


def test_only_the_chosen_branch_is_evaluated():
    assert scope(x=0, ratio="1 / x").evaluate("if(x = 0; 7; ratio)") == 7


@pytest.mark.parametrize(
    ("formula", "kind", "words"),
    [
        ("a", Fault.CYCLE, "a → b → a"),
        ("1 + lost", Fault.UNKNOWN_NAME, 'in the parameter "lost", "Nowhere" is not defined'),
        ("rand()", Fault.UNKNOWN_NAME, '"rand"'),
        ("3 / zero", Fault.DIVISION_BY_ZERO, "3 / 0"),
        ("3 mod 0", Fault.DIVISION_BY_ZERO, "3 mod 0"),
        ("0 ^ -1", Fault.DIVISION_BY_ZERO, "0 ^ -1"),
        ("sqrt(-1)", Fault.NOT_FINITE, "sqrt(-1)"),
        ("(-8) ^ 0.5", Fault.NOT_FINITE, "-8 ^ 0.5"),
        ("1 / (1e300 * 1e300)", Fault.NOT_FINITE, "1e+300 * 1e+300"),
        ("9 ^ 9 ^ 9 ^ 9 ^ 9", Fault.NOT_FINITE, "^ 9"),
        ("1e999", Fault.NOT_FINITE, "1e999"),
        ("empty", Fault.NOT_FINITE, 'in the parameter "empty"'),
        ("2 kg", Fault.SYNTAX, '"kg" at character 3'),
        ("(1 + 2", Fault.SYNTAX, "ends too early"),
        ("", Fault.SYNTAX, "ends too early"),
        ("if(1; 2)", Fault.SYNTAX, "takes 3"),
    ],
)
def test_faults_are_named_each_time(formula, kind, words):
    within = scope(a="b + 1", b="A", lost="Nowhere", zero=0, empty=None, sound=2)
    for _ in range(2):
        error = fault(within, formula)
        assert error.fault is kind
        assert words in str(error)
    assert within.evaluate("sound") == 2


def test_two_definitions_must_agree():
    twice = Scope([Parameter(n, v) for n, v in (("a", 1), ("A", 2), ("b", 3), ("B", 3))], OPENLCA)
    assert fault(twice, "a").fault is Fault.DEFINED_TWICE
    assert twice.evaluate("b") == 3


def test_long_sums_and_chains_are_not_deep():
    assert scope().evaluate("+".join(["1"] * 10_000)) == 10_000
    chain = {f"p{n}": f"p{n + 1} + 1 + 0 * p{n + 1}" for n in range(3000)}
    assert scope(**chain, p3000=0).evaluate("p0") == 3000


def test_limits(monkeypatch):
    assert scope().evaluate("if(0; 0; 1 + 1 * " * 100 + "1" + ")" * 100) == 101
    for formula in ("(" * 101 + "1" + ")" * 101, "-" * 101 + "1"):
        with pytest.raises(LimitError, match="CRADLEGRAPH_MAX_FORMULA_DEPTH"):
            parse(formula, OPENLCA)
    monkeypatch.setenv("CRADLEGRAPH_MAX_FORMULA_DEPTH", "100000")
    assert "too deeply" in str(fault(scope(), "(" * 9000 + "1" + ")" * 9000))
    monkeypatch.setenv("CRADLEGRAPH_MAX_FORMULA_LENGTH", "4")
    with pytest.raises(LimitError, match="CRADLEGRAPH_MAX_FORMULA_LENGTH"):
        parse("1 + 2", OPENLCA)


WORDS = "1 0 2.5 1e308 x + - * / ^ % ( ) ; , < = if( round( log( Ref( 'a' IF ELSE div max( '"


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=9), st.sampled_from(DIALECTS))
def test_any_text_gives_a_finite_number_or_a_named_fault(words, dialect):
    try:
        value = scope(dialect, x=-3).evaluate(" ".join(words))
    except FormulaError:
        return
    assert math.isfinite(value)


def test_us_lci_formulas_give_their_stored_amounts(corpus):
    stored, calculated, parameters = [], [], 0
    for reading in read([corpus / "uslci-2017q4-jsonld"]):
        if isinstance(reading, Dataset) and isinstance(process := reading.record, Process):
            within = Scope(process.parameters, dialect_of(process.format))
            parameters += len(process.parameters)
            for parameter in process.parameters:
                stored.append(parameter.value)
                calculated.append(within.value(parameter.name))
            for exchange in process.exchanges:
                if formula := exchange.documentation.formula:
                    stored.append(exchange.amount)
                    calculated.append(within.evaluate(formula))
    assert (parameters, len(stored) - parameters) == (537, 259)
    assert calculated == pytest.approx(stored, rel=1e-12, abs=0)
