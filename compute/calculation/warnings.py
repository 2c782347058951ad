"""Sums up in sentences what a result leaves out."""

from collections.abc import Iterator, Sequence

import numpy as np

from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.calculation import StoredResult
from cradlegraph.graph_model.wording import counted, listed
from ..arrays import Flags
from ..lcia import ipcc
from ..lcia.characterisation import Characterisation
from ..lcia.matching import Remark
from ..results import AmbiguousLink, Caveat, CaveatKind, CutOff

_REMARKS = {
    Remark.CONFLICT: "Several different factors fit {}, so none was used. "
    "Give each factor a flow id, or the flow's exact name.",
    Remark.WRONG_UNIT: "The factor for {} is for a unit that does not convert, and was not used.",
    Remark.NO_COMPARTMENT: "A factor has the name of {}, but was not used, because the data gives "
    'no compartment. Give the factor by flow id, or for the compartment "unspecified".',
    Remark.NO_FACTOR_FOR_PLACE: "There are factors for {} only in other places, so none was used.",
    Remark.BY_LOCATION: "Factors by location were used for {}.",
    Remark.UNIT_ASSUMED: "The factor for {} names no unit, and was taken to be for the unit in "
    "the inventory. Give its flow_unit.",
    Remark.WIDER_COMPARTMENT: "The factor for a whole compartment was used for {} in its parts.",
    Remark.COMPARTMENT_ASSUMED: "The data gives no compartment for {}, so the name alone decided "
    "the factor.",
}


def _quoted(names: Sequence[str]) -> str:
    return listed([f'"{name}"' for name in dict.fromkeys(names)])


def gap_warnings(
    cut_offs: Sequence[CutOff], ambiguous: Sequence[AmbiguousLink], caveats: Sequence[Caveat]
) -> Iterator[str]:
    for kind in CaveatKind:
        messages = list(dict.fromkeys(c.message for c in caveats if c.kind is kind))
        if kind in (CaveatKind.LEFT_OUT, CaveatKind.DECLARED_RESULTS):
            yield from (f"This result is incomplete. {message}" for message in messages)
        elif kind is CaveatKind.STALE:
            yield from messages
        elif messages:
            more = len(messages) - 1
            yield messages[0] + (f" The caveats list {more:,} more like it." if more else "")
    if cut_offs:
        yield (
            f"Cut off, with no burden counted: {counted(len(cut_offs), 'product or waste flow')} "
            f"({_quoted([cut_off.name for cut_off in cut_offs])})."
        )
    if ambiguous:
        yield (
            f"The provider was picked from a tie for {counted(len(ambiguous), 'exchange')} "
            f"({_quoted([link.flow for link in ambiguous])}). Another pick gives another result."
        )


def method_warnings(impact: Characterisation, flows: list[Flow], present: Flags) -> Iterator[str]:
    def among(flags: Flags) -> list[str]:
        """Names each flagged flow once, although it may have a column for each place."""
        flagged = map(flows.__getitem__, np.flatnonzero(flags & present).tolist())
        return list({id(flow): flow.name for flow in flagged}.values())

    total = counted(len(among(present)), "elementary flow")
    for method in impact.methods:
        missed = len(among(~impact.covered_by(method)))
        # The built-in method is for a few dozen gases, and is meant to leave out the rest.
        if missed and (method != ipcc.METHOD or len(impact.methods) == 1):
            yield f'"{method}" has no factor for {missed:,} of {total}.'
    rows = {indicator.method: row for row, indicator in enumerate(impact.indicators)}
    gases = impact.factors[rows[ipcc.METHOD]] != 0 if ipcc.METHOD in rows else ~present
    for row, indicator in enumerate(impact.indicators):
        if ipcc.is_climate(indicator.category) and (names := among(gases & ~impact.covered[row])):
            yield (
                f'"{indicator.category}" of "{indicator.method}" has no factor for the greenhouse '
                f"gases {_quoted(names)}. `cradlegraph map` can give them one."
            )
    for remark, sentence in _REMARKS.items():
        if names := among(np.asarray(impact.remarks[remark].any(axis=0))):
            yield sentence.format(f"{counted(len(names), 'flow')} ({_quoted(names)})")


def database_warnings(
    results: Sequence[StoredResult], impact: Characterisation, flows: list[Flow]
) -> Iterator[str]:
    for name, consequence in (
        ("left_out", "incomplete, because a provider upstream is left out"),
        ("cut_offs", "missing products or wastes that nothing supplies or treats"),
        ("ambiguous_links", "resting on a provider picked from a tie"),
        ("unallocated", "resting on a process whose every product carries the whole burden"),
        ("other", "subject to other caveats"),
    ):
        if count := sum(getattr(result, name) > 0 for result in results):
            yield f"Results {consequence}: {count:,} of {len(results):,}."
    yield from method_warnings(impact, flows, np.ones(len(flows), dtype=bool))
