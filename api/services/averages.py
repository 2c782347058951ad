"""Previewing an average, proposing it, and making it again."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from cradlegraph.api.services.calculation.models import StoredLibrary, database_model
from cradlegraph.api.services.core.databases import check_name, choose_database
from cradlegraph.api.services.core.lookup import Node, find_all, only
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.curation.entries import current
from cradlegraph.api.services.curation.proposals import Prepared
from cradlegraph.api.services.curation.saving import propose
from cradlegraph.api.services.modelling.roll_ups import why_stale
from cradlegraph.compute.averages.average import Averaged, averaged, choose_members
from cradlegraph.compute.averages.exchanges import AveragedFlow
from cradlegraph.compute.averages.members import Member
from cradlegraph.compute.columns import Column, Directory
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.compute.planning.planner import Planner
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
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Period, Record, derived_id, fill_gaps
from cradlegraph.graph_model.records.study.average import Average, AverageRecipe
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.read import records as curated
from cradlegraph.graph_model.store.read.records import whole_processes


class WeightedMember(Record, frozen=True):
    """A member of an average, as it was found."""

    process: ProcessReference
    """The process."""
    product: str
    """The name of its product."""
    share: float
    """Its weight, as a share of all."""
    time: Period
    """When its data is valid."""


class AveragePreview(Record, frozen=True):
    """An average as it would be made from its members now."""

    product: str
    """The name of its product."""
    amount: float
    """Its reference amount."""
    unit: str
    """That amount's unit."""
    location: str
    """Where it is valid."""
    time: Period
    """When it is valid."""
    members: tuple[WeightedMember, ...]
    """Its members, in the order of each flow's values."""
    flows: tuple[AveragedFlow, ...]
    """Its inputs, then its outputs."""
    warnings: tuple[str, ...]
    """How unreported flows count, and what is unlike or doubtful about the members."""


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
    made, members = _averaged(workspace, view, choose_database(view, database).name, recipe)
    process, reference = made.process, made.process.exchanges[0]
    weighted = tuple(
        WeightedMember(
            ProcessReference.to(own.column.process),
            own.column.flow.name,
            share,
            own.record.description.time,
        )
        for own, share in zip(members, made.average.shares, strict=True)
    )
    about = (process.location, process.description.time, weighted, made.flows, made.warnings)
    return AveragePreview(reference.flow.name, recipe.amount, reference.unit, *about)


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
        made, members = _averaged(workspace, view, database, recipe)
        keys = [member.record.key for member in members]
        if key in keys:
            raise InvalidRequestError(f'"{name}" cannot be its own member. Choose another name.')
        average = replace(
            made.average, fingerprint=derived_processes.fingerprint(view, database, keys, "")
        )
        about = made.process.description
        assert about.technology.contents
        stored = replace(about.technology.contents, average=average)
        about = replace(about, technology=replace(about.technology, contents=stored))
        process = replace(made.process, key=key, id=key, name=name, description=about)
        if isinstance(base := current(view, database, RecordKind.PROCESS, key), Process):
            if not average_of(base):
                raise InvalidRequestError(
                    f"{label_of(base)} has the key that this name gives. Choose another name."
                )
            process = _in_place_of(base, process)
        return Proposal(process, base, tuple(_borrowed(view, database, members)))

    return propose(workspace, database, Prepared(workspace.read(proposal)), reason)


def _in_place_of(base: Process, made: Process) -> Process:
    """What people have written about it stays, and what follows from its members is new."""
    old, new, modelling = base.description, made.description, made.modelling
    about = replace(
        fill_gaps(new, old),
        comment=old.comment or new.comment,
        technology=fill_gaps(new.technology, old.technology),
        geography=fill_gaps(new.geography, old.geography),
    )
    return replace(
        made,
        id=base.id,
        description=about,
        modelling=replace(
            fill_gaps(modelling, base.modelling),
            completeness=modelling.completeness,
            allocated_co_products=modelling.allocated_co_products,
            allocation_explanation=modelling.allocation_explanation,
        ),
        administration=base.administration,
    )


def _borrowed(view: View, database: str, members: Sequence[Member]) -> Iterator[CuratedRecord]:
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


def _averaged(
    workspace: Workspace, view: View, database: str, recipe: AverageRecipe
) -> tuple[Averaged, list[Member]]:
    settings.MAX_PAGE_SIZE.check(len(recipe.members), f"An average of {len(recipe.members):,}")
    solved = database_model(workspace, view, database, recipe.allocation, with_backgrounds=True)
    directory, model = directory_of(solved), solved.model
    columns = choose_members(directory, recipe)
    uids = [column.process.uid for column in columns]
    records = dict(whole_processes(view, database, uids))
    planner = Planner(model.flows, Globals(model.parameters), directory)
    plans = {
        own.uid: planner.plan(own, own.products(), AllocationChoice(recipe.allocation))[0]
        for own in StoredLibrary(view, database).processes(uids)
    }
    members = [Member(records[u], own, plans[u]) for u, own in zip(uids, columns, strict=True)]
    made = averaged(solved, members, recipe)
    _check_reach(view, database, directory, columns, made.providers)
    return made, members


def _check_reach(
    view: View, database: str, directory: Directory, members: list[Column], providers: list[Column]
) -> None:
    """It names both by key, and must get the very ones."""
    for own in (column.process for column in providers):
        if own.database not in (database, *view.backgrounds(database)):
            raise InvalidRequestError(
                f'A member is supplied by {own.label} in "{own.database}". Make that a background '
                f'of "{database}" too, so that the average can link to it.'
            )
    for own in (column.process for column in (*members, *providers)):
        nearest = directory.with_key(own.key, database)
        if nearest and nearest.uid != own.uid:
            raise InvalidRequestError(
                f'{own.label} of "{own.database}" is a member or supplies one, but '
                f'"{nearest.database}" has a process with the same key, which the average would '
                "get in its place. Leave that member out, or make the average in another database."
            )
