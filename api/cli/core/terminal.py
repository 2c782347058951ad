"""Results go to standard output; progress and warnings go to standard error."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO, TypeVar

from cradlegraph.graph_model.progress import Advance, Progress
from cradlegraph.graph_model.records.record import spelt_out

if TYPE_CHECKING:
    from cradlegraph.api.services.core.workspace import Workspace

T = TypeVar("T")
# Imported text must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WIDEST_COLUMN = 70


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    printable = _CONTROL.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding)
    print(printable, file=stream, flush=True)


def show(text: str = "") -> None:
    _write(text, sys.stdout)


def say(text: str) -> None:
    _write(text, sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def show_json(value: object) -> None:
    print(json.dumps(spelt_out(value), indent=2), flush=True)


def show_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Plain columns, so that a long name is never cut and a pipe sees what a terminal sees."""
    if not rows:
        return
    numeric = [any(isinstance(c, int | float) for c in cells) for cells in zip(*rows, strict=True)]
    lines = [header, *([_cell(cell) for cell in row] for row in rows)]
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*lines, strict=True)]
    if title:
        show(f"\n{title}")
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        show("  " + "  ".join(c.rjust(w) if n else c.ljust(w) for c, w, n in cells).rstrip())


def show_list(
    key: str,
    items: Sequence[T],
    header: Sequence[str],
    row: Callable[[T], Sequence[object]],
    *,
    none: str,
    as_json: bool,
    total: int | None = None,
    offset: int = 0,
) -> None:
    """With a `total`, the items are the page that begins at `offset`."""
    total, end = len(items) if total is None else total, offset + len(items)
    if as_json:
        show_json({"total": total, key: items})
        return
    show_table("", header, [row(item) for item in items])
    if not total:
        show(none)
    elif len(items) < total:
        rest = f" --offset {end} lists the next." if items and end < total else ""
        say(f"Listed {len(items):,} of {total:,}.{rest}")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:z.6g}"
    return f"{value:,}" if isinstance(value, int) else " ".join(str(value).split())


class TerminalProgress(Progress):
    def note(self, text: str) -> None:
        say(text)

    @contextmanager
    def stage(self, title: str, total: int | None = None) -> Iterator[Advance]:
        if not sys.stderr.isatty():
            say(f"{title}...")
            yield lambda steps: None
            return
        from rich import console, progress

        with progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        ) as bar:
            task = bar.add_task(title, total=total)
            yield lambda steps: bar.advance(task, steps)


@contextmanager
def workspace(*, resident: bool = False) -> "Iterator[Workspace]":
    from cradlegraph.api.services.core.workspace import open_workspace

    with open_workspace(TerminalProgress(), resident=resident) as opened:
        yield opened
