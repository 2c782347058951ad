"""Commands that compare two releases of a database."""

from typing import TYPE_CHECKING, Annotated

import typer
from msgspec.structs import asdict

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import CategoryOptions
from cradlegraph.api.cli.core.terminal import show, show_json, show_table, workspace
from cradlegraph.api.cli.curation.history import show_changes
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.curation.releases import MovedScore, ReleaseDifference

app = Commands("Compare two releases of a database.")
Earlier = Annotated[str, typer.Argument(metavar="EARLIER", help="The earlier release's database.")]
Later = Annotated[str, typer.Argument(metavar="LATER", help="The later release's database.")]


def _show_rest(count: int, limit: int) -> None:
    if count > limit:
        show(f"  and {count - limit:,} more. --json lists them all.")


@app.command()
def changes(
    earlier: Earlier,
    later: Later,
    reference: Annotated[
        str | None, typer.Argument(metavar="RECORD", help="One to compare field by field.")
    ] = None,
    kind: options.Kind = RecordKind.PROCESS,
    limit: options.Shown = None,
    as_json: options.Json = False,
) -> None:
    """List what was added, removed and changed."""
    from cradlegraph.api.services.history.releases import compare_records, release_changes
    from cradlegraph.graph_model.records.curation.releases import ReleaseChange

    with workspace() as opened:
        if reference is not None:
            fields = opened.read(lambda v: release_changes(v, earlier, later, kind, reference))
            show_changes([*fields.changes], as_json=as_json)
            return
        found = opened.read(lambda view: compare_records(opened, view, earlier, later, kind))
    if as_json:
        show_json({"counts": found.counts, "differences": found.differences[:limit]})
        return
    limit = options.SHOWN if limit is None else limit
    counts = found.counts
    show(
        f"{counts.changed:,} changed, {counts.added:,} added, {counts.removed:,} removed, "
        f"{counts.unchanged:,} unchanged"
    )
    for change in ReleaseChange:
        chosen = found.chosen(change)
        header = ("Id", "Name", "Place", "Other amount", "Other flow", "Added", "Removed")
        width = 7 if (kind, change) == (RecordKind.PROCESS, ReleaseChange.CHANGED) else 3
        show_table(change.title(), header[:width], [_row(own)[:width] for own in chosen[:limit]])
        _show_rest(len(chosen), limit)


def _row(own: "ReleaseDifference") -> tuple[object, ...]:
    counts = (own.amounts_changed, own.flows_replaced, own.exchanges_added, own.exchanges_removed)
    return own.record.id, own.record.name, own.record.place, *counts


@app.command()
def scores(
    earlier: Earlier,
    later: Later,
    measured: CategoryOptions,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    limit: options.Shown = None,
    as_json: options.Json = False,
) -> None:
    """List the scores that moved, the greatest relative change first."""
    from cradlegraph.api.services.history.releases import moved_scores

    asked = (earlier, later, measured.category, measured.method, allocation)
    with workspace() as opened:
        found = opened.read(lambda view: moved_scores(opened, view, *asked))
    if as_json:
        totals = {"total_moved": len(found.moved), "total_uncompared": len(found.uncompared)}
        listed = {"moved": found.moved[:limit], "uncompared": found.uncompared[:limit]}
        show_json(asdict(found) | totals | listed)
        return
    limit = options.SHOWN if limit is None else limit
    of = found.indicator
    show(
        f"{of.category} ({of.method}), in {of.unit}: {len(found.moved):,} moved, "
        f"{found.unmoved:,} the same, {len(found.uncompared):,} not compared"
    )
    header = ("Process", "Product", "Per", "Earlier", "Later", "Change", "Cut-offs", "")
    show_table("Moved", header, [_moved(own) for own in found.moved[:limit]])
    _show_rest(len(found.moved), limit)
    rows = [(own.process.name, own.product, own.reason) for own in found.uncompared[:limit]]
    show_table("Not compared", ("Process", "Product", "Why"), rows)
    _show_rest(len(found.uncompared), limit)


def _moved(own: "MovedScore") -> tuple[object, ...]:
    was, now = own.earlier, own.later
    sides = [name for name, side in (("earlier", was), ("later", now)) if side.is_incomplete]
    product = own.product + f" (was {own.former_name})" * bool(own.former_name)
    return (
        *(now.process.name, product, own.unit, was.score, now.score),
        "from 0" if own.change is None else f"{own.change * 100:+,.4g}%",
        f"{was.gaps.cut_offs:,} to {now.gaps.cut_offs:,}",
        f"Incomplete: {' and '.join(sides)}" if sides else "",
    )
