"""A total split into parts that add up to it, and several totals side by side."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum

import numpy as np

from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import name_key
from cradlegraph.graph_model.records.reference.places import countries_in, locate
from ..calculation.demand import unit_supply
from ..calculation.stages import UNASSIGNED, by_stage
from .chain import Chain, supplier


class Grouping(StrEnum):
    """How to split a total. FIRST_TIER is by the demand's own inputs, each with all upstream of it.

    STAGE is by a product system's life-cycle stages. The others count a burden where it arises.
    A process with several sectors or technologies is shared equally among them.
    """

    PROCESS = "process"
    FLOW = "flow"
    REGION = "region"
    SECTOR = "sector"
    TECHNOLOGY = "technology"
    FIRST_TIER = "first_tier"
    STAGE = "stage"


class Part(Record, frozen=True):
    """A process, flow, place, sector or technology that has a part in a total."""

    key: str
    """Its key. Empty for the processes that state none, and for a demand's own direct part."""
    name: str
    """Its name."""
    detail: str = ""
    """What tells it from its namesakes: a location or a compartment."""
    process: ProcessReference | None = None
    """The process, if it is one."""
    countries: tuple[str, ...] = ()
    """For a place, the ISO 3166 numeric codes of the countries that it covers or lies in."""


class Contribution(Record, frozen=True):
    """One part of a total."""

    part: Part
    """What contributes."""
    value: float
    """How much. Negative for a credit."""
    share: float
    """The value as a share of the absolute total."""


class Contributions(Record, frozen=True):
    """The largest parts of a total. With the remainder, they add up to it."""

    items: tuple[Contribution, ...]
    """By falling absolute value."""
    remainder: float
    """The sum of the others."""
    others: int
    """How many others there are."""


class Difference(Record, frozen=True):
    """One part of several totals."""

    part: Part
    """What contributes."""
    values: tuple[float, ...]
    """Its value in each demand."""


class Differences(Record, frozen=True):
    """What explains the differences between totals. With the remainders, they add up to them."""

    items: tuple[Difference, ...]
    """By how far their values lie apart."""
    remainders: tuple[float, ...]
    """The sum of the others, for each demand."""


# A process's sectors or technologies.
Classes = Callable[[SubgraphProcess, Grouping], Sequence[Part]]
_UNSTATED = Part("", "Not stated")


def contributions(chain: Chain, by: Grouping, classes: Classes, limit: int) -> Contributions:
    ranked = sorted(parts(chain, by, classes).items(), key=lambda pair: -abs(pair[1]))
    items = tuple(Contribution(part, value, chain.share(value)) for part, value in ranked[:limit])
    others = [value for _, value in ranked[limit:]]
    return Contributions(items, math.fsum(others), len(others))


def differences(split: Sequence[dict[Part, float]], by: Grouping, limit: int) -> Differences:
    # The same dataset or flow in two databases is one part.
    merged: dict[object, tuple[Part, list[float]]] = {}
    for index, values in enumerate(split):
        for part, value in values.items():
            same: object = (part.key, part.name)
            if by is Grouping.FLOW:
                same = (name_key(part.name), canonical((part.detail,)))
            merged.setdefault(same, (part, [0.0] * len(split)))[1][index] += value
    ranked = sorted(merged.values(), key=lambda row: (min(row[1]) - max(row[1]), -abs(row[1][0])))
    rests = (math.fsum(values[k] for _, values in ranked[limit:]) for k in range(len(split)))
    return Differences(tuple(Difference(p, tuple(v)) for p, v in ranked[:limit]), tuple(rests))


def parts(chain: Chain, by: Grouping, classes: Classes) -> dict[Part, float]:
    sums: dict[Part, float] = defaultdict(float)
    for part, value in _pieces(chain, by, classes):
        sums[part] += value
    return {part: value for part, value in sums.items() if value}


def _pieces(chain: Chain, by: Grouping, classes: Classes) -> Iterator[tuple[Part, float]]:
    solved, value = chain.solved, chain.value
    if by is Grouping.FIRST_TIER:
        yield Part("", "Direct"), chain.amount * float(value.direct[chain.root])
        for provider, needed in chain.inputs(chain.root, chain.amount):
            source = supplier(solved, provider)
            part = Part(source.id, source.product.name, source.process.location, source.process)
            yield part, needed * float(value.total[provider])
    elif by is Grouping.STAGE:
        supply = unit_supply(solved, chain.root)
        split = by_stage(solved, solved.technosphere, value.direct[:, None], chain.root, supply)
        for stage, worth in split.items():
            yield Part("" if stage == UNASSIGNED else stage, stage), chain.amount * float(worth[0])
    elif by is Grouping.FLOW:
        values = value.factors * (solved.biosphere @ chain.supply)
        for row in np.flatnonzero(values).tolist():
            flow = solved.flows[row]
            yield Part(flow.key, flow.name, "/".join(flow.compartment)), float(values[row])
    else:
        values = value.direct * chain.supply
        for column in np.flatnonzero(values).tolist():
            groups = _groups(solved.columns[column].process, by, classes) or [_UNSTATED]
            yield from ((group, float(values[column]) / len(groups)) for group in groups)


def _groups(process: SubgraphProcess, by: Grouping, classes: Classes) -> Sequence[Part]:
    if by is Grouping.PROCESS:
        return [Part(process.key, process.name, process.location, ProcessReference.to(process))]
    if by is not Grouping.REGION:
        return classes(process, by)
    if not process.location:
        return []
    place = locate(process.location)
    return [Part(place.code, place.name, place.code, countries=countries_in(place.code))]
