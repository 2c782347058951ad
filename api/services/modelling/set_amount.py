"""Changing one amount."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import find_process
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.documentation import following_version
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.write.amounts import write_amount
from cradlegraph.loaders.common.reading import Dataset


class Edit(Record, frozen=True):
    """What an edit did."""

    revision: int
    """The database's revision afterwards."""
    before: float | None
    """The amount that it replaced."""


def set_amount(
    workspace: Workspace,
    database: str | None,
    reference: str,
    position: int,
    amount: float,
    reason: str = "",
) -> Edit:
    """In the exchange's own unit. Its spread and cost are scaled too, and its formula dropped."""
    if not math.isfinite(amount):
        raise InvalidRequestError(f"{amount} is no amount. Give a finite number.")
    name = choose_database(workspace.view(), database).name
    reason = reason.strip() or f"Set the amount of exchange {position + 1}"
    with workspace.writing(name, reason=reason) as revision:
        uid, process, edited = _edited(workspace.view(), name, reference, position, amount)
        before = process.exchanges[position].amount
        if before and amount and (before > 0) == (amount > 0):
            if amount != before:
                write_amount(revision, uid, process, edited, position)
            revision.publish()
            return Edit(revision.published, before)

    # A zero or another sign can change who supplies whom, so everything is linked again.
    def readings() -> Iterator[Dataset]:
        # Runs once the import holds the lock, so that no one else's edit is lost.
        yield Dataset("", _edited(workspace.view(), name, reference, position, amount)[2])

    report = import_readings(workspace, readings(), "the edit", name, reason=reason)
    return Edit(report.revision, before)


def _edited(
    view: View, database: str, reference: str, position: int, amount: float
) -> tuple[str, Process, Process]:
    node = find_process(view, choose_database(view, database).name, reference, None)
    [(uid, process)] = whole_processes(view, database, [node.uid])
    label = process_label(process.name, process.location, process.id)
    if (contents := process.description.technology.contents) and contents.average:
        raise InvalidRequestError(
            f"{label} is an average. Change a member and make it again, or change a copy."
        )
    if not 0 <= position < len(process.exchanges):
        raise NotFoundError(
            f"{label} has no exchange {position}. Its {len(process.exchanges):,} count from 0."
        )
    old = process.exchanges[position]
    spread = old.uncertainty and old.uncertainty.following(old.amount, amount)
    if old.uncertainty and not spread:
        raise InvalidRequestError(
            f'The {old.uncertainty.distribution} distribution of "{old.flow.name}" in {label} '
            f"cannot be scaled to {amount:g}. Change it with the amount, in the editor or with "
            "`cradlegraph record save`."
        )
    cost = old.documentation.cost
    if cost and cost.amount is not None and old.amount:
        cost = replace(cost, amount=cost.amount * amount / old.amount, formula="")
    notes = replace(old.documentation, formula="", cost=cost)
    new = replace(old, amount=amount, uncertainty=spread, documentation=notes)
    exchanges = (*process.exchanges[:position], new, *process.exchanges[position + 1 :])
    own = process.administration
    # A review vouches for the amounts that it saw, so these are another version.
    reviewed = {review.version for review in process.modelling.validations}
    if amount != old.amount and own.version in reviewed:
        own = replace(own, version=following_version(own.version, reviewed))
    return uid, process, replace(process, exchanges=exchanges, administration=own)
