"""How modelling looks up stored processes."""

from collections.abc import Container, Mapping, Sequence
from typing import Protocol

from cradlegraph.graph_model.records.nomenclatures import Stage
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from ..columns import Directory
from ..matrices.solved import SolvedModel


class Library(Protocol):
    """Reads what a model does not hold."""

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        """Returns the processes with their exchanges and links."""

    def record(self, uid: str) -> Process:
        """Returns a process with its documentation."""

    def stages(self, uids: Sequence[str]) -> Mapping[str, Sequence[Stage]]:
        """Returns the life-cycle stages of those that document any."""

    def whole(self, uids: Sequence[str]) -> Mapping[str, Process]:
        """Returns the processes with their exchanges and all documentation."""

    def with_backgrounds(self, database: str) -> Sequence[str]:
        """Returns a database and all that it draws on, nearest first."""

    def detached(self, uids: Sequence[str]) -> Container[str]:
        """Returns the roll-ups and averages whose database has since given up a background."""


class LibraryWrapper:
    """Reads from another library, so that a subclass can answer some things differently."""

    def __init__(self, library: Library) -> None:
        self._library = library

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        return self._library.processes(uids)

    def record(self, uid: str) -> Process:
        return self._library.record(uid)

    def stages(self, uids: Sequence[str]) -> Mapping[str, Sequence[Stage]]:
        return self._library.stages(uids)

    def whole(self, uids: Sequence[str]) -> Mapping[str, Process]:
        return self._library.whole(uids)

    def with_backgrounds(self, database: str) -> Sequence[str]:
        return self._library.with_backgrounds(database)

    def detached(self, uids: Sequence[str]) -> Container[str]:
        return self._library.detached(uids)


def directory_of(base: SolvedModel, databases: Sequence[str] = ()) -> Directory:
    """Returns the directory of all stored processes, or of those in some databases."""
    names = () if list(databases) == list(base.model.parameters) else tuple(databases)
    return base.memoize((Directory, names), lambda: base.model.directory(names))
