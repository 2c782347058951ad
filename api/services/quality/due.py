"""The datasets that are due for review."""

from datetime import date, timedelta

from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.quality.levels import technologies_of, today
from cradlegraph.compute.quality.due import DueProcess, due_for_review
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.store.read.summaries import process_dates

_FURTHEST = 36_500


def due_processes(
    workspace: Workspace,
    view: View,
    database: str | None,
    within_days: int = 0,
    day: date | None = None,
) -> list[DueProcess]:
    state, on = choose_database(view, database), day or today()
    view.require(state.name, Access.NUMBERS)  # What is kept needs no read.
    if not 0 <= within_days <= _FURTHEST:
        raise InvalidRequestError(
            f"The list cannot look {within_days:,} days ahead. Give 0 to {_FURTHEST:,}."
        )
    until = on + min(timedelta(within_days), date.max - on)
    key, revision, years = state.database_id, str(state.revision), state.policy.review_years

    def build() -> list[DueProcess]:
        dated = workspace.dates.get(key, revision, view, lambda: process_dates(view, state.name))
        return due_for_review(dated, technologies_of(view, state.name), years, on, until)

    return workspace.due.get(key, f"{revision} {years} {on} {until}", view, build)
