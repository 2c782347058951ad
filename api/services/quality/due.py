"""Lists the datasets that are due for review."""

from datetime import date, timedelta

from cradlegraph.compute.quality.ageing import DueProcess, due_for_review
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.projections.references import ProcessDates
from cradlegraph.graph_model.store.read.summaries import process_dates
from ..core.cache import Cached
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace
from .levels import technologies_of, today

__all__ = ["DueProcess"]

_MAX_DAYS_AHEAD = 36_500
_DATES = Cached[list[ProcessDates]]("dates", 6)
_DUE = Cached[list[DueProcess]]("due", 6)


def due_processes(
    workspace: Workspace,
    view: View,
    database: str | None,
    within_days: int = 0,
    day: date | None = None,
) -> list[DueProcess]:
    state = choose_database(view, database)
    if not 0 <= within_days <= _MAX_DAYS_AHEAD:
        raise InvalidRequestError(
            f"The list cannot look {within_days:,} days ahead. Give 0 to {_MAX_DAYS_AHEAD:,}."
        )
    day = day or today()
    until = day + min(timedelta(within_days), date.max - day)
    name, years = state.name, state.policy.review_years

    def build() -> list[DueProcess]:
        dates = workspace.cache.get(_DATES, view, [name], lambda: process_dates(view, name))
        return due_for_review(dates, technologies_of(view, name), years, day, until)

    return workspace.cache.get(_DUE, view, [name], build, key=(years, day, until))
