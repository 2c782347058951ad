"""Finds entries by whole words, by their beginnings, and despite typing errors."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import DamerauLevenshtein

from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry
from cradlegraph.graph_model.records.reference.flow import cas_number
from cradlegraph.graph_model.wording import fold
from ..arrays import Floats

_IDEOGRAPHS = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(f"[{_IDEOGRAPHS}]+|[^\\W_{_IDEOGRAPHS}]+")
_UNSPACED = re.compile(f"[{_IDEOGRAPHS}]")
_NAME, _OTHER_NAME, _CLASS, _TEXT = 8.0, 5.0, 3.0, 1.0
_PREFIX, _TYPO = 0.7, 0.4
_SEARCHED_FACETS = (Facet.TECHNOLOGY, Facet.REGION, Facet.SECTOR)


def plain(text: str) -> str:
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in decomposed if not unicodedata.combining(c))
    return fold(text)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Splits a text. Chinese and Japanese have no spaces, so each pair of characters is a word."""
    parts: list[str] = []
    for word in _WORD.findall(plain(text)):
        parts += [word[k : k + 2] for k in range(len(word))] if _UNSPACED.match(word) else [word]
    return tuple(dict.fromkeys(parts))


class WordIndex:
    def __init__(self, entries: Sequence[IndexEntry]) -> None:
        self._names = [plain(entry.name) for entry in entries]
        self._brevity = 1 / (1 + np.array([len(name) for name in self._names], dtype=float))
        self._identified: dict[str, list[int]] = defaultdict(list)
        weights: dict[str, dict[int, float]] = defaultdict(dict)
        for index, entry in enumerate(entries):
            for identifier in entry.identifiers:
                self._identified[identifier.casefold()].append(index)
            terms = [term for facet in _SEARCHED_FACETS for term in entry.terms.get(facet, ())]
            for weight, texts in (
                (_TEXT, [entry.text]),
                (_CLASS, [text for term in terms for text in (term.name, term.code)]),
                (_OTHER_NAME, entry.other_names),
                (_NAME, [entry.name]),
            ):
                for word in (word for text in texts for word in words(text)):
                    weights[word][index] = weight
        self._words = sorted(weights)
        # All the words' entries end to end, so that the words with one beginning are one slice.
        self._starts = np.cumsum([0, *(len(weights[word]) for word in self._words)])
        self._entries = np.array([k for word in self._words for k in weights[word]], dtype=np.intp)
        self._weights = np.array([w for word in self._words for w in weights[word].values()])

    def scores(self, text: str) -> Floats:
        """Scores each entry, above 0 if it fits every word. An empty text fits all."""
        size, wanted = len(self._names), plain(text)
        if not wanted:
            return np.ones(size)
        scores = np.zeros(size)
        if identified := self._identified.get(wanted) or self._identified.get(cas_number(wanted)):
            scores[identified] = 1000.0
            if not wanted.isalnum():  # The parts of a CAS number or a UUID mean nothing alone.
                return scores
        if not (query_words := words(text)):
            return np.array([float(wanted in name) for name in self._names])
        each = np.array([self._fit(word) for word in query_words])
        fitting = np.flatnonzero(each.all(axis=0))
        scores[fitting] += each[:, fitting].sum(axis=0) + self._brevity[fitting]
        names = self._names
        scores[fitting] += [
            4 * names[k].startswith(wanted) + 2 * (wanted in names[k]) for k in fitting.tolist()
        ]
        return scores

    def _fit(self, word: str) -> Floats:
        first, last = bisect_left(self._words, word), bisect_left(self._words, word + "\U0010ffff")
        spans = [(first, last, _PREFIX)]
        if first < last and self._words[first] == word:
            spans.append((first, first + 1, 1.0))
        # Also where the word is in the index: "aluminium" should find "aluminum", further down.
        if word.isalpha() and len(word) >= (4 if first == last else 7):
            edits = 2 if len(word) >= 8 and first == last else 1
            scorer = DamerauLevenshtein.distance
            near = process.extract(word, self._words, scorer=scorer, score_cutoff=edits, limit=20)
            spans += [(index, index + 1, _TYPO) for *_, index in near]
        fit = np.zeros(len(self._names))
        for start, end, factor in spans:
            span = slice(self._starts[start], self._starts[end])
            np.maximum.at(fit, self._entries[span], self._weights[span] * factor)
        return fit
