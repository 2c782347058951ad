"""Prints what a write moves."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from cradlegraph.graph_model.wording import counted
from .terminal import show

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.curation.moves import Moves


def show_moves(listed: "Iterable[Moves]", *, is_preview: bool = False, but: str = "") -> None:
    """Prints them, without the links of the database `but`, which the caller lists in full."""
    changed, moved = ("would change", "would move") if is_preview else ("changed", "moved")
    for moves in listed:
        if moves.link_count and moves.database != but:
            show(f'In "{moves.database}", {counted(moves.link_count, "link")} {changed}:')
            _show_first([link.description for link in moves.links], moves.link_count)
        if moves.process_count:
            processes = counted(moves.process_count, "process", "processes")
            show(f'In "{moves.database}", the results of {processes} {moved}:')
            _show_first([process.label for process in moves.processes], moves.process_count)


def _show_first(lines: list[str], count: int) -> None:
    for line in lines:
        show(f"  {line}")
    if count > len(lines):
        show(f"  and {count - len(lines):,} more")
