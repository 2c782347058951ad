"""Evaluates a process's formulas, as stored and with other parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError, LimitError
from cradlegraph.graph_model.formulas.dialects import Dialect, dialect_of
from cradlegraph.graph_model.formulas.functions import FormulaError
from cradlegraph.graph_model.formulas.parsing import names_in
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess

# Sources round what they store.
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Evaluation:
    value: float | None
    fault: str = ""

    def disagrees_with(self, stored: float | None) -> bool:
        if self.value is None or stored is None:
            return False
        return not math.isclose(self.value, stored, rel_tol=_ROUNDING)


def evaluate(scope: Scope, text: str, *, is_name: bool = False) -> Evaluation:
    try:
        return Evaluation(scope.value(text) if is_name else scope.evaluate(text))
    except (FormulaError, LimitError) as error:
        return Evaluation(None, str(error).rstrip("."))


def redefine(stored: Iterable[Parameter], changed: Iterable[Parameter]) -> list[Parameter]:
    """Replaces the stored parameters by their changes, of which the last wins."""
    latest = {parameter.key: parameter for parameter in changed}
    return [*(p for p in stored if p.key not in latest), *latest.values()]


class Globals:
    """The global parameters. They have no format, so they are read in that of their user."""

    def __init__(
        self, stored: Mapping[str, Sequence[Parameter]], changed: Sequence[Parameter] = ()
    ) -> None:
        self.stored, self._changed = stored, changed
        self._scopes: dict[tuple[str, Dialect], Scope] = {}
        self._dependants: dict[tuple[frozenset[str], str, Dialect], set[str]] = {}

    def with_changes(self, changed: Sequence[Parameter]) -> "Globals":
        return Globals(self.stored, [*self._changed, *changed]) if changed else self

    def __reduce__(self) -> tuple[type["Globals"], tuple[object, ...]]:
        return Globals, (self.stored, self._changed)

    def defined(self, database: str) -> list[Parameter]:
        return redefine(self.stored.get(database, ()), self._changed)

    def scope(self, database: str, dialect: Dialect) -> Scope:
        if (database, dialect) not in self._scopes:
            self._scopes[database, dialect] = Scope(self.defined(database), dialect)
        return self._scopes[database, dialect]

    def dependants_of(
        self, changed: Sequence[Parameter], database: str, dialect: Dialect
    ) -> set[str]:
        """Returns the keys of those parameters, and of all that depend on them."""
        query = (frozenset(parameter.key for parameter in changed), database, dialect)
        if query not in self._dependants:
            defined = self.defined(database)
            keys, more = set[str](), set(query[0])
            while more:
                keys |= more
                more = {p.key for p in defined if names_in(p.formula, dialect) & more} - keys
            self._dependants[query] = keys
        return self._dependants[query]

    def of(
        self,
        process: SubgraphProcess,
        changed: Sequence[Parameter] = (),
        amounts: Mapping[int, float] | None = None,
    ) -> "Definitions":
        """Returns a process's formulas. `amounts` take the place of their exchanges' formulas."""
        inputs, amounts = process.calculation_inputs, amounts or {}
        formulas = {at: text for at, text in inputs.formulas if at not in amounts}
        named = dict(formulas)
        for at, text in inputs.formulas if amounts and process.is_allocated else ():
            # Formulas know the amounts from before allocation, so they see the relative change.
            if at in amounts and (stored := process.exchanges[at].amount):
                named[at] = f"({text}) * ({amounts[at] / stored!r})"
        variables = [
            Parameter(name, amounts.get(at, process.exchanges[at].amount), named.get(at, ""))
            for at, name in inputs.variables
        ]
        parameters = tuple(redefine([*inputs.parameters, *variables], changed))
        hidden = {parameter.key for parameter in changed}
        keys = ((name.casefold(), at) for at, name in inputs.variables)
        visible = tuple((key, at) for key, at in keys if key not in hidden)
        return Definitions(
            self, process.database, process.format, tuple(formulas.items()), parameters, visible
        )


@dataclass(frozen=True)
class Definitions:
    """The formulas of one process, with all that they may refer to."""

    shared: Globals
    database: str
    format: Format
    formulas: tuple[tuple[int, str], ...]  # of amounts, by position
    parameters: tuple[Parameter, ...] = ()
    variables: tuple[tuple[str, int], ...] = ()  # the parameters that are amounts of exchanges
    factors: tuple[tuple[str, str], ...] = ()  # the formulas of the shares in use, by product
    scales: tuple[tuple[int, float], ...] = ()  # what multiplies a formula, by position

    def scope(self) -> Scope:
        dialect = dialect_of(self.format)
        return Scope(self.parameters, dialect, self.shared.scope(self.database, dialect))


def formulas_of(process: SubgraphProcess) -> Iterator[str]:
    inputs = process.calculation_inputs
    texts = (
        *(text for _, text in inputs.formulas),
        *(parameter.formula for parameter in inputs.parameters),
        *(price.formula for _, price in inputs.prices),
        *(factor.formula for factor in process.allocation.factors),
    )
    return filter(None, texts)


def recalculate(
    process: SubgraphProcess, before: Scope, after: Scope, amounts: Mapping[int, float]
) -> SubgraphProcess:
    """Gives its formula's value to all that a change affects. The rest stays as it is stored."""

    def changed(formula: str, stored: float | None = None) -> float | None:
        if not formula:
            return None
        old, new = evaluate(before, formula), evaluate(after, formula)
        if new.fault and new.fault != old.fault:
            raise InvalidRequestError(
                f'With these changes, "{formula[:80]}" in {process.label} cannot be calculated: '
                f"{new.fault}. Choose another value."
            )
        if new == old or new.value is None:
            return None
        if not process.is_allocated or stored is None:
            return new.value
        # Allocation has scaled the amount but not its formula, so it moves in proportion.
        if old.value:
            return stored * new.value / old.value
        return None if stored or old.fault else new.value

    formulas = dict(process.calculation_inputs.formulas)
    exchanges = {}
    for exchange in process.exchanges:
        at = exchange.position
        amount = amounts[at] if at in amounts else changed(formulas.get(at, ""), exchange.amount)
        exchanges[at] = exchange if amount is None else replace(exchange, amount=amount)
    prices = []
    for at, price in process.calculation_inputs.prices:
        # A cost's formula is for the whole exchange, whatever its amount has become.
        whole = evaluate(after, price.formula).value if price.formula else None
        is_affected = any(changed(f) is not None for f in (price.formula, formulas.get(at, "")))
        if is_affected and whole is not None and (amount := exchanges[at].amount):
            price = replace(price, amount=whole / amount)
        prices.append((at, price))
    factors = tuple(
        factor if (share := changed(factor.formula)) is None else replace(factor, fraction=share)
        for factor in process.allocation.factors
    )
    return replace(
        process,
        exchanges=tuple(exchanges.values()),
        allocation=replace(process.allocation, factors=factors),
        calculation_inputs=replace(process.calculation_inputs, prices=tuple(prices)),
    )
