"""Links between databases: choosing backgrounds, and following them to a new release."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.compute.linking.changes import compare_links
from cradlegraph.compute.linking.report import Linking, link_database
from cradlegraph.graph_model.errors import ForbiddenError, InvalidRequestError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.access import Visibility
from cradlegraph.graph_model.records.curation.moves import LinkChange, Moves
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.projections.subgraph import Subgraph
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.overrides import Pin
from cradlegraph.graph_model.store.derived_processes import derived_processes, write_contents
from cradlegraph.graph_model.store.overrides import overrides, set_backgrounds
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.write.links import write_links
from ..calculation.moves import staged_moves, visible_moves
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace


class RelinkReport(Record, frozen=True):
    """What linking a database again did."""

    database: str
    """The database's name."""
    backgrounds: tuple[str, ...]
    """The databases that it links into, in order."""
    linked: int
    """How many exchanges have a provider."""
    ambiguous: int
    """How many of those were picked from a tie."""
    cut_off: int
    """How many have none."""
    followed: int
    """How many went to the same provider in a new release."""
    changes: tuple[LinkChange, ...]
    """The others whose provider changed."""
    problems: tuple[Problem, ...]
    """What no longer matches."""
    moves: tuple[Moves, ...] = ()
    """The links that changed and the results that moved, in every database that you may see."""


@dataclass(frozen=True)
class StagedLinks:
    subgraph: Subgraph
    linking: Linking
    backgrounds: tuple[str, ...]


def relink_database(
    workspace: Workspace,
    database: str | None,
    backgrounds: Sequence[str] | None = None,
    *,
    dry_run: bool = False,
    reason: str = "",
) -> RelinkReport:
    """Chooses every provider afresh, in these backgrounds or in those that it has."""
    name = choose_database(workspace.view(), database).name
    reason = reason.strip() or ("Linked again" if backgrounds is None else "Chose its backgrounds")
    with workspace.writing(
        name, relinks=True, new_backgrounds=backgrounds or (), reason=reason
    ) as revision:
        choose_database(workspace.view(), name)
        if backgrounds is not None:
            choose_backgrounds(revision, workspace.view(), backgrounds)
        report = stage_relinking(workspace, revision, afresh=True)
        if not dry_run:
            revision.publish()
    return report


def stage_relinking(
    workspace: Workspace,
    revision: Revision,
    pins: Mapping[str, Sequence[Pin]] | None = None,
    *,
    afresh: bool = False,
) -> RelinkReport:
    """Stages the new links of a database and of its dependants, and reports what they move.

    `pins` has the staged pins, by database.
    """
    its_pins = (pins or {}).get(revision.database)
    staged = stage_links(revision, workspace.progress, pins=its_pins, afresh=afresh)
    report = link_report(revision, staged)
    relink_dependants(revision, workspace.progress, pins)
    return replace(report, moves=visible_moves(workspace.view(), staged_moves(revision)))


def choose_backgrounds(revision: Revision, view: View, names: Sequence[str]) -> None:
    names = list(dict.fromkeys(names))
    for name in names:
        if revision.database in view.with_backgrounds(choose_database(view, name).name):
            raise InvalidRequestError(
                f'"{name}" cannot be a background of "{revision.database}", because it is that '
                "database or links into it. Put processes that supply each other in one database."
            )
    _check_dropped(view, revision.database, names)
    if tuple(names) != view.backgrounds(revision.database):
        revision.backgrounds = tuple(names)
        set_backgrounds(revision, names)


def _check_dropped(view: View, database: str, names: list[str]) -> None:
    """Refuses to drop a closed background whose numbers a system or a roll-up may hold.

    Only the link to that background keeps others from seeing them.
    """
    if view.viewer.is_administrator or not view.exists(database):
        return
    remaining = {other for name in names for other in view.with_backgrounds(name)}
    dropped = (
        view.databases[name]
        for name in view.with_backgrounds(database)[1:]
        if name not in remaining
    )
    closed = [state.name for state in dropped if state.visibility is not Visibility.PUBLIC]
    if not closed:
        return
    whole = View(view.graph)  # What links into it may be closed to this viewer.
    if any(derived_processes(whole, name) for name in (database, *whole.dependants(database))):
        raise ForbiddenError(
            f'"{database}", or a database that links into it, has product systems or roll-ups that '
            f'may hold numbers of "{closed[0]}". Delete them, or ask an administrator to change '
            "the background."
        )


def stage_links(
    revision: Revision,
    progress: Progress,
    files: dict[str, str] | None = None,
    pins: Sequence[Pin] | None = None,
    view: View | None = None,
    *,
    afresh: bool = False,
) -> StagedLinks:
    """Stages the links that differ. Only with `afresh` does a better provider take one over."""
    view, name = view or revision.view(), revision.database
    with progress.stage("Finding providers"):
        subgraph = extraction.with_former(view, name, extraction.technosphere(view, name))
        pins = overrides(view, name).pins if pins is None else pins
        linking = link_database(
            subgraph, [name, *view.backgrounds(name)], pins, files, afresh=afresh
        )
    write_links(revision, linking.links, progress)
    write_contents(revision, view)
    return StagedLinks(subgraph, linking, view.backgrounds(name))


def relink_dependants(
    revision: Revision, progress: Progress, pins: Mapping[str, Sequence[Pin]] | None = None
) -> list[RelinkReport]:
    """Stages the new links of the databases that link into this one, to be published with it."""
    if not revision.changed:
        return []
    view, reports = revision.view(), []
    for dependant in revision.dependants:
        if revision.database in view.backgrounds(dependant.database):
            staged = stage_links(
                dependant, progress, pins=(pins or {}).get(dependant.database), view=view
            )
            reports.append(link_report(dependant, staged))
        else:  # It has no providers here, but may have members.
            write_contents(dependant, view)
    return reports


def link_report(revision: Revision, staged: StagedLinks) -> RelinkReport:
    flows, linking = staged.subgraph.flows, staged.linking
    uids = {link.provider for p, links in linking.links for link in {*p.links} ^ {*links}}
    providers = extraction.references(revision.view(), revision.database, list(uids))
    changes = [
        change
        for process, links in linking.links
        for change in compare_links(process, flows, process.links, links, providers, providers)
    ]
    return RelinkReport(
        revision.database,
        staged.backgrounds,
        linking.linked,
        linking.ambiguous,
        linking.cut_off,
        followed=sum(change.follows_release for change in changes),
        changes=tuple(change for change in changes if not change.follows_release),
        problems=tuple(linking.problems),
    )
