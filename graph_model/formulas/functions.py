"""What operators and functions do, and why a formula may have no value. True is 1, false 0."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, ROUND_UP, Decimal
from enum import StrEnum

from ..errors import InvalidDataError

_AS_IN_MATH = "acos asin atan ceil cos cosh exp floor log10 sin sinh sqrt tan tanh trunc"


class Fault(StrEnum):
    SYNTAX = "syntax"
    UNKNOWN_NAME = "unknown_name"
    DEFINED_TWICE = "defined_twice"
    CYCLE = "cycle"
    DIVISION_BY_ZERO = "division_by_zero"
    NOT_FINITE = "not_finite"


class FormulaError(InvalidDataError):
    """A formula has no value. `cause` is a clause, and `parameter` names the faulty definition."""

    def __init__(self, fault: Fault, cause: str, parameter: str = "") -> None:
        super().__init__(f'in the parameter "{parameter}", {cause}' if parameter else cause)
        self.fault = fault
        self.cause = cause
        self.parameter = parameter


@dataclass(frozen=True, slots=True)
class Function:
    apply: Callable[..., float]
    min_args: int = 1
    max_args: float = 1


def _rounding(mode: str) -> Function:
    def rounded(value: float, digits: float = 0) -> float:
        # In decimal, since 2.675 is a little less than that in binary.
        shifted = Decimal(repr(value)).scaleb(int(digits))
        return float(shifted.to_integral_value(mode).scaleb(-int(digits)))

    return Function(rounded, 1, 2)


def _half_up(value: float) -> int:
    return math.floor(value + 0.5)


def _whole_quotient(a: float, b: float) -> float:
    return math.trunc(_half_up(a) / _half_up(b))


def _remainder(a: float, b: float) -> float:
    if not b:
        raise ZeroDivisionError
    return math.fmod(a, b)


def _power(base: float, exponent: float) -> float:
    if not base and exponent < 0:
        raise ZeroDivisionError
    return math.pow(base, exponent)


def _logarithm(value: float, base: float = 10) -> float:
    return math.log10(value) / math.log10(base)


def _define(
    names: str, apply: Callable[..., float], min_args: int = 1, max_args: float = 1
) -> dict[str, Function]:
    return dict.fromkeys(names.split(), Function(apply, min_args, max_args))


OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
    "div": _whole_quotient,
    "xor": lambda a, b: bool(a) != bool(b),
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    **dict.fromkeys(("mod", "%"), _remainder),
    **dict.fromkeys(("=", "=="), operator.eq),
    **dict.fromkeys(("<>", "!="), operator.ne),
    **dict.fromkeys(("&", "&&", "and"), lambda a, b: bool(a and b)),
    **dict.fromkeys(("|", "||", "or"), lambda a, b: bool(a or b)),
}

_COMMON = {
    **{name: Function(getattr(math, name)) for name in _AS_IN_MATH.split()},
    **_define("abs", abs),
    **_define("arccos", math.acos),
    **_define("arcsin", math.asin),
    **_define("arctan", math.atan),
    **_define("cot cotan", lambda x: 1 / math.tan(x)),
    **_define("frac", lambda x: math.modf(x)[0]),
    **_define("int", math.trunc),
    **_define("lg log", math.log10),
    **_define("ln", math.log),
    **_define("not", operator.not_),
    **_define("sqr", lambda x: x * x),
    **_define("pow power", _power, 2, 2),
    **_define("ipow ipower", lambda x, n: _power(x, math.trunc(n)), 2, 2),
    **_define("and", lambda *xs: all(xs), 1, math.inf),
    **_define("or", lambda *xs: any(xs), 1, math.inf),
    **_define("avg mean average", lambda *xs: sum(xs) / len(xs), 1, math.inf),
    **_define("max", lambda *xs: max(xs), 1, math.inf),
    **_define("min", lambda *xs: min(xs), 1, math.inf),
    **_define("sum", lambda *xs: sum(xs), 1, math.inf),
    **_define("e", lambda: math.e, 0, 0),
    **_define("pi", lambda: math.pi, 0, 0),
    **_define("true", lambda: 1, 0, 0),
    **_define("false", lambda: 0, 0, 0),
}

OPENLCA_FUNCTIONS = {**_COMMON, **_define("round", _half_up)}
SIMAPRO_FUNCTIONS = {**_COMMON, "round": _rounding(ROUND_HALF_EVEN)}
OPENFORMULA_FUNCTIONS = {
    **_COMMON,
    **_define("int", math.floor),
    **_define("log", _logarithm, 1, 2),
    **_define("mod", operator.mod, 2, 2),
    **_define("product", lambda *xs: math.prod(xs), 1, math.inf),
    **_define("sign", lambda x: (x > 0) - (x < 0)),
    "round": _rounding(ROUND_HALF_UP),
    "rounddown": _rounding(ROUND_DOWN),
    "roundup": _rounding(ROUND_UP),
    "trunc": _rounding(ROUND_DOWN),
}
