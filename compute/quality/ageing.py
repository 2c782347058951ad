"""How fast data ages, which depends on the phase of its technology."""

from collections.abc import Sequence
from datetime import date
from enum import IntEnum, StrEnum

from cradlegraph.compute.quality.dates import first_day, years_after, years_between
from cradlegraph.graph_model.records.technology import Technology

# The plan's one example is a technology that lasts a decade: current for 2 years, aged after 5.
_CURRENT, _SLIGHTLY_AGED = 0.2, 0.5
_SHORTEST_LIFE, _LONGEST_LIFE = 10.0, 50.0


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
    """With the day on which it began. None where the technology's dates do not tell."""
    begun = [
        (phase, start)
        for phase in Phase
        if (start := first_day(getattr(technology, f"{phase}_date"))) and start <= day
    ]
    return begun[-1] if begun else None


def age_of(collected: date | None, technologies: Sequence[Technology], today: date) -> Age:
    """By the technology that changes fastest."""
    if collected is None:
        return Age.UNDATED
    return max(_age(collected, own, today) for own in technologies or [Technology("")])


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
