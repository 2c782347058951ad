"""Previewing an average, proposing it, and making it again."""

from collections.abc import Iterator, Sequence

from cradlegraph.api.services.calculation.models import StoredLibrary, database_model
from cradlegraph.api.services.core.databases import check_name, choose_database
from cradlegraph.api.services.core.lookup import Node, find_all, only
from cradlegraph.api.services.core.records import current_record
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.curation.proposals import Prepared
from cradlegraph.api.services.curation.saving import propose
from cradlegraph.api.services.modelling.roll_ups import why_stale
from cradlegraph.compute.averages.average import Averaged, averaged, choose_members
from cradlegraph.compute.averages.dataset import (
    AveragePreview,
    check_linkable,
    dataset_of,
    keep_documentation,
    plan_members,
    preview_of,
)
from cradlegraph.compute.averages.members import Member
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.drafts import Draft, Proposal
from cradlegraph.graph_model.records.curation.kinds import (
    CuratedRecord,
    RecordKind,
    label_of,
    referenced_keys,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.study.average import Average, AverageRecipe
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.read import records as curated
from cradlegraph.graph_model.store.read.records import whole_processes

__all__ = ["AveragePreview"]


def average_of(process: Process) -> Average | None:
    stored = process.description.technology.contents
    return stored.average if stored else None


def list_averages(view: View, database: str | None) -> list[Node[Process]]:
    name = choose_database(view, database).name
    view.require(name, Access.NUMBERS)  # Or the list would be empty, and not refused.
    nodes = browsing.nodes(view, name, Process, derived_processes.with_contents(view, name))
    return sorted(
        (n for n in nodes if average_of(n.record)), key=lambda n: n.record.name.casefold()
    )


def preview_average(
    workspace: Workspace, view: View, database: str | None, recipe: AverageRecipe
) -> AveragePreview:
    average, members = _calculate(workspace, view, choose_database(view, database).name, recipe)
    return preview_of(average, members, recipe.amount)


def save_average(
    workspace: Workspace, database: str | None, name: str, recipe: AverageRecipe, reason: str = ""
) -> Draft:
    """In place of any average of that name."""
    check_name(name, "process")
    into = choose_database(workspace.view(), database).name
    others = list_averages(workspace.require_writer(into), into)
    same = [node for node in others if node.record.name.casefold() == name.casefold()]
    key = only(same, name).key if same else derived_id("average", name.casefold())
    while not same and any(node.key == key for node in others):  # A renamed one keeps its key.
        key = derived_id(key)
    return _propose(workspace, into, key, name, recipe, reason or "Averaged like processes")


def refresh_average(
    workspace: Workspace, database: str | None, reference: str, reason: str = ""
) -> Draft:
    into = choose_database(workspace.view(), database).name
    found = find_all(workspace.require_writer(into), into, Process, reference)
    if not (found := [node for node in found if average_of(node.record)]):
        raise InvalidRequestError(
            f'"{reference}" is no average. `cradlegraph average list` has them.'
        )
    node = only(found, reference)
    stored = average_of(node.record)
    assert stored
    reason = reason or "Averaged its members again"
    return _propose(workspace, into, node.key, node.record.name, stored.recipe, reason)


def with_staleness(view: View, database: str | None) -> list[tuple[Node[Process], str | None]]:
    return [(node, why_stale(view, node)) for node in list_averages(view, database)]


def _propose(
    workspace: Workspace, database: str, key: str, name: str, recipe: AverageRecipe, reason: str
) -> Draft:
    def proposal(view: View) -> Proposal:
        average, members = _calculate(workspace, view, database, recipe)
        keys = [member.record.key for member in members]
        if key in keys:
            raise InvalidRequestError(f'"{name}" cannot be its own member. Choose another name.')
        fingerprint = derived_processes.fingerprint(view, database, keys, "")
        process = dataset_of(average, key, name, fingerprint)
        if isinstance(base := current_record(view, database, RecordKind.PROCESS, key), Process):
            if not average_of(base):
                raise InvalidRequestError(
                    f"{label_of(base)} has the key that this name gives. Choose another name."
                )
            process = keep_documentation(base, process)
        return Proposal(process, base, tuple(_background_references(view, database, members)))

    return propose(workspace, database, Prepared(workspace.read(proposal)), reason)


def _background_references(
    view: View, database: str, members: Sequence[Member]
) -> Iterator[CuratedRecord]:
    """The technologies and sources of members in a background, which it is to name too."""
    for kind in (RecordKind.TECHNOLOGY, RecordKind.SOURCE):
        found: dict[str, CuratedRecord] = {}
        for member in members:
            if (home := member.column.process.database) != database:
                keys = set(referenced_keys(member.record)[kind]) - found.keys()
                found |= {
                    k: own
                    for k, (_, own) in curated.published_records(view, home, kind, keys).items()
                }
        had = curated.published_records(view, database, kind, found)
        yield from (record for key, record in found.items() if key not in had)


def _calculate(
    workspace: Workspace, view: View, database: str, recipe: AverageRecipe
) -> tuple[Averaged, list[Member]]:
    settings.MAX_PAGE_SIZE.check(len(recipe.members), f"An average of {len(recipe.members):,}")
    solved = database_model(workspace, view, database, recipe.allocation, with_backgrounds=True)
    directory = directory_of(solved)
    columns = choose_members(directory, recipe)
    uids = [column.process.uid for column in columns]
    records = dict(whole_processes(view, database, uids))
    processes = StoredLibrary(view, database).processes(uids)
    members = plan_members(solved, columns, records, processes, recipe.allocation)
    average = averaged(solved, members, recipe)
    check_linkable(directory, database, view.backgrounds(database), columns, average.providers)
    return average, members
