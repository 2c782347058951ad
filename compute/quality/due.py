"""When a dataset is due for review."""

from collections.abc import Iterator, Mapping
from datetime import date
from enum import StrEnum

from cradlegraph.compute.quality.ageing import Phase, data_span, phase_on, years_after
from cradlegraph.graph_model.records.projections.references import ProcessDates, ProcessReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key

# The plan takes data on a technology that is still changing as current for this long.
_YEARS_WHILE_YOUNG = 2.0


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
