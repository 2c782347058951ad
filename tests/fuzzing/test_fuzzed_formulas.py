"""Any formula has a finite value or a clear fault."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.graph_model.formulas.dialects import ECOSPOLD2, OPENLCA, SIMAPRO
from cradlegraph.graph_model.formulas.functions import OPERATORS, FormulaError
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.parameter import Parameter
from tests.fuzzing.mutations import NUMBERS, TEXTS, fuzzing, no_hang

DIALECTS = pytest.mark.parametrize("dialect", [OPENLCA, ECOSPOLD2, SIMAPRO], ids=lambda d: d.name)
EXTREMES = ["0", "1", "-1", "0.5", "-0.4", "1e308", "-1e308", "5e-324", "1e6", "-1e6", "1e18"]


def check(text, dialect, other=""):
    scope = Scope([Parameter("a", 2.0), Parameter("b", None, other)], dialect)
    with no_hang(), suppress(FormulaError, LimitError):
        assert math.isfinite(scope.evaluate(text))


def formula(random, dialect, depth=4):
    def inner():
        return formula(random, dialect, depth - 1)

    match random.randrange(9) if depth else 0:
        case 0 | 1:
            return random.choice([*EXTREMES, "a", "B", "pi", random.choice(NUMBERS)])
        case 2 | 3:
            return f"{inner()} {random.choice(list(OPERATORS))} {inner()}"
        case 4 | 5:
            arguments = (inner() for _ in range(random.choice([0, 1, 1, 1, 2, 2, 3])))
            return f"{random.choice([*dialect.functions, 'if'])}({';'.join(arguments)})"
        case 6:
            return f"{random.choice(['', '-', '+-'])}({inner()}){random.choice(['', '', '%'])}"
        case 7:
            units = (random.choice(["kg", "g", *TEXTS]) for _ in range(2))
            return "UnitConversion({}, '{}', '{}')".format(inner(), *units)
    text = random.choice([inner(), f"{inner()} if {inner()} else {inner()}"])
    at = random.randint(0, len(text))
    return text[:at] + random.choice(["", "", *TEXTS]) + text[at + random.randint(0, 1) :]


@DIALECTS
@fuzzing(50)
@given(random=st.randoms(use_true_random=True))
def test_formulas(dialect, random):
    for _ in range(5):
        check(formula(random, dialect), dialect, formula(random, dialect, 2))


@DIALECTS
def test_every_function_and_operator_at_the_extremes(dialect):
    for a in EXTREMES:
        for name, function in dialect.functions.items():
            check(f"{name}({a})", dialect)
            for b in EXTREMES * (function.max_args == 2):
                check(f"{name}({a};{b})", dialect)
        for symbol in OPERATORS:
            for b in EXTREMES:
                check(f"({a}) {symbol} ({b})", dialect)


@DIALECTS
@pytest.mark.parametrize(
    ("opening", "closing"),
    [("(", ")"), ("-", ""), ("abs(", ")"), ("1|1 xor 1&1=1+1*1^(", ")"), ("1 if 0 else ", "")],
)
def test_deep_nesting(dialect, opening, closing):
    for depth in (60, 80, 99, 1500):
        check(
            f"{opening * depth}b{closing * depth}", dialect, f"{opening * depth}a{closing * depth}"
        )
