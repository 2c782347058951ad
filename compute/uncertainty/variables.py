"""All that is uncertain in a supply chain, each with its distribution and its key."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain
from typing import Protocol

import numpy as np
from scipy import sparse

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.sampling import Sampling, Stated
from ..arrays import Flags, Floats, Indices, Whole, upstream_of
from ..matrices.model import Model
from ..matrices.solved import SolvedModel
from ..matrices.terms import Part, Terms
from .distributions import (
    CERTAIN,
    INFRASTRUCTURE,
    TRANSPORT,
    TRANSPORT_UNITS,
    USUAL,
    Distributions,
    Kind,
    Shape,
    shape_of,
    sigma_of,
)
from .formulas import Drivers, Input, Varies
from .keys import Keys, key_of, numbered

# By position: an exchange's stored amount, and what is stated about its uncertainty.
StatedByPosition = Mapping[int, tuple[float, Stated]]
# The lognormal whose standard deviation equals its mean.
_ASSUMED: Shape = (Kind.LOGNORMAL, math.sqrt(math.log(2)), 0.0, 0.0)


def stated_in(process: Process) -> StatedByPosition:
    return {
        at: (e.amount or 0.0, Stated(e.uncertainty, e.documentation.pedigree, e.is_infrastructure))
        for at, e in enumerate(process.exchanges)
        if e.uncertainty or e.documentation.pedigree
    }


class DistributionLibrary(Protocol):
    """Reads what sampling needs and a model does not hold."""

    def distributions(self, uids: Sequence[str]) -> Iterable[tuple[str, StatedByPosition]]:
        """Yields processes by uid. It may omit those, and the exchanges, that state nothing."""

    def quality_systems(self) -> Mapping[str, QualitySystem]:
        """Returns the systems that pedigrees may name."""


@dataclass(frozen=True)
class ExchangeUncertainty:
    """For each exchange of some terms: the key of its draws, and which statement it has."""

    keys: Keys
    indices: Whole  # into `statements`, which many exchanges share
    statements: list[tuple[Stated, float]]  # each with the basic uncertainty of its pedigree

    @classmethod
    def read(
        cls, model: Model, terms: Terms, library: DistributionLibrary
    ) -> "ExchangeUncertainty":
        starts = np.flatnonzero(terms.positions == 0)
        processes = [model.matrices.columns[k].process for k in terms.owners[starts].tolist()]
        keys = np.array([key_of(process.key, process.name) for process in processes], np.uint64)
        keys = np.repeat(keys, np.diff(starts, append=len(terms.positions)))
        # A product system's members are copies, so one stored process may be there many times.
        starts_of: dict[str, list[int]] = defaultdict(list)
        for process, start in zip(processes, starts.tolist(), strict=True):
            starts_of[process.stored_uid].append(start)

        indices, amounts = [0] * len(keys), terms.amounts.tolist()
        basics = _basic_uncertainties(model, terms)
        statements = {(Stated(), USUAL): 0}
        # By identity first, since hashing a million records takes seconds. Each is held here, so
        # that its id is not used again.
        seen: dict[tuple[int, float], tuple[int, Stated]] = {}
        restated = {uid: model.restated[uid] for uid in starts_of.keys() & model.restated.keys()}
        stored = library.distributions([uid for uid in starts_of if uid not in restated])
        for uid, by_position in chain(stored, restated.items()):
            for start in starts_of[uid]:
                for position, (stored_amount, stated) in by_position.items():
                    at = start + position
                    if stated.uncertainty and stored_amount != amounts[at]:
                        stated = _rescale(stated, stored_amount, amounts[at])
                    basic = USUAL
                    if stated.pedigree:
                        basic = INFRASTRUCTURE if stated.is_infrastructure else basics[at]
                    if (identity := (id(stated), basic)) not in seen:
                        index = statements.setdefault((stated, basic), len(statements))
                        seen[identity] = index, stated
                    indices[at] = seen[identity][0]
        return cls(numbered(keys, terms.positions), np.array(indices, np.int32), list(statements))

    def then(self, other: "ExchangeUncertainty") -> "ExchangeUncertainty":
        return ExchangeUncertainty(
            np.concatenate((self.keys, other.keys)),
            np.concatenate((self.indices, other.indices + len(self.statements))),
            self.statements + other.statements,
        )


def _rescale(stated: Stated, before: float, after: float) -> Stated:
    """Returns the statement for an amount that a scenario has changed."""
    scaled = stated.uncertainty.scaled(after / before) if stated.uncertainty and before else None
    return Stated(scaled, stated.pedigree, stated.is_infrastructure)


def _basic_uncertainties(model: Model, terms: Terms) -> list[float]:
    """Returns each exchange's basic uncertainty, as far as its provider and its unit decide it."""
    units = [model.flows[flow].reference_unit for flow, _ in terms.all_labels]
    by_label = np.array([TRANSPORT if unit in TRANSPORT_UNITS else USUAL for unit in units])
    plants = [k for k, c in enumerate(model.matrices.columns) if c.process.is_infrastructure]
    basics = np.where(np.isin(terms.providers, plants), INFRASTRUCTURE, by_label[terms.labels])
    return list(basics.tolist())


class Origin(StrEnum):
    """Where a spread comes from. With NONE, the amount is taken as certain."""

    STATED = "stated"
    PEDIGREE = "pedigree"
    FORMULA = "formula"
    ASSUMED = "assumed"
    NONE = "none"


ORIGINS = list(Origin)
# Is given a function that reads, and may answer with what that gave at an earlier time.
Cache = Callable[[Callable[[], ExchangeUncertainty]], ExchangeUncertainty]


class Variables:
    """All that is uncertain in the chain of the `root` column or, with none, in the whole model."""

    @classmethod
    def of(
        cls,
        solved: SolvedModel,
        library: DistributionLibrary,
        root: int | None,
        sampling: Sampling,
        cache: Cache | None = None,
    ) -> "Variables":
        """Reads the distributions of a model's exchanges, each only once.

        Those of the stored model go into `cache` or, with none, stay with that model.
        """
        base, planned = solved.base or solved, solved.model.planned_terms

        def read_stored() -> ExchangeUncertainty:
            return ExchangeUncertainty.read(base.model, base.model.terms, library)

        stored = cache(read_stored) if cache else base.memoize(ExchangeUncertainty, read_stored)
        uncertainty = stored
        if planned:
            uncertainty = solved.memoize(
                ExchangeUncertainty,
                lambda: stored.then(ExchangeUncertainty.read(solved.model, planned, library)),
            )
        return cls(solved, uncertainty, root, sampling, library.quality_systems())

    def __init__(
        self,
        solved: SolvedModel,
        uncertainty: ExchangeUncertainty,
        root: int | None,
        sampling: Sampling,
        systems: Mapping[str, QualitySystem],
    ) -> None:
        self.solved, self._sampling, self._systems = solved, sampling, systems
        terms, self.keys = solved.model.terms, uncertainty.keys
        chosen = [self._shape(stated, basic) for stated, basic in uncertainty.statements]
        shapes = np.array([shape for shape, _ in chosen]).reshape(-1, 4)[uncertainty.indices]
        self.origins = np.array([ORIGINS.index(o) for _, o in chosen], np.int8)[uncertainty.indices]
        is_stated = (self.origins == ORIGINS.index(Origin.STATED)) & (shapes[:, 0] > 0)
        may_vary = (shapes[:, 0] > Kind.LOGNORMAL) | np.isin(terms.owners, list(terms.definitions))
        self.terms, self.columns = _upstream(solved, terms, root, may_vary)
        self.used = np.unique(self.terms.exchanges).astype(np.intp)

        owners = set(self.columns.tolist())
        self.definitions = {
            k: d for k, d in terms.definitions.items() if owners & set(solved.siblings(k))
        }
        within = np.flatnonzero(np.isin(terms.owners, list(self.definitions)))
        pairs = zip(terms.owners[within].tolist(), terms.positions[within].tolist(), strict=True)
        self.exchange_at = dict(zip(pairs, within.tolist(), strict=True))
        if sampling.assume_spread:
            lacking = (self.origins == ORIGINS.index(Origin.NONE)) & ~terms.is_given
            shapes[lacking], self.origins[lacking] = _ASSUMED, ORIGINS.index(Origin.ASSUMED)

        def varies(parameter: Parameter, owner: int | None, position: int | None) -> Varies:
            if owner is None or position is None:
                return Varies(self._of_parameter(parameter)[0] != CERTAIN)
            if not shapes[at := self.exchange_at[owner, position], 0]:
                return Varies.NEVER
            return Varies.ALWAYS if is_stated[at] else Varies.UNLESS_DRIVEN

        # An amount's own distribution stands for all its uncertainty, that of its formula too.
        self.drivers = Drivers(
            self.definitions, varies, lambda *at: not is_stated[self.exchange_at[at]]
        )
        for owner, what in self.drivers.outputs:
            if isinstance(what, int):
                at = self.exchange_at[owner, what]
                shapes[at], self.origins[at] = CERTAIN, ORIGINS.index(Origin.FORMULA)
        self.distributions = self._distributions(terms.amounts, shapes)
        inputs = [self._input(each, shapes) for each in self.drivers.inputs]
        self.input_keys = np.array([key for key, _ in inputs], np.uint64)
        centres = np.array([each.value for each in self.drivers.inputs])
        self.input_distributions = self._distributions(centres, [shape for _, shape in inputs])

        rows = set(self.terms.rows[self.terms.parts == Part.BIOSPHERE].tolist())
        self.factors = [factor for factor in solved.impact.uncertain if factor.flow in rows]
        self.factor_keys = np.array([key_of(*f.identity) for f in self.factors], np.uint64)
        values = np.array([factor.value for factor in self.factors])
        shaped = [shape_of(factor.uncertainty) or CERTAIN for factor in self.factors]
        self.factor_distributions = self._distributions(values, shaped)

    def per_formula(self, exchange: int, centre: float) -> float:
        """Returns the amount per 1 of its formula, which a source may have rounded, even to 0."""
        amount = float(self.terms.amounts[exchange])
        if amount and centre:
            return amount / centre
        scales = dict(self.definitions[int(self.terms.owners[exchange])].scales)
        return scales.get(int(self.terms.positions[exchange]), 1.0)

    def origin_of(self, source: Input) -> Origin:
        return self._of_parameter(source.parameter)[1]

    def _distributions(self, amounts: Floats, shapes: Floats | Sequence[Shape]) -> Distributions:
        distributions = Distributions.of(amounts, shapes)
        return distributions.preserve_means() if self._sampling.preserve_mean else distributions

    def _shape(self, stated: Stated, basic: float) -> tuple[Shape, Origin]:
        if shape := shape_of(stated.uncertainty):
            return shape, Origin.STATED
        pedigree = stated.pedigree if self._sampling.from_pedigree else None
        if pedigree and (sigma := sigma_of(pedigree, basic, self._systems)):
            return (Kind.LOGNORMAL, sigma, 0.0, 0.0), Origin.PEDIGREE
        return CERTAIN, Origin.NONE

    def _of_parameter(self, parameter: Parameter) -> tuple[Shape, Origin]:
        pedigree = None if parameter.formula else parameter.pedigree
        return self._shape(Stated(parameter.uncertainty, pedigree), USUAL)

    def _input(self, source: Input, shapes: Floats) -> tuple[int, Shape]:
        if source.owner is not None and source.position is not None:
            at = self.exchange_at[source.owner, source.position]
            return int(self.keys[at]), tuple(shapes[at])
        return self.key_of(source), self._of_parameter(source.parameter)[0]

    def key_of(self, source: Input) -> int:
        parameter = source.parameter
        if source.owner is None:  # Two databases may mean different things by one name.
            return key_of("global", parameter.key, parameter.formula or repr(parameter.value))
        process = self.solved.columns[source.owner].process
        return key_of("parameter", process.key, process.name, parameter.key)


def _upstream(
    solved: SolvedModel, terms: Terms, root: int | None, may_vary: Flags
) -> tuple[Terms, Indices]:
    """Returns the terms and columns of a chain. An input of nothing counts if it may vary."""
    size, is_link = len(solved.columns), terms.parts == Part.TECHNOSPHERE
    is_usable = np.ones(size, dtype=bool)
    is_usable[list(solved.left_out)] = False
    counts = is_usable[terms.columns] & ((terms.amounts != 0) | may_vary)[terms.exchanges]
    counts[is_link] &= is_usable[terms.rows[is_link]]
    if root is not None:
        links = counts & is_link
        pairs = (terms.rows[links], terms.columns[links])
        graph = sparse.csc_array((np.ones(links.sum()), pairs), shape=(size, size))
        is_usable[:] = False
        is_usable[upstream_of(graph, root)] = True
        counts &= is_usable[terms.columns]
    return terms.only(counts), np.flatnonzero(is_usable)
