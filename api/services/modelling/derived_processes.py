"""Naming and storing the product systems and roll-ups that no file brings."""

from collections.abc import Callable, Iterator
from itertools import chain, count

from cradlegraph.api.services.core.lookup import Node, find_one
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.graph_model.errors import AmbiguousError
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.history.log import current_spans
from cradlegraph.graph_model.store.read import browsing
from cradlegraph.loaders.common.reading import Dataset


def find_derived(view: View, database: str) -> list[Process]:
    nodes = browsing.nodes(
        view, database, Process, derived_processes.derived_processes(view, database)
    )
    return [node.record for node in nodes]


def unused_name(view: View, database: str, name: str) -> str:
    """Many processes share a name, and what is made from one must not replace another's."""
    taken = {process.name.casefold() for process in find_derived(view, database)}
    numbered = (f"{name} ({number})" for number in count(2))
    return next(own for own in chain([name], numbered) if own.casefold() not in taken)


def key_for(
    view: View, database: str, name: str, kind: str, is_of_kind: Callable[[Process], object]
) -> str:
    """The key of what is saved under that name, or else one that replaces nothing else."""
    folded = name.casefold()
    same = [
        p.key for p in find_derived(view, database) if is_of_kind(p) and p.name.casefold() == folded
    ]
    if len(same) > 1:
        raise AmbiguousError(
            f'"{name}" names more than one {kind}: {", ".join(sorted(same))}. '
            "Choose another name, or first rename or delete all but one."
        )
    if same:
        return same[0]
    # One that is renamed keeps its key, through an export and import too.
    key = derived_id(kind, folded)
    while any(
        held.name.casefold() != folded
        for held in current_spans(view, database, RecordKind.PROCESS, [key])
    ):
        key = derived_id(key)
    return key


def store_derived(
    workspace: Workspace,
    database: str,
    make: Callable[[View], Process],
    reason: str,
    *,
    relink: bool = True,
) -> Node[Process]:
    made: list[Process] = []

    def readings() -> Iterator[Dataset]:
        # Runs once the import holds the lock, so that all is still as it was read.
        made.append(workspace.read(make))
        yield Dataset("", made[0])

    import_readings(workspace, readings(), "the request", database, relink=relink, reason=reason)
    return workspace.read(lambda view: find_one(view, database, Process, made[0].key))
