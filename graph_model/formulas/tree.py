"""A parsed formula, and the steps that give its value."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

from .functions import OPERATORS, Fault, FormulaError

# Yields each name that it needs, and is sent its value. So no chain of parameters fills the stack.
Steps = Generator[str, float, float]


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    apply: Callable[..., float]
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Chain:
    """Operators applied from left to right. A long sum is wide, not deep."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True, slots=True)
class Choice:
    test: "Node"
    if_true: "Node"
    if_false: "Node"


# A str is a name.
Node = float | str | Call | Chain | Choice


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    root: Node
    names: frozenset[str]
    """The names that it uses, casefolded."""
    assumptions: tuple[str, ...] = ()
    """How it was read, where its dialect leaves that open."""


def steps(node: Node) -> Steps:
    if isinstance(node, str):
        return (yield node)
    if isinstance(node, Chain):
        value = yield from steps(node.first)
        for symbol, operand in node.rest:
            value = _apply(symbol, OPERATORS[symbol], value, (yield from steps(operand)))
        return value
    if isinstance(node, Choice):
        # The other branch is not evaluated: it is often the division that the test guards.
        test = yield from steps(node.test)
        return (yield from steps(node.if_true if test else node.if_false))
    if isinstance(node, Call):
        values = []
        for argument in node.arguments:
            values.append((yield from steps(argument)))
        return _apply(node.name, node.apply, *values)
    return node


def _apply(name: str, apply: Callable[..., float], *values: float) -> float:
    try:
        result = float(apply(*values))
    except ZeroDivisionError:
        cause = f"{_format_call(name, values)} is a division by zero"
        raise FormulaError(Fault.DIVISION_BY_ZERO, cause) from None
    except (ArithmeticError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise FormulaError(Fault.NOT_FINITE, f"{_format_call(name, values)} is not a finite number")
    return result


def _format_call(name: str, values: tuple[float, ...]) -> str:
    numbers = [f"{value:g}" for value in values[:5]]
    is_infix = name in OPERATORS and len(values) == 2
    return f" {name} ".join(numbers) if is_infix else f"{name}({'; '.join(numbers)})"
