"""Creating, listing, counting and deleting databases."""

from collections.abc import Sequence

from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.curation.moves import NAMED
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.store.moves import supplying_others
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.graph_model.store.revisions.view import DatabaseState
from cradlegraph.graph_model.wording import counted, listed
from ..calculation.moves import MoveFinder
from ..core import disk_cache
from ..core.lookup import check_name, choose_database
from ..core.workspace import View, Workspace
from ..linking.relink import choose_backgrounds


def create_database(workspace: Workspace, name: str, backgrounds: Sequence[str]) -> DatabaseState:
    """Makes an empty database, to enter records by hand."""
    check_name(name)
    reason = "The database was made"
    with workspace.writing(
        name, relinks=True, new_backgrounds=backgrounds, reason=reason
    ) as revision:
        if revision.published:
            raise ConflictError(f'There is a database "{name}" already. Choose another name.')
        choose_backgrounds(revision, workspace.view(), backgrounds)
        revision.publish()
    return workspace.view().databases[name]


class Contents(Record, frozen=True):
    """How much a database holds."""

    processes: int
    """The number of processes."""
    exchanges: int
    """The number of their inputs and outputs."""
    flows: int
    """The number of flows."""
    technologies: int
    """The number of technologies."""
    sources: int
    """The number of sources."""
    impact_categories: int
    """The number of impact categories."""


def list_databases(view: View) -> list[DatabaseState]:
    return list(view.databases.values())


def contents(view: View, database: str) -> Contents:
    counts = browsing.counts(view, database)
    labels = ("Process", "Exchange", "Flow", "Technology", "Source", "ImpactCategory")
    return Contents(*(counts.get(label, 0) for label in labels))


def delete_database(workspace: Workspace, name: str) -> None:
    state = choose_database(view := workspace.view(), name)
    view.require(state.name, Access.WRITE)
    workspace.require_administrator()
    with workspace.progress.stage("Deleting"), workspace.writing(name, relinks=True) as revision:
        view = workspace.view()
        direct = [d.database for d in revision.dependants if name in view.backgrounds(d.database)]
        if dependants := listed([f'"{other}"' for other in direct], 20):
            raise ConflictError(
                f'"{name}" was not deleted, because it is a background of {dependants}. '
                f"{_resting_on(view, name)}Relink or delete that first."
            )
        revision.withdraw()
    disk_cache.forget(state.database_id)


def _resting_on(view: View, name: str) -> str:
    """Names the results in other databases that would move without this one."""
    sentences = []
    finder = MoveFinder(view, name).change(supplying_others(view, name))
    for moves in (entry for entry in finder.moves() if entry.database != name):
        count = counted(moves.process_count, "process", "processes")
        first = listed([process.label for process in moves.processes], NAMED)
        among = ", among them" if moves.process_count > NAMED else ":"
        sentences.append(
            f'In "{moves.database}", the results of {count} rest on it{among} {first}. '
        )
    return "".join(sentences)
