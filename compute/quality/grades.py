"""The grades and the level that the US LCI data quality plan's matrix gives a process."""

from enum import StrEnum

from cradlegraph.graph_model.records.record import Record

BEST = 3


class QualityCriterion(StrEnum):
    """A row of the data quality matrix."""

    AGE = "age"
    DATA_SOURCE = "data_source"
    GEOGRAPHY = "geography"
    TECHNOLOGY = "technology"
    COMPLETENESS = "completeness"
    STATISTICS = "statistics"
    VALIDATION = "validation"
    VALIDATOR = "validator"


class Grade(Record, frozen=True):
    """How a process does on one criterion."""

    criterion: QualityCriterion
    """The criterion."""
    level: int
    """The level that it reaches, from 1 to 3. 0: none."""
    measured: str
    """What was measured, as a sentence."""
    shortfall: str = ""
    """What the next level takes, and how to get there. Empty at level 3."""
    field: str = ""
    """The path of the first field to fill or to change. Empty where that takes a review."""
    label: str = ""
    """That field in words."""


class Quality(Record, frozen=True):
    """The scope of decision that a process is fit for, by the US LCI data quality plan."""

    level: int
    """The lowest of its grades. 1: screening, 2: marketing and corporate policy, 3: public policy,
    and 0: none."""
    once_reviewed: int
    """The level that a full review by a certified validator would give it."""
    assessed_on: str
    """The day by which its age was judged, in ISO 8601."""
    grades: tuple[Grade, ...]
    """One for each criterion."""


def level_name(level: int) -> str:
    return f"Level {level}" if level else "No level"


def percent(share: float) -> str:
    """Formats a share. A little is never shown as nothing, nor nearly all as all."""
    if 0 < share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < share < 1 else f"{round(100 * share, 1):g}%"


def level_of(*conditions: bool) -> int:
    """Returns how many levels' conditions hold, from the first on."""
    return next((level for level, holds in enumerate(conditions) if not holds), BEST)
