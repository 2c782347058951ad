"""How fast data ages, by the phase of its technology, and when it is due for review."""

import re
from calendar import monthrange
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from enum import IntEnum, StrEnum
from functools import lru_cache

from cradlegraph.graph_model.records.projections.references import ProcessDates, ProcessReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key

_DAYS_A_YEAR = 365.25
# Where they mean no date, files give the zero of Excel or of Unix, or a year near 9999.
_EPOCH = ("1969-12-31", "1970-01-01")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?![\d])")
# The plan's one example is a technology that lasts a decade: current for 2 years, aged after 5.
_CURRENT, _SLIGHTLY_AGED = 0.2, 0.5
_SHORTEST_LIFE, _LONGEST_LIFE = 10.0, 50.0
# The plan takes data on a technology that is still changing as current for this long.
_YEARS_WHILE_YOUNG = 2.0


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


class DueCause(StrEnum):
    """Why a dataset is due for review."""

    INTERVAL = "interval"
    VALIDITY_ENDED = "validity_ended"
    YOUNG_TECHNOLOGY = "young_technology"
    PHASE_CHANGED = "phase_changed"
    UNDATED = "undated"


class DueProcess(Record, frozen=True):
    """A process that is due for review."""

    process: ProcessReference
    """The process."""
    due: str
    """The day from which it is due, in ISO 8601. Empty where it has no dates at all."""
    days_overdue: int | None
    """Negative while that day is still to come. Null where it has no dates."""
    cause: DueCause
    """The cause that came first."""
    reasons: tuple[str, ...]
    """Every cause, as a sentence, from the first."""


def due_for_review(
    datasets: list[ProcessDates],
    technologies: Mapping[str, Technology],
    review_years: float,
    today: date,
    until: date,
) -> list[DueProcess]:
    """Returns those due by `until`: the most overdue first, and the undated after the overdue."""
    due = []
    for dated in datasets:
        used = [t for n in dated.technology_names if (t := technologies.get(technology_key(n)))]
        causes = sorted(_causes(dated, used, review_years, today, until))
        if arrived := [cause for cause in causes if cause[0] <= until]:
            day, cause, _ = arrived[0]
            reasons = tuple(reason for *_, reason in arrived)
            overdue = (today - day).days
            due.append(DueProcess(dated.process, day.isoformat(), overdue, cause, reasons))
        elif not causes:
            reason = "It has no date of review, change or validity."
            due.append(DueProcess(dated.process, "", None, DueCause.UNDATED, (reason,)))
    return sorted(due, key=lambda p: 0.5 if p.days_overdue is None else -p.days_overdue)


def _day(text: str, side: int = 0) -> date | None:
    return span[side] if (span := data_span(text)) else None


def _causes(
    dated: ProcessDates, technologies: list[Technology], years: float, today: date, until: date
) -> Iterator[tuple[date, DueCause, str]]:
    # A date in the future must not put a review off.
    reviews = [day for text in dated.reviews if (day := _day(text)) and day <= today]
    reviewed = max(reviews, default=None)
    marks = (
        (reviewed, "was last reviewed on"),
        (_day(dated.last_change), "has no dated review, and was last changed on"),
        (_day(dated.created), "has no dated review, and was made on"),
        (_day(dated.valid_from), "has no dated review, and is valid from"),
    )
    since, what = next(((day, text) for day, text in marks if day and day <= today), (None, ""))
    # A review after the end of validity has seen that, and has let the dataset stand.
    if (end := _day(dated.valid_until, -1)) and not (reviewed and reviewed > end):
        verb = "ended" if end < today else "ends"
        yield end, DueCause.VALIDITY_ENDED, f"Its validity {verb} on {end}."
    if not since:
        return
    every = "year" if years == 1 else f"{years:g} years"
    reason = f"It {what} {since}. The policy asks for a review every {every}."
    yield years_after(since, years), DueCause.INTERVAL, reason
    for technology in technologies:
        then, now = phase_on(technology, since), phase_on(technology, until)
        if now and now != then:
            verb = "entered" if now[1] <= today else "enters"
            reason = f'"{technology.name}" {verb} {now[0].words} on {now[1]}.'
            yield now[1], DueCause.PHASE_CHANGED, reason
        is_young = then and then[0] in (Phase.DEVELOPMENT, Phase.EARLY_ADOPTION)
        if then and is_young and years > _YEARS_WHILE_YOUNG:
            reason = (
                f'"{technology.name}" was in {then[0].words} on {since}, and data on such a '
                f"technology is current for {_YEARS_WHILE_YOUNG:g} years."
            )
            yield years_after(since, _YEARS_WHILE_YOUNG), DueCause.YOUNG_TECHNOLOGY, reason
