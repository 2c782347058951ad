"""How modelling looks up stored processes."""

from collections.abc import Mapping, Sequence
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


def directory_of(base: SolvedModel) -> Directory:
    return base.memoize(Directory, base.model.directory)
