"""What a command or a web server holds while it works: the graph, and systems that it has built."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import TYPE_CHECKING, TypeVar

from api.services.jobs import Job, Jobs
from api.services.kept import Kept
from graph_model.progress import SILENT, Progress
from graph_model.store.connection import connect
from graph_model.store.graph import Graph
from graph_model.store.view import ATTEMPTS, View, consistently, kept_changing

if TYPE_CHECKING:
    from api.services.searching import Index
    from compute.system import System

__all__ = ["ATTEMPTS", "View", "Workspace", "kept_changing", "open_workspace"]

T = TypeVar("T")


class Workspace:
    """A `resident` one is asked again, so it builds whole databases' systems and keeps them."""

    def __init__(
        self, graph: Graph, progress: Progress = SILENT, *, resident: bool = False
    ) -> None:
        self.graph, self.progress, self.resident = graph, progress, resident
        self.systems: Kept[System] = Kept(6)
        self.modelled: Kept[System] = Kept(12)
        self.indexes: Kept[Index] = Kept(40)
        self.stale: Kept[frozenset[str]] = Kept(20)
        self.jobs = Jobs()

    def reporting_to(self, progress: Progress) -> "Workspace":
        same = copy(self)
        same.progress = progress
        return same

    def start(self, work: Callable[["Workspace"], object]) -> Job:
        return self.jobs.start(lambda job: work(self.reporting_to(job)))

    def view(self) -> View:
        return View(self.graph)

    def read(self, reading: Callable[[View], T]) -> T:
        return consistently(self.graph, reading)


@contextmanager
def open_workspace(progress: Progress = SILENT, *, resident: bool = False) -> Iterator[Workspace]:
    with connect(progress) as graph:
        workspace = Workspace(graph, progress, resident=resident)
        try:
            yield workspace
        finally:
            workspace.jobs.cancel_all()
