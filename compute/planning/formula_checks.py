"""Parameters and formulas with their values, beside what is stored."""

from collections.abc import Iterable, Mapping

from cradlegraph.graph_model.formulas.dialects import ECOSPOLD2, OPENLCA, SIMAPRO, dialect_of
from cradlegraph.graph_model.formulas.parsing import names_in
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from .formulas import Evaluation, Globals, evaluate, formulas_of


class CheckedValue(Record, frozen=True):
    """A parameter, or an amount that has a formula."""

    name: str
    """The parameter's or the flow's name."""
    exchange: int | None
    """The exchange's position. Null for a parameter."""
    unit: str
    """Its unit."""
    formula: str
    """Its formula. Empty for an input parameter."""
    stored: float | None
    """The value that is stored."""
    value: float | None
    """The value that its formula gives. Null if it has a fault."""
    fault: str
    """Why it cannot be calculated: a cycle, an unknown name, a division by zero and so on."""
    disagrees: bool
    """Whether the two values differ by more than rounding."""


class Formulas(Record, frozen=True):
    """All that one process calculates."""

    process: ProcessReference
    """The process."""
    parameters: tuple[CheckedValue, ...]
    """Its own parameters."""
    global_parameters: tuple[CheckedValue, ...]
    """The global parameters that it depends on."""
    exchanges: tuple[CheckedValue, ...]
    """Its exchanges that have a formula."""

    @property
    def doubtful(self) -> list[CheckedValue]:
        return [one for one in self.parameters + self.exchanges if one.fault or one.disagrees]


def _check(
    name: str, position: int | None, unit: str, text: str, stored: float | None, result: Evaluation
) -> CheckedValue:
    disagrees = result.disagrees_with(stored)
    return CheckedValue(name, position, unit, text, stored, result.value, result.fault, disagrees)


def _parameter(parameter: Parameter, result: Evaluation) -> CheckedValue:
    return _check(parameter.name, None, parameter.unit, parameter.formula, parameter.value, result)


def checked_globals(shared: Globals, database: str) -> list[CheckedValue]:
    """Evaluates the global parameters. Having no format, each takes the dialect that fits best."""
    checked = []
    for parameter in shared.stored.get(database, ()):
        scopes = (shared.scope(database, dialect) for dialect in (OPENLCA, SIMAPRO, ECOSPOLD2))
        readings = [evaluate(scope, parameter.name, is_name=True) for scope in scopes]
        best = min(readings, key=lambda r: (bool(r.fault), r.disagrees_with(parameter.value)))
        checked.append(_parameter(parameter, best))
    return checked


def checked_formulas(
    process: SubgraphProcess, flows: Mapping[str, Flow], shared: Globals
) -> Formulas:
    inputs, dialect = process.calculation_inputs, dialect_of(process.format)
    scope, outer = shared.of(process).scope(), shared.scope(process.database, dialect)

    def outcome(text: str, stored: float | None, *, is_name: bool = False) -> Evaluation:
        # What allocation has outdated is not at fault.
        return (
            Evaluation(stored) if process.is_allocated else evaluate(scope, text, is_name=is_name)
        )

    exchanges = []
    for position, formula in inputs.formulas:
        exchange = process.exchanges[position]
        name, result = flows[exchange.flow].name, outcome(formula, exchange.amount)
        exchanges.append(_check(name, position, exchange.unit, formula, exchange.amount, result))

    def named(texts: Iterable[str]) -> set[str]:
        return {name for text in texts for name in names_in(text, dialect)}

    stored = {parameter.key: parameter for parameter in shared.stored.get(process.database, ())}
    used, more = set[str](), named(formulas_of(process)) - {p.key for p in inputs.parameters}
    while more := (more & stored.keys()) - used:
        used |= more
        more = named(stored[key].formula for key in more)
    return Formulas(
        ProcessReference.to(process),
        tuple(
            _parameter(parameter, outcome(parameter.name, parameter.value, is_name=True))
            for parameter in inputs.parameters
            if not parameter.name.startswith("Ref(")
        ),
        tuple(_parameter(stored[key], evaluate(outer, key, is_name=True)) for key in sorted(used)),
        tuple(exchanges),
    )
