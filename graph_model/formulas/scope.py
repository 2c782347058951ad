"""Named values that may depend on one another, in any order."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..records.parameter import Parameter
from .dialects import Dialect
from .functions import Fault, FormulaError
from .parsing import parse
from .tree import Steps, steps

_CONSTANTS = {"pi": math.pi, "e": math.e, "true": 1.0, "false": 0.0}


class _Frame(NamedTuple):
    """A formula that waits for the value of a name."""

    scope: "Scope"
    parameter: Parameter | None
    steps: Steps


class Scope:
    """Parameters that hide those of the same name in the `outer` scope. Names ignore case.

    A formula beats a stored value, and sees only its own scope and those outside it. Each
    parameter is evaluated once, when it is first needed, so a faulty one harms only its users.
    """

    def __init__(
        self, parameters: Iterable[Parameter], dialect: Dialect, outer: "Scope | None" = None
    ) -> None:
        self._dialect = dialect
        self._outer = outer
        self._parameters: dict[str, Parameter] = {}
        self._outcomes: dict[str, float | FormulaError] = {}
        for parameter in parameters:
            first = self._parameters.setdefault(parameter.key, parameter)
            if (first.formula or first.value) != (parameter.formula or parameter.value):
                cause = f'"{first.name}" has two different definitions'
                self._outcomes[parameter.key] = FormulaError(Fault.DEFINED_TWICE, cause)

    def evaluate(self, formula: str) -> float:
        """Returns a formula's value, which is finite. Raises FormulaError, or LimitError."""
        return self._run(steps(parse(formula, self._dialect).root))

    def value(self, name: str) -> float:
        """Returns the value of one parameter, whatever characters its name has."""
        return self._run(steps(name))

    def _run(self, start: Steps) -> float:
        stack = [_Frame(self, None, start)]
        waiting: set[tuple[Scope, str]] = set()
        value: float | None = None
        try:
            while True:
                scope, parameter, work = stack[-1]
                try:
                    name = next(work) if value is None else work.send(value)
                except StopIteration as finished:
                    value = float(finished.value)
                    if parameter is None:
                        return value
                    scope._outcomes[parameter.key] = value
                    stack.pop()
                else:
                    value = scope._look_up(name, stack, waiting)
        except FormulaError as error:
            raise _record_fault(error, stack) from None

    def _look_up(
        self, name: str, stack: list[_Frame], waiting: set[tuple["Scope", str]]
    ) -> float | None:
        """Returns a name's value or, if it has none yet, puts its formula on the stack."""
        key = name.casefold()
        owner: Scope | None = self
        while owner and key not in owner._parameters:
            owner = owner._outer
        if owner is None:
            if key not in _CONSTANTS:
                raise FormulaError(Fault.UNKNOWN_NAME, f'"{name}" is not defined')
            return _CONSTANTS[key]
        outcome, parameter = owner._outcomes.get(key), owner._parameters[key]
        if isinstance(outcome, FormulaError):
            raise FormulaError(outcome.fault, outcome.cause, outcome.parameter)
        if outcome is None:
            if (owner, key) in waiting:
                raise _cycle_error(parameter, stack)
            waiting.add((owner, key))
            stack.append(_Frame(owner, parameter, _definition(parameter, owner._dialect)))
        return outcome


def _definition(parameter: Parameter, dialect: Dialect) -> Steps:
    if parameter.formula.strip():
        return (yield from steps(parse(parameter.formula, dialect).root))
    if parameter.value is None or not math.isfinite(parameter.value):
        raise FormulaError(Fault.NOT_FINITE, "there is no value")
    return parameter.value


def _cycle_error(parameter: Parameter, stack: list[_Frame]) -> FormulaError:
    start = next(i for i, frame in enumerate(stack) if frame.parameter is parameter)
    names = [frame.parameter.name for frame in stack[start:] if frame.parameter]
    if len(names) > 10:
        names[10:] = ["…"]
    path = " → ".join([*names, parameter.name])
    return FormulaError(Fault.CYCLE, f"the definitions go round in a cycle ({path})")


def _record_fault(error: FormulaError, stack: list[_Frame]) -> FormulaError:
    """Gives the same fault to every parameter that waited for the faulty value."""
    innermost = stack[-1].parameter
    place = error.parameter or (innermost.name if innermost else "")
    for scope, parameter, _ in stack:
        if parameter:
            scope._outcomes[parameter.key] = FormulaError(error.fault, error.cause, place)
    return FormulaError(error.fault, error.cause, place)
