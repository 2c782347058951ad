"""How fast data ages, which depends on the phase of its technology."""

import re
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from enum import IntEnum, StrEnum
from functools import lru_cache

from cradlegraph.graph_model.records.reference.technology import Technology

_DAYS_A_YEAR = 365.25
# Where they mean no date, files give the zero of Excel or of Unix, or a year near 9999.
_EPOCH = ("1969-12-31", "1970-01-01")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?![\d])")
# The plan's one example is a technology that lasts a decade: current for 2 years, aged after 5.
_CURRENT, _SLIGHTLY_AGED = 0.2, 0.5
_SHORTEST_LIFE, _LONGEST_LIFE = 10.0, 50.0


@lru_cache(maxsize=4096)
def _span(text: str) -> tuple[date, date] | None:
    if not (match := _DATE.match(text.strip())):
        return None
    year, month, day = (int(part or 0) for part in match.groups())
    try:
        last = day or monthrange(year, month or 12)[1]
        return date(year, month or 1, day or 1), date(year, month or 12, last)
    except ValueError:
        return None


def first_day(text: str) -> date | None:
    return span[0] if (span := _span(text)) else None


def data_span(text: str) -> tuple[date, date] | None:
    """Returns the first and the last day of a date. None for no date, or for a placeholder."""
    span = None if text.startswith(_EPOCH) else _span(text)
    return span if span and 1900 < span[0].year < 9000 else None


def years_between(start: date, end: date) -> float:
    return (end - start).days / _DAYS_A_YEAR


def years_after(start: date, years: float) -> date:
    """Adds years to a date. Whole years fall on the same day of the month."""
    year = start.year + int(years)
    if year >= date.max.year:
        return date.max
    same_day = date(year, start.month, min(start.day, monthrange(year, start.month)[1]))
    return same_day + timedelta(round(years % 1 * _DAYS_A_YEAR))


class Phase(StrEnum):
    """The part of its life that a technology is in."""

    DEVELOPMENT = "development"
    EARLY_ADOPTION = "early_adoption"
    MATURE = "mature"
    PHASE_OUT = "phase_out"

    @property
    def words(self) -> str:
        return {"mature": "maturity", "phase_out": "phase-out"}.get(self, self.replace("_", " "))


class Age(IntEnum):
    CURRENT = 0
    SLIGHTLY_AGED = 1
    AGED = 2
    UNDATED = 3


def phase_on(technology: Technology, day: date) -> tuple[Phase, date] | None:
    """Returns the phase on a day, and when it began. None where the dates do not tell."""
    begun = [
        (phase, start)
        for phase in Phase
        if (start := first_day(getattr(technology, f"{phase}_date"))) and start <= day
    ]
    return begun[-1] if begun else None


def age_of(collected: date | None, technologies: Sequence[Technology], today: date) -> Age:
    """Returns how aged the data is, by the technology that changes fastest."""
    if collected is None:
        return Age.UNDATED
    return max(_age(collected, t, today) for t in technologies or [Technology("")])


def _age(collected: date, technology: Technology, today: date) -> Age:
    life, matured = _SHORTEST_LIFE, first_day(technology.mature_date)
    if matured and matured <= collected:
        lasts = years_between(matured, first_day(technology.phase_out_date) or today)
        life = min(max(lasts, _SHORTEST_LIFE), _LONGEST_LIFE)
    if today > years_after(collected, life * _SLIGHTLY_AGED):
        return Age.AGED
    has_moved_on = phase_on(technology, collected) != phase_on(technology, today)
    is_older = today > years_after(collected, life * _CURRENT)
    return Age.SLIGHTLY_AGED if has_moved_on or is_older else Age.CURRENT
