"""Searches one database's entries by words, and filters and counts them by facets."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry, Term
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.places import locate
from ..arrays import Flags
from ..quality.grades import BEST, level_name
from .words import WordIndex, plain, words

Filters = Mapping[Facet, Sequence[str]]


class FacetValue(Record, frozen=True):
    """One value of a facet, and how many processes have it."""

    key: str
    """Give it in a filter to choose this value."""
    name: str
    """Its name."""
    parent: str
    """For a region or a sector, the key of the one above it."""
    count: int
    """How many processes fit the text, the other facets' filters and this value."""
    is_selected: bool
    """Whether the filter chooses it."""


class FacetCounts(Record, frozen=True):
    """The commonest values of one facet."""

    facet: Facet
    """Which facet."""
    values: tuple[FacetValue, ...]
    """Those that are selected, then the others by falling count."""
    others: int
    """How many more values have a count."""


class FacetIndex:
    def __init__(self, entries: Sequence[IndexEntry]) -> None:
        self._size = len(entries)
        self._terms: dict[Facet, list[Term]] = {}
        self._holders: dict[Facet, sparse.csr_array] = {}
        for facet in Facet:
            terms = {term.key: term for entry in entries for term in entry.terms.get(facet, ())}
            self._terms[facet] = sorted(terms.values(), key=lambda term: term.name.casefold())
            rows = {term.key: row for row, term in enumerate(self._terms[facet])}
            pairs = {
                (rows[t.key], k) for k, e in enumerate(entries) for t in e.terms.get(facet, ())
            }
            places = np.array(list(pairs), dtype=np.intp).reshape(-1, 2)
            self._holders[facet] = sparse.csr_array(
                (np.ones(len(places)), (places[:, 0], places[:, 1])), shape=(len(rows), self._size)
            )

    def with_facet(self, facet: Facet, terms: list[Term], rows: Sequence[int]) -> "FacetIndex":
        """Returns a copy with a facet that changes often. `rows` has each entry's term."""
        other, places = copy(self), (np.array(rows, dtype=np.intp), np.arange(self._size))
        holders = sparse.csr_array((np.ones(self._size), places), shape=(len(terms), self._size))
        other._terms = self._terms | {facet: terms}
        other._holders = self._holders | {facet: holders}
        return other

    def allowed(self, filters: Filters, but: Facet | None = None) -> Flags:
        """Flags the entries that have one of the chosen values of each facet."""
        allowed = np.ones(self._size, dtype=bool)
        for facet, texts in filters.items():
            if texts and facet is not but:
                allowed &= self._holders[facet].T @ self._chosen(facet, texts).astype(float) > 0
        return allowed

    def counts(self, fitting: Flags, filters: Filters, facet: Facet, limit: int) -> FacetCounts:
        counts = self._holders[facet] @ (fitting & self.allowed(filters, facet)).astype(float)
        chosen, terms = self._chosen(facet, filters.get(facet, ())), self._terms[facet]
        order = np.lexsort((-counts, ~chosen))
        order = order[(counts[order] > 0) | chosen[order]]
        shown = ((terms[k], int(counts[k]), bool(chosen[k])) for k in order[:limit].tolist())
        values = (FacetValue(t.key, t.name, t.parent, n, is_chosen) for t, n, is_chosen in shown)
        return FacetCounts(facet, tuple(values), max(len(order) - limit, 0))

    def _chosen(self, facet: Facet, texts: Sequence[str]) -> Flags:
        """Flags the terms meant by key, code or name or, failing that, by words of the name."""
        terms = self._terms[facet]
        chosen = np.zeros(len(terms), dtype=bool)
        for text in texts:
            wanted = plain(locate(text.strip()).code if facet is Facet.REGION else text)
            spellings = ((term.key, term.name, term.code) for term in terms)
            exact = [k for k, names in enumerate(spellings) if wanted in map(plain, names)]
            if not exact and facet is not Facet.REGION and (parts := set(words(text))):
                exact = [k for k, term in enumerate(terms) if parts.issubset(words(term.name))]
            chosen[exact] = True
        return chosen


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
