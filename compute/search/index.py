"""One database's search index, which answers by words and facets together."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from cradlegraph.compute.quality.grades import BEST, level_name
from cradlegraph.compute.search.facets import FacetCounts, FacetIndex, Filters
from cradlegraph.compute.search.words import WordIndex
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry, Term

_LEVELS = [Term(str(n or "none"), level_name(n), code=str(n)) for n in range(BEST + 1)]
_LEVEL_TEXTS = {text.casefold() for term in _LEVELS for text in (term.key, term.name, term.code)}


class SearchIndex:
    """Quality `levels`, by uid, come with each search, since they move with amounts and time."""

    def __init__(self, entries: list[IndexEntry]) -> None:
        self._entries = entries

    @cached_property
    def _words(self) -> WordIndex:
        return WordIndex(self._entries)

    @cached_property
    def _facets(self) -> FacetIndex:
        return FacetIndex(self._entries)

    @cached_property
    def _by_uid(self) -> dict[str, IndexEntry]:
        return {entry.uid: entry for entry in self._entries}

    def search(
        self, text: str, filters: Filters, levels: Mapping[str, int] | None, page: slice
    ) -> tuple[list[str], int]:
        """Returns the uids of one page of the best fits, and how many entries fit."""
        scores = self._words.scores(text)
        if filters:
            scores *= self._facets_with(levels, filters).allowed(filters)
        fitting = np.flatnonzero(scores)
        ranked = fitting[np.argsort(-scores[fitting], kind="stable")]
        return [self._entries[k].uid for k in ranked[page].tolist()], len(fitting)

    def facet_counts(
        self, text: str, filters: Filters, levels: Mapping[str, int] | None, limit: int
    ) -> list[FacetCounts]:
        """Counts the entries that fit by each facet. Without `levels`, quality is left out."""
        fitting, index = self._words.scores(text) > 0, self._facets_with(levels, filters)
        facets = [facet for facet in Facet if facet is not Facet.QUALITY or levels is not None]
        return [index.counts(fitting, filters, facet, limit) for facet in facets]

    def narrowest_terms(self, uid: str, facet: Facet) -> list[Term]:
        """Returns an entry's values of one facet, without those that contain another of them."""
        terms = self._by_uid[uid].terms[facet]
        wider = {term.parent for term in terms}
        return [term for term in dict.fromkeys(terms) if term.key not in wider]

    def _facets_with(self, levels: Mapping[str, int] | None, filters: Filters) -> FacetIndex:
        if levels is None:
            return self._facets
        for text in filters.get(Facet.QUALITY, ()):
            if text.strip().casefold() not in _LEVEL_TEXTS:
                raise InvalidRequestError(f'"{text}" is no quality level. Give 1, 2, 3 or none.')
        by_entry = [levels.get(entry.uid, 0) for entry in self._entries]
        return self._facets.with_facet(Facet.QUALITY, _LEVELS, by_entry)
