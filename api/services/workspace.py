"""What a command or a web server holds while it works: the graph, and systems that it has built."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from graph_model.progress import SILENT, Progress
from graph_model.store.connection import connect
from graph_model.store.graph import Graph
from graph_model.store.view import ATTEMPTS, View, consistently, kept_changing

if TYPE_CHECKING:
    from compute.system import System

__all__ = ["ATTEMPTS", "View", "Workspace", "kept_changing", "open_workspace"]

T = TypeVar("T")
_SYSTEMS_KEPT = 6


class Workspace:
    """A `resident` one is asked again, so it builds whole databases' systems and keeps them."""

    def __init__(
        self, graph: Graph, progress: Progress = SILENT, *, resident: bool = False
    ) -> None:
        self.graph, self.progress, self.resident = graph, progress, resident
        self._systems: OrderedDict[Hashable, System] = OrderedDict()
        self._building: dict[Hashable, threading.Lock] = {}
        self._guard = threading.Lock()

    def view(self) -> View:
        return View(self.graph)

    def read(self, reading: Callable[[View], T]) -> T:
        return consistently(self.graph, reading)

    def kept_system(self, key: Hashable, build: "Callable[[], System]") -> "System":
        with self._guard:
            building = self._building.setdefault(key, threading.Lock())
        with building:
            system = self._systems.get(key) or build()
            with self._guard:
                self._systems[key] = system
                self._systems.move_to_end(key)
                while len(self._systems) > _SYSTEMS_KEPT:
                    self._building.pop(self._systems.popitem(last=False)[0], None)
        return system


@contextmanager
def open_workspace(progress: Progress = SILENT, *, resident: bool = False) -> Iterator[Workspace]:
    with connect(progress) as graph:
        yield Workspace(graph, progress, resident=resident)
