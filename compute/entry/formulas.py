"""Gives each amount, parameter, cost and share that has a formula the formula's value."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from msgspec.structs import replace

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.graph_model.formula_values import scope_of, update_values
from cradlegraph.graph_model.formulas.functions import FormulaError
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from .context import Faults


def evaluate_formulas(
    process: Process,
    earlier: Process | None,
    drafted: Process | None,
    global_parameters: Sequence[Parameter],
    faults: Faults,
) -> Process:
    """Evaluates the formulas that the change affects. Other values keep their source's rounding."""
    now, before = _scope(process, global_parameters), earlier and _scope(earlier, global_parameters)
    stored = _values_by_formula(earlier)
    # A share cannot be left out, so a form gives 0 for one that has a formula.
    calculated = {0.0, *chain(*stored.values(), *_values_by_formula(drafted).values())}

    def new_value(place: str, formula: str, given: float | None) -> float | None:
        outcome = _outcome(now, formula)
        is_affected = not (before and formula in stored and _outcome(before, formula) == outcome)
        if not is_affected and (given in stored[formula] or isinstance(outcome, str)):
            return given
        if isinstance(outcome, str):
            remedy = "Correct the formula, define the parameter, or clear it and give a number."
            faults.error("formula", f"{place}.formula", f"It has no value: {outcome}.", remedy)
            return None
        is_typed = not is_affected or given not in calculated
        if is_typed and given is not None and not math.isclose(given, outcome):
            cause = f"The formula gives {outcome:.6g}, which takes the place of {given:.6g}."
            faults.warning("formula", f"{place}.formula", cause, "Clear it to give a number.")
        return outcome

    return update_values(process, new_value)


def _values_by_formula(process: Process | None) -> dict[str, set[float | None]]:
    values: dict[str, set[float | None]] = defaultdict(set)

    def note(_: str, formula: str, value: float | None) -> float | None:
        values[formula].add(value)
        return value

    if process:
        update_values(process, note)
    return values


def _outcome(scope: Scope, formula: str) -> float | str:
    try:
        return scope.evaluate(formula)
    except (FormulaError, LimitError) as error:
        return str(error).rstrip(".")


def _scope(process: Process, global_parameters: Sequence[Parameter]) -> Scope:
    if process.conventions.formulas_are_remarks:  # Calculations skip them, but an entry does not.
        process = replace(process, format=Format.NATIVE)
    return scope_of(process, global_parameters)
