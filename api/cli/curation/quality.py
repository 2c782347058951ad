"""Commands that say how far data can be trusted, and what is due for review."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import DemandOptions, MeasureOptions
from cradlegraph.api.cli.core.terminal import (
    show,
    show_json,
    show_list,
    show_table,
    warn,
    workspace,
)

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.chain_quality import ChainQuality

app = Commands()
Day = Annotated[
    datetime | None,
    typer.Option("--on", formats=["%Y-%m-%d"], metavar="DATE", help="Default: today."),
]


@app.command()
def quality(
    process: options.Process,
    database: options.Database = None,
    day: Day = None,
    as_json: options.Json = False,
) -> None:
    """Show a process's quality level, and why it falls short."""
    from cradlegraph.api.services.core.lookup import reference_to
    from cradlegraph.api.services.quality.levels import find_quality, level_name

    with workspace() as opened:
        node, found = opened.read(lambda v: find_quality(v, database, process, day and day.date()))
    if as_json:
        show_json({"process": reference_to(node), "quality": found})
        return
    show(f"{node.record.name}: {level_name(found.level).lower()} on {found.assessed_on}.")
    if found.once_reviewed > found.level:
        show(f"A full review by a certified validator would give it level {found.once_reviewed}.")
    for grade in found.grades:
        show(
            f"\n{grade.criterion.replace('_', ' ').capitalize()}: {level_name(grade.level).lower()}"
        )
        show(f"  {grade.measured}")
        if grade.shortfall:
            show(f"  {grade.shortfall}" + (f" ({grade.field})" if grade.field else ""))


@app.command()
def pedigree(
    process: options.Process,
    *,
    database: options.Database = None,
    measured: MeasureOptions,
    asked: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show the pedigree and the quality levels behind a footprint, weighted by contribution."""
    from cradlegraph.api.services.calculation.analysis import Analysis, analyse
    from cradlegraph.api.services.calculation.chain_quality import quality_of_chain
    from cradlegraph.api.services.core.workspace import View

    demand = asked.demand()

    def reading(view: View) -> "tuple[Analysis, ChainQuality]":
        done = analyse(opened, view, database, process, demand, measured.choice())
        return done, quality_of_chain(opened, view, done)

    with workspace() as opened:
        done, found = opened.read(reading)
    measure, total = done.measure, done.total
    warnings = done.warnings()
    if as_json:
        show_json({"measure": measure, "total": total, "quality": found, "warnings": warnings})
    else:
        show(f"{measure.name}: {total:.4g} {measure.unit} ({found.gross:.4g} by size).")
        _show_chain(found)
    warn(warnings)


def _show_chain(found: "ChainQuality") -> None:
    from cradlegraph.api.services.quality.levels import level_name, percent

    if not found.gross:
        show("Nothing contributes in this measure. Choose another.")
        return
    show(f"There is no pedigree for {percent(found.without_pedigree)} of it.")
    if found.unexamined:
        show(f"The smallest contributors, {percent(found.unexamined)}, were not examined.")
    for own in found.pedigrees:
        grades = max(len(indicator.shares) for indicator in own.indicators)
        show_table(
            f"{own.system or 'An unnamed system'}, by {own.scope}, scores {percent(own.share)}",
            ("Indicator", "Mean", *map(str, range(1, grades + 1)), "Unscored"),
            [
                (
                    row.name,
                    row.mean and round(row.mean, 2),
                    *map(percent, row.shares),
                    *[""] * (grades - len(row.shares)),
                    percent(row.unscored),
                )
                for row in own.indicators
            ],
        )
    show_table("By level", ("Level", "Share"), [(s.name, percent(s.share)) for s in found.levels])
    show_table(
        "Largest contributors",
        ("Share", "No pedigree", "Level", "Process"),
        [
            (percent(c.share), percent(c.without_pedigree), level_name(c.level), c.process.name)
            for c in found.contributors
        ],
    )


@app.command()
def due(
    database: options.Database = None,
    within: Annotated[
        int, typer.Option(min=0, metavar="DAYS", help="Also those that fall due this soon.")
    ] = 0,
    day: Day = None,
    limit: options.Limit = 100,
    offset: options.Offset = 0,
    as_json: options.Json = False,
) -> None:
    """List the processes that are due for review, the most overdue first."""
    from cradlegraph.api.services.quality.due import due_processes

    with workspace() as opened:
        found = opened.read(
            lambda v: due_processes(opened, v, database, within, day and day.date())
        )
    show_list(
        "processes",
        found[offset : offset + limit],
        ("Due", "Id", "Name", "Reason"),
        lambda own: (own.due, own.process.id, own.process.name, own.reasons[0]),
        none="Nothing is due for review.",
        as_json=as_json,
        total=len(found),
        offset=offset,
    )
