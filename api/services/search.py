"""Search. Its index is built from one revision and kept, so that words and facets cost no query."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.lookup import Node, check_page_size
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.quality.levels import levels_of
from cradlegraph.compute.quality.grades import BEST, level_name
from cradlegraph.compute.search.facets import FacetCounts, FacetIndex, Filters
from cradlegraph.compute.search.words import WordIndex
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry, Term
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.store.read import browsing, search_entries

_ENTRIES: dict[type[Record], Callable[[View, str], list[IndexEntry]]] = {
    Process: search_entries.process_entries,
    Flow: search_entries.flow_entries,
    Technology: search_entries.technology_entries,
    Source: search_entries.source_entries,
}
_LEVELS = [Term(str(n or "none"), level_name(n), code=str(n)) for n in range(BEST + 1)]


class SearchIndex:
    def __init__(self, entries: list[IndexEntry]) -> None:
        self.entries = entries

    @cached_property
    def words(self) -> WordIndex:
        return WordIndex(self.entries)

    @cached_property
    def facets(self) -> FacetIndex:
        return FacetIndex(self.entries)

    @cached_property
    def by_uid(self) -> dict[str, IndexEntry]:
        return {entry.uid: entry for entry in self.entries}


_INDEXES = Cached[SearchIndex]("search index", 40, Access.DOCUMENTATION)


@dataclass(frozen=True)
class SearchQuery:
    database: str
    text: str
    filters: Filters

    def __post_init__(self) -> None:
        length = len(self.text) + sum(
            len(text) for texts in self.filters.values() for text in texts
        )
        settings.MAX_SEARCH_LENGTH.check(length, "The search")


def index_of(workspace: Workspace, view: View, database: str, kind: type[Record]) -> SearchIndex:
    def build() -> SearchIndex:
        return SearchIndex(_ENTRIES[kind](view, database))

    # A change of amounts leaves the words as they are.
    return workspace.cache.get(
        _INDEXES, view, [database], build, key=kind, update=lambda index, _: index
    )


def search(
    workspace: Workspace,
    view: View,
    question: SearchQuery,
    kind: type[R],
    first: int,
    offset: int = 0,
) -> tuple[list[Node[R]], int]:
    """A page of the best fits, and how many there are. The filters are for processes only."""
    check_page_size(first)
    index = index_of(workspace, view, question.database, kind)
    scores = index.words.scores(question.text)
    if kind is Process:
        facets = index.facets
        if question.filters.get(Facet.QUALITY):
            facets = _with_levels(workspace, view, question, index)
        scores *= facets.allowed(question.filters)
    fitting = np.flatnonzero(scores)
    shown = fitting[np.argsort(-scores[fitting], kind="stable")][offset : offset + first]
    uids = [index.entries[k].uid for k in shown.tolist()]
    return browsing.nodes(view, question.database, kind, uids), len(fitting)


def facet_counts(
    workspace: Workspace, view: View, question: SearchQuery, most: int
) -> list[FacetCounts]:
    check_page_size(most)
    index = index_of(workspace, view, question.database, Process)
    fitting = index.words.scores(question.text) > 0
    facets, shown = index.facets, [facet for facet in Facet if facet is not Facet.QUALITY]
    if question.filters.get(Facet.QUALITY) or view.access(question.database) >= Access.NUMBERS:
        facets, shown = _with_levels(workspace, view, question, index), [*Facet]
    return [facets.counts(fitting, question.filters, facet, most) for facet in shown]


def _with_levels(
    workspace: Workspace, view: View, question: SearchQuery, index: SearchIndex
) -> FacetIndex:
    """Levels move with amounts and with time, so they are no part of the index."""
    levels = levels_of(workspace, view, question.database)
    known = {text.casefold() for term in _LEVELS for text in (term.key, term.name, term.code)}
    for text in question.filters.get(Facet.QUALITY, ()):
        if text.strip().casefold() not in known:
            raise InvalidRequestError(f'"{text}" is no quality level. Give 1, 2, 3 or none.')
    held = [levels.get(entry.uid, 0) for entry in index.entries]
    return index.facets.with_facet(Facet.QUALITY, _LEVELS, held)
