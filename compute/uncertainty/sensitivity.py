"""How much each figure moves a result, from one solve and its transpose."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Record
from ..arrays import Floats
from ..matrices.terms import Part
from ..traversal.chain import Chain
from . import warnings
from .formulas import Drivers, Input, Varies
from .keys import Keys
from .variables import ORIGINS, Origin, Variables


class InfluenceKind(StrEnum):
    """What kind of figure it is. FACTOR is a characterisation factor."""

    EXCHANGE = "exchange"
    PARAMETER = "parameter"
    FACTOR = "factor"


class Influence(Record, frozen=True):
    """One figure's part in a result, with all other amounts and the allocation factors fixed."""

    kind: InfluenceKind
    """Its kind."""
    process: ProcessReference | None
    """The process that has it. Null for a global parameter and for a factor."""
    name: str
    """The flow's or the parameter's name."""
    flow: str
    """The flow's key. Empty for a parameter."""
    exchange: int | None
    """The exchange's position, if it is one."""
    amount: float
    """Its value."""
    unit: str
    """The value's unit."""
    effect: float
    """Its value times the result's derivative by it, in the unit of the result."""
    elasticity: float | None
    """The percentage by which the result moves when it moves by 1%. Null if the result is 0."""
    origin: Origin
    """Where its spread comes from."""
    variance_share: float
    """Its share of the result's variance, to first order."""


class Sensitivity(Record, frozen=True):
    """The figures that a result is most sensitive to, and those that make it most uncertain."""

    total: float
    """The result."""
    sd: float
    """Its standard deviation, to first order. Wide spreads make the true one larger."""
    count: int
    """How many figures have any effect."""
    by_elasticity: tuple[Influence, ...]
    """Those with the largest elasticities."""
    by_variance: tuple[Influence, ...]
    """Those with the largest shares of the variance: the data to improve first."""
    warnings: tuple[str, ...]
    """What the variance leaves out."""


@dataclass(frozen=True)
class _Figures:
    """The figures of one kind. `deviations` are those that each alone gives the result."""

    kind: InfluenceKind
    items: list[int]
    effects: Floats
    deviations: Floats


class Influences:
    """Ranks the figures of a chain.

    A product's own amount mirrors what is bought of it, so it is ranked only `with_products`.
    """

    def __init__(self, chain: Chain, variables: Variables, *, with_products: bool = False) -> None:
        self._chain, self._variables, self._with_products = chain, variables, with_products
        self._gradient = _gradient(chain, variables)
        # Every input parameter, and not only the uncertain ones.
        self._drivers = Drivers(
            variables.definitions,
            lambda parameter, _, position: Varies(position is None and not parameter.formula),
            lambda *_: True,
        )
        self._inputs = list(self._drivers.inputs)
        self._groups = (self._exchanges(), self._parameters(), self._factors())
        deviations = np.concatenate([group.deviations for group in self._groups])
        largest = np.abs(deviations).max(initial=0.0)
        self.sd = float(largest * np.linalg.norm(deviations / largest)) if largest else 0.0

    def summary(self, limit: int) -> Sensitivity:
        count = sum(int(np.count_nonzero(group.effects)) for group in self._groups)
        by_variance = self._largest("deviations", limit, tuple(InfluenceKind))
        remarks = tuple(warnings.warnings(self._variables))
        total, by_elasticity = self._chain.total, self.largest(limit)
        return Sensitivity(total, self.sd, count, by_elasticity, by_variance, remarks)

    def largest(self, limit: int, *kinds: InfluenceKind) -> tuple[Influence, ...]:
        return self._largest("effects", limit, kinds or tuple(InfluenceKind))

    def _largest(
        self, by: str, limit: int, kinds: tuple[InfluenceKind, ...]
    ) -> tuple[Influence, ...]:
        ranked = []
        for number, group in enumerate(self._groups):
            if group.kind in kinds:
                sizes = np.abs(getattr(group, by)) * self._is_ranked(group, by)
                order = np.argsort(-sizes, kind="stable")[:limit].tolist()
                ranked += [(-float(sizes[k]), number, k) for k in order if sizes[k]]
        return tuple(self._record(self._groups[n], k) for _, n, k in sorted(ranked)[:limit])

    def _is_ranked(self, group: _Figures, by: str) -> Floats:
        ranked, terms = np.ones(len(group.items)), self._variables.terms
        if by == "effects" and group.kind is InfluenceKind.EXCHANGE and not self._with_products:
            ranked[np.isin(group.items, terms.exchanges[terms.parts == Part.OUTPUT])] = 0
        return ranked

    def _slopes(self, drivers: Drivers) -> Floats:
        """Returns the result's derivative by each input, through the formulas that use it."""
        variables, chain = self._variables, self._chain
        weights = np.zeros(len(drivers.outputs))
        for k, (owner, what) in enumerate(drivers.outputs):
            if isinstance(what, int):
                at = variables.exchange_at[owner, what]
                weights[k] = self._gradient[at] * variables.per_formula(at, drivers.centres[k])
            elif drivers.centres[k]:
                uid = chain.solved.columns[owner].process.uid
                column = chain.solved.model.matrices.index[uid, what]
                weights[k] = chain.supply[column] * chain.value.total[column] / drivers.centres[k]
        return drivers.slopes(weights)

    def _effect(self, source: Input) -> float:
        """Returns the effect of a parameter that has a formula, which a change would set aside."""
        if not source.parameter.formula:
            return 0.0  # It is among those that have none.
        definitions = self._variables.definitions
        drivers = Drivers(
            definitions if source.owner is None else {source.owner: definitions[source.owner]},
            lambda parameter, owner, _: Varies(
                (parameter, owner) == (source.parameter, source.owner)
            ),
            lambda *_: True,
        )
        slope = float(self._slopes(drivers) @ [each == source for each in drivers.inputs])
        return slope * source.value

    def _exchanges(self) -> _Figures:
        variables, used = self._variables, self._variables.used
        distributions, gradient = variables.distributions[used], self._gradient[used]
        keys, effects = variables.keys[used], gradient * distributions.amounts
        deviations = gradient * distributions.moments()[1]
        _, of_inputs = variables.input_distributions.moments()
        self._uncertain = self._slopes(variables.drivers) * of_inputs
        # An amount that formulas refer to acts through them too.
        driving = [
            (variables.exchange_at[each.owner, each.position], k)
            for k, each in enumerate(variables.drivers.inputs)
            if each.owner is not None and each.position is not None
        ]
        at, inputs = np.array(driving, np.intp).reshape(-1, 2).T
        return _merge_copies(
            InfluenceKind.EXCHANGE,
            np.concatenate((keys, variables.keys[at])),
            np.concatenate((used, at)),
            np.concatenate((effects, np.zeros(len(at)))),
            np.concatenate((deviations, self._uncertain[inputs])),
        )

    def _parameters(self) -> _Figures:
        variables = self._variables
        values = np.array([each.value for each in self._inputs])
        effects = self._slopes(self._drivers) * values
        uncertain = [k for k, each in enumerate(variables.drivers.inputs) if each.position is None]
        self._inputs += [variables.drivers.inputs[k] for k in uncertain]
        return _merge_copies(
            InfluenceKind.PARAMETER,
            np.array([variables.key_of(each) for each in self._inputs], np.uint64),
            np.arange(len(self._inputs)),
            np.concatenate(
                (effects, [self._effect(each) for each in self._inputs[len(effects) :]])
            ),
            np.concatenate((np.zeros(len(effects)), self._uncertain[uncertain])),
        )

    def _factors(self) -> _Figures:
        variables, chain = self._variables, self._chain
        indicators, measure = chain.solved.impact.indicators, chain.value.measure
        is_measured = [(i.method, i.category) == (measure.method, measure.name) for i in indicators]
        chosen = np.flatnonzero([is_measured[factor.category] for factor in variables.factors])
        net_outputs = chain.solved.biosphere @ chain.supply
        slopes = np.array([f.weight * net_outputs[f.flow] for f in variables.factors])[chosen]
        distributions = variables.factor_distributions[chosen]
        effects, deviations = slopes * distributions.amounts, slopes * distributions.moments()[1]
        keys = variables.factor_keys[chosen]
        return _merge_copies(InfluenceKind.FACTOR, keys, chosen, effects, deviations)

    def _record(self, group: _Figures, k: int) -> Influence:
        variables, solved, item = self._variables, self._chain.solved, group.items[k]
        owner: int | None = None
        flow, position = "", None
        if group.kind is InfluenceKind.EXCHANGE:
            terms = variables.terms
            owner, position = int(terms.owners[item]), int(terms.positions[item])
            (flow, unit), amount = terms.all_labels[terms.labels[item]], float(terms.amounts[item])
            name, origin = solved.model.flows[flow].name, ORIGINS[variables.origins[item]]
        elif group.kind is InfluenceKind.PARAMETER:
            source = self._inputs[item]
            owner, name, unit = source.owner, source.parameter.name, source.parameter.unit
            amount, origin = source.value, variables.origin_of(source)
        else:
            factor = variables.factors[item]
            flow, name = solved.flows[factor.flow].key, solved.flows[factor.flow].name
            amount, unit, origin = factor.value, self._chain.value.measure.unit, Origin.STATED
        process = None if owner is None else ProcessReference.to(solved.columns[owner].process)
        effect, total = float(group.effects[k]), self._chain.total
        share = float(group.deviations[k] / self.sd) ** 2 if self.sd else 0.0
        kind, elasticity = group.kind, effect / total if total else None
        return Influence(
            kind, process, name, flow, position, amount, unit, effect, elasticity, origin, share
        )

    def allocated(self) -> Iterator[tuple[int, float]]:
        """Yields the columns that carry a part of their process's burden, with their effects."""
        chain = self._chain
        for column, notes in chain.solved.model.matrices.notes.items():
            effect = float(chain.supply[column] * chain.value.total[column])
            if notes.fraction not in (0, 1) and notes.fraction is not None and effect:
                yield column, effect


def _gradient(chain: Chain, variables: Variables) -> Floats:
    """Returns the result's derivative by the amount of each exchange."""
    terms, value = variables.terms, chain.value
    is_elementary, worth = terms.parts == Part.BIOSPHERE, np.empty(len(terms.parts))
    worth[is_elementary] = value.factors[terms.rows[is_elementary]]
    worth[~is_elementary] = value.total[terms.rows[~is_elementary]]
    worth[terms.parts == Part.OUTPUT] *= -1
    slopes = terms.weights * worth * chain.supply[terms.columns]
    return np.asarray(np.bincount(terms.exchanges, slopes, len(terms.amounts)), dtype=float)


def _merge_copies(
    kind: InfluenceKind, keys: Keys, items: np.ndarray, effects: Floats, deviations: Floats
) -> _Figures:
    """Sums the figures that have one key, since they are copies. The weightiest stands for all."""
    order = np.argsort(-np.abs(effects), kind="stable")
    _, first, group = np.unique(keys[order], return_index=True, return_inverse=True)
    effects = np.bincount(group, effects[order], len(first)).astype(float)
    deviations = np.bincount(group, deviations[order], len(first)).astype(float)
    return _Figures(kind, items[order][first].tolist(), effects, deviations)
