"""Keeps a write from moving an exchange that a system or a scenario names by its position."""

from collections import defaultdict
from collections.abc import Container, Iterator

from cradlegraph.compute.curation.exchange_references import (
    ExchangeReference,
    is_displaced,
    references_in_choices,
    references_in_contents,
)
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.kinds import label_of
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.view import View
from cradlegraph.graph_model.store.unversioned.scenarios import scenarios


def check_positions(
    revision: Revision, viewer_view: View, written: Container[str], verb: str
) -> None:
    """Refuses such a write. `written` are the keys of the processes and systems in it."""
    view = revision.view()
    by_process: dict[str, list[tuple[str, str, ExchangeReference]]] = defaultdict(list)
    for database in (staged.database for staged in (revision, *revision.dependants)):
        skipped = written if database == revision.database else ()
        for owner, reference in _references(view, database, skipped):
            by_process[reference.process.strip().casefold()].append((database, owner, reference))
    for before, after, names in (
        derived_processes.replaced_processes(view, revision) if by_process else ()
    ):
        if not (uses := [use for name in names for use in by_process.get(name.casefold(), ())]):
            continue
        (_, old), (_, new) = whole_processes(view, revision.database, [before, after])
        for database, owner, reference in uses:
            if is_displaced(reference, old, new):
                is_visible = viewer_view.access(database) >= Access.NUMBERS
                by = f'{owner} of "{database}"' if is_visible else "another database"
                raise ConflictError(
                    f"Nothing was {verb}: the exchanges of {label_of(old)} have changed places, "
                    f"and {by} names the one at position {reference.position}. Keep their order, "
                    "import the product system with it, or first take that link or change away."
                )


def _references(
    view: View, database: str, skipped: Container[str]
) -> Iterator[tuple[str, ExchangeReference]]:
    for scenario in scenarios(view, database) if view.exists(database) else ():
        for reference in references_in_choices(scenario.choices):
            yield f'the scenario "{scenario.name}"', reference
    for key, name, contents in derived_processes.all_contents(view, database):
        if key not in skipped:
            yield from ((f'"{name}"', reference) for reference in references_in_contents(contents))
