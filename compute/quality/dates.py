"""Dates as documentation gives them: a year, a month, a day or a moment."""

import re
from calendar import monthrange
from datetime import date, timedelta
from functools import lru_cache

_DAYS_A_YEAR = 365.25
# Where they mean no date, files give the zero of Excel or of Unix, or a year near 9999.
_EPOCH = ("1969-12-31", "1970-01-01")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?![\d])")


@lru_cache(maxsize=4096)
def _span(text: str) -> tuple[date, date] | None:
    if not (found := _DATE.match(text.strip())):
        return None
    year, month, day = (int(part or 0) for part in found.groups())
    try:
        last = day or monthrange(year, month or 12)[1]
        return date(year, month or 1, day or 1), date(year, month or 12, last)
    except ValueError:
        return None


def first_day(text: str) -> date | None:
    return span[0] if (span := _span(text)) else None


def data_span(text: str) -> tuple[date, date] | None:
    """The first and the last day. None for a placeholder too."""
    span = None if text.startswith(_EPOCH) else _span(text)
    return span if span and 1900 < span[0].year < 9000 else None


def years_between(start: date, end: date) -> float:
    return (end - start).days / _DAYS_A_YEAR


def years_after(start: date, years: float) -> date:
    """Whole years fall on the same day of the month."""
    year = start.year + int(years)
    if year >= date.max.year:
        return date.max
    same_day = date(year, start.month, min(start.day, monthrange(year, start.month)[1]))
    return same_day + timedelta(round(years % 1 * _DAYS_A_YEAR))
