"""Derives a shared technology, for formats that describe theirs only in free text."""

import re
import textwrap
from functools import lru_cache

from cradlegraph.graph_model.records.nomenclatures import TechnologyLevel
from cradlegraph.graph_model.records.record import Classification
from cradlegraph.graph_model.records.reference.sectors import sectors
from cradlegraph.graph_model.records.reference.technology import Technology

NAME_LENGTH = 80
UNSPECIFIED = "Unspecified"

_PLACEHOLDER = re.compile(
    r"n\.?/?a|none|null|nan|no|unknown|undefined|unspecified|no (comment|information|data)s?"
    r"|not (known|specified|available|applicable)|[\W\d]*",
    re.IGNORECASE,
)
_MATURITY = re.compile(
    r"(typical|average|modern|current|present|new|old|outdated|future|conventional|standard"
    r"|mixed|best available|state.of.the.art)( technolog(?:y|ies))?",
    re.IGNORECASE,
)
_HEADING = re.compile(r"\A([^\n.:]{1,40}:[ \t]*\n|(?i:foreground system):)\s*(?=\S)")
# A line break ends a sentence unless the text is merely wrapped.
_END = re.compile(r"[.!?](?=\s+[^\sa-z])|(?<=[a-z]{3})\.(?=\s)|\n(?![ \t]*[a-z(])")
_ABBREVIATION = re.compile(
    r"(\b[A-Za-z]\.[A-Za-z]|\b(?i:approx|ca|cf|co|corp|dr|et al|etc|fig|inc|incl|ltd|no|resp|st"
    r"|vol|vs|wt)|^\d+)$"
)


@lru_cache(maxsize=256)
def derived_technology(
    text: str, level: TechnologyLevel | None, classifications: tuple[Classification, ...]
) -> Technology | None:
    sentence = _first_sentence(text)
    phrase = sentence.strip("<>[] .!;:,")
    if _PLACEHOLDER.fullmatch(phrase):
        return _of_maturity(level.value) if level else None
    if maturity := _MATURITY.fullmatch(phrase):
        return _of_maturity(maturity[1])
    name = sentence.rstrip(" .!;:,")
    if len(name) > NAME_LENGTH:
        name = textwrap.wrap(name[: 2 * NAME_LENGTH], NAME_LENGTH - 1, break_on_hyphens=False)[0]
        name = name.rstrip(" .;:,(-") + "…"
    if name.split()[0].islower():
        name = name[0].upper() + name[1:]
    return Technology(name, sentence, _sector_name(classifications))


def _of_maturity(word: str) -> Technology:
    return Technology(f"{word.capitalize()} technology", group=UNSPECIFIED)


def _first_sentence(text: str) -> str:
    text = _HEADING.sub("", text.strip().replace("\r\n", "\n").replace("\r", "\n"))
    for end in _END.finditer(text):
        if end[0] != "." or not _ABBREVIATION.search(text, max(end.start() - 10, 0), end.start()):
            text = text[: end.end()]
            break
    return " ".join(text.split()).lstrip("-*• ")


def _sector_name(classifications: tuple[Classification, ...]) -> str:
    standard = [c for c in classifications if c.system.upper().startswith(("ISIC", "NAICS"))]
    candidates = [sector for c in (*standard, *classifications) for sector in sectors(c)]
    return candidates[0].name if candidates else ""
