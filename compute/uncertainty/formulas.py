"""Amounts that formulas calculate from uncertain parameters, or from other uncertain amounts."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from cradlegraph.graph_model.formulas.dialects import dialect_of
from cradlegraph.graph_model.formulas.parsing import names_in
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.parameter import Parameter
from ..arrays import Floats
from ..planning.formulas import Definitions, evaluate

_STEP = 1e-6
# A parameter, its owner, and its position if it is the amount of an exchange.
_Use = tuple[Parameter, int | None, int | None]


class Varies(IntEnum):
    """Whether a parameter varies by itself. Then any formula only gives its centre."""

    NEVER = 0
    ALWAYS = 1
    UNLESS_DRIVEN = 2  # by something in its formula that varies


@dataclass(frozen=True)
class Input:
    """A value that formulas start from. A global one has no owner."""

    parameter: Parameter
    value: float
    database: str
    owner: int | None
    position: int | None = None  # if it is the amount of an exchange


@dataclass
class _Process:
    format: Format
    shared: int  # its place among the sets of global parameters
    parameters: list[Parameter]
    inputs: dict[str, int] = field(default_factory=dict)
    outputs: list[tuple[int, str]] = field(default_factory=list)
    used_inputs: set[int] = field(default_factory=set)


class Drivers:
    """Evaluates the formulas that depend on varying inputs.

    Its outputs are an owner's amounts, by position, and its allocation factors, by product.
    """

    def __init__(
        self,
        definitions: Mapping[int, Definitions],
        varies: Callable[[Parameter, int | None, int | None], Varies],
        is_output: Callable[[int, int], bool],
    ) -> None:
        self.inputs: list[Input] = []
        self.outputs: list[tuple[int, int | str]] = []
        self._processes: list[_Process] = []
        self._shared: list[tuple[Format, dict[str, Parameter], dict[str, int]]] = []
        scopes: dict[tuple[int, str, Format], int] = {}
        self._global_inputs: dict[Input, int] = {}
        for owner, formulas in definitions.items():
            key = (id(formulas.shared), formulas.database, formulas.format)
            if key not in scopes:
                scopes[key] = len(self._shared)
                self._shared.append((formulas.format, {}, {}))
            self._add(owner, formulas, scopes[key], varies, is_output)
        self.centres = self.values(np.array([each.value for each in self.inputs]))

    def _add(
        self,
        owner: int,
        formulas: Definitions,
        shared: int,
        varies: Callable[[Parameter, int | None, int | None], Varies],
        is_output: Callable[[int, int], bool],
    ) -> None:
        dialect, scope = dialect_of(formulas.format), formulas.scope()
        outer = {p.key: p for p in formulas.shared.defined(formulas.database)}
        local, positions = {p.key: p for p in formulas.parameters}, dict(formulas.variables)
        process, needed = _Process(formulas.format, shared, []), dict[str, Parameter]()
        _, shared_needed, shared_inputs = self._shared[shared]

        def walk(text: str, is_local: bool, ends: Callable[[_Use], bool]) -> list[_Use]:
            """Follows a formula's names, and returns the parameters at which that `ends`."""
            waiting = [(key, is_local) for key in sorted(names_in(text, dialect))]
            uses, seen = list[_Use](), set()
            while waiting:
                key, is_local = waiting.pop()
                is_local = is_local and key in local
                parameter = (local if is_local else outer).get(key)
                if not parameter or (key, is_local) in seen:
                    continue
                seen.add((key, is_local))
                use: _Use = (parameter, None, None)
                if is_local:
                    use = (parameter, owner, positions.get(key))
                if ends(use):
                    uses.append(use)
                else:
                    waiting += [(k, is_local) for k in sorted(names_in(parameter.formula, dialect))]
            return uses

        def is_input(use: _Use) -> bool:
            parameter, holder, at = use
            key, is_local, how = parameter.key, holder is not None, varies(*use)
            (needed if is_local else shared_needed)[key] = parameter
            inputs = process.inputs if is_local else shared_inputs
            if key in inputs or not how:
                return key in inputs
            if how is Varies.UNLESS_DRIVEN and walk(
                parameter.formula, is_local, lambda other: bool(varies(*other))
            ):
                return False
            within = scope if is_local else formulas.shared.scope(formulas.database, dialect)
            if (value := evaluate(within, key, is_name=True).value) is not None:
                inputs[key] = self._input(Input(parameter, value, formulas.database, holder, at))
            return key in inputs

        def inputs_of(text: str) -> set[int]:
            return {
                (shared_inputs if holder is None else process.inputs)[parameter.key]
                for parameter, holder, _ in walk(text, True, is_input)
            }

        outputs: list[tuple[int | str, str]] = list(formulas.factors)
        outputs += [(at, text) for at, text in formulas.formulas if is_output(owner, at)]
        for what, text in outputs:
            if evaluate(scope, text).value is not None and (used := inputs_of(text)):
                process.outputs.append((len(self.outputs), text))
                process.used_inputs |= used
                self.outputs.append((owner, what))
        if process.outputs:
            process.parameters = list(needed.values())
            self._processes.append(process)

    def _input(self, new: Input) -> int:
        at = len(self.inputs)
        if new.owner is None:
            at = self._global_inputs.setdefault(new, at)
        if at == len(self.inputs):
            self.inputs.append(new)
        return at

    def slopes(self, weights: Floats) -> Floats:
        """Returns the derivative of the weighted outputs by each input.

        It is measured on either side, since a switch such as `if(x >= 1; ...)` jumps at its value.
        """
        values = np.array([each.value for each in self.inputs])
        slopes = np.zeros(len(values))
        for k, value in enumerate(values.tolist()):
            step, near = _STEP * (abs(value) or 1), []
            for steps in (-2, -1, 1, 2):
                values[k] = value + steps * step
                near.append(self.values(values, k))
            values[k] = value
            sides = np.array([near[1] - near[0], near[3] - near[2]])
            counts = np.maximum(np.isfinite(sides).sum(axis=0), 1)
            slopes[k] = np.nansum(sides, axis=0) / counts @ weights / step
        return slopes

    def values(self, given: Floats, only: int | None = None) -> Floats:
        """Returns the outputs, with NaN where a formula fails or does not use the input `only`."""
        numbers, outputs = given.tolist(), np.full(len(self.outputs), math.nan)
        scopes: dict[int, Scope] = {}
        for process in self._processes:
            if only is not None and only not in process.used_inputs:
                continue
            dialect = dialect_of(process.format)
            if process.shared not in scopes:
                _, parameters, inputs = self._shared[process.shared]
                shared = _with_inputs(parameters.values(), inputs, numbers)
                scopes[process.shared] = Scope(shared, dialect)
            local = _with_inputs(process.parameters, process.inputs, numbers)
            scope = Scope(local, dialect, scopes[process.shared])
            for at, text in process.outputs:
                if (value := evaluate(scope, text).value) is not None:
                    outputs[at] = value
        return outputs


def _with_inputs(
    parameters: Iterable[Parameter], inputs: Mapping[str, int], values: Sequence[float]
) -> list[Parameter]:
    return [Parameter(p.name, values[inputs[p.key]]) if p.key in inputs else p for p in parameters]
