"""Finds the flows that a change of methods, mappings or flows gives another factor."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from .characterisation import Characteriser, Methods


def flows_with_other_factors(
    old: Methods, new: Methods, flows: Mapping[str, Flow], redefined: Mapping[str, Flow]
) -> set[str]:
    """Returns their keys. A category that is new has no earlier scores, and so does not count."""
    before = {key: flow for key, flow in flows.items() if flow.kind is FlowKind.ELEMENTARY}
    after = {key: redefined.get(key, flow) for key, flow in before.items()}
    latest = {category.key: category for category in new.categories}

    def differing(categories: Sequence[ImpactCategory], keys: Iterable[str]) -> Iterator[str]:
        successors = [latest.get(c.key) or replace(c, factors=()) for c in categories]
        places = {""} | {f.location for c in (*categories, *successors) for f in c.factors}
        was = Characteriser(Methods(categories, old.mappings), before)
        now = Characteriser(Methods(successors, new.mappings), after)
        for key in keys:
            is_regional = was.depends_on_place(before[key]) or now.depends_on_place(after[key])
            if any(
                _factors(was, before[key], place) != _factors(now, after[key], place)
                for place in (places if is_regional else [""])
            ):
                yield key

    keys: set[str] = set()
    if revised := [c for c in old.categories if latest.get(c.key) != c]:
        keys.update(differing(revised, before))
    remapped = {mapping.flow for mapping in {*old.mappings} ^ {*new.mappings}}
    if suspects := (remapped | redefined.keys()) & before.keys() - keys:
        keys.update(differing(old.categories, suspects))
    return keys


def _factors(characteriser: Characteriser, flow: Flow, place: str) -> dict[int, float]:
    matches = characteriser.matches(flow, place)
    return {row: match.per_net_output for row, match in matches if match.per_net_output}
