"""Reports the progress of long work to whoever waits for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]


class Progress:
    """Reports nothing. Each surface overrides it to show progress in its own way."""

    shows_interim = False

    def interim(self, outcome: object) -> None:
        """Reports what the work has found so far."""

    def note(self, text: str) -> None:
        pass

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        yield lambda steps: None


SILENT = Progress()
