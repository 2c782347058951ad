"""Attaches to the exchanges of a model's terms what the data states about their uncertainty."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cradlegraph.compute.arrays import Whole
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.matrices.terms import Part, Terms
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.compute.uncertainty.distributions import (
    INFRASTRUCTURE,
    TRANSPORT,
    TRANSPORT_UNITS,
    USUAL,
)
from cradlegraph.compute.uncertainty.keys import Keys, key_of, numbered
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.sampling import Stated

__all__ = ["Part", "Terms"]

# By position: an exchange's stored amount, and what is stated about its uncertainty.
StatedByPosition = Mapping[int, tuple[float, Stated]]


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
        for uid, by_position in library.distributions(list(starts_of)):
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


def terms_of(model: Model, plans: Sequence[Plan]) -> Terms:
    """Returns the terms of some processes only."""
    return model.apply_plans(plans)[1]
