"""Things that are slow to derive from the graph, kept for the requests that follow."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from cradlegraph.graph_model.store.revisions.view import View, concurrent_change_error

T = TypeVar("T")


class Kept(Generic[T]):
    """Keeps the most recently used. Those who ask while one is being built wait for it."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.built = 0
        self._values: OrderedDict[Hashable, tuple[str, T]] = OrderedDict()
        self._building: dict[Hashable, threading.Lock] = {}
        self._guard = threading.Lock()

    def latest(self, key: Hashable) -> T | None:
        kept = self._values.get(key)
        return kept[1] if kept else None

    def get(self, key: Hashable, version: str, view: View, build: Callable[[], T]) -> T:
        """`version` must name the revisions that `build` reads. One version of each is kept."""
        with self._guard:
            building = self._building.setdefault(key, threading.Lock())
        with building:
            try:
                kept = self._values.get(key)
                if not kept or kept[0] != version:
                    kept = version, build()
                    self.built += 1
                    if not view.is_current():  # A half-cleared revision must never be kept.
                        raise concurrent_change_error()
            except BaseException:
                with self._guard:  # Or each refused scenario would stay in memory, as a key.
                    if key not in self._values:
                        self._building.pop(key, None)
                raise
            with self._guard:
                self._values[key] = kept
                self._values.move_to_end(key)
                while len(self._values) > self._size:
                    self._building.pop(self._values.popitem(last=False)[0], None)
        return kept[1]
