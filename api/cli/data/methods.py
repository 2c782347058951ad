"""Commands for how impact methods meet flows."""

from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.graph_model.wording import counted
from ..core import call, options
from ..core.commands import Commands
from ..core.moves import show_moves
from ..core.terminal import show_answer, show_json, show_table

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.methods import Coverage

app = Commands()


@app.command()
def coverage(
    database: options.Database = None,
    method: Annotated[str | None, typer.Option(help="List every flow for this method.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every match.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show which flows each method covers, and how they were matched."""
    from cradlegraph.api.services.calculation.methods import method_coverage, write_coverage

    coverages = call.read_database(method_coverage, database, method)
    if csv:
        write_coverage(csv, coverages)
    if as_json:
        show_json({"total": len(coverages), "methods": coverages})
        return
    if method:
        rows = [
            (f.rule or "-", f.name, f.compartment, f.unit, f.matched, ", ".join(f.remarks))
            for f in coverages[0].flows
        ]
        header = ("Matched by", "Flow", "Compartment", "Unit", "Factor for", "Remarks")
        show_table("Flows", header, rows)
    show_coverage(coverages)


def show_coverage(coverages: "list[Coverage]") -> None:
    header = ("Method", "Covered", "Of", "By id", "By name", "By CAS", "By mapping")
    row = attrgetter("method", "covered", "total", "by_id", "by_name", "by_cas", "by_mapping")
    show_table("Elementary flows that have a factor", header, [row(item) for item in coverages])


@app.command("map")
def map_(
    table: Annotated[Path | None, typer.Argument(metavar="FILE", help="The mapping table.")] = None,
    database: options.Database = None,
    clear: Annotated[bool, typer.Option("--clear", help="Remove all mappings.")] = False,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Overrule how flows meet factors. The table replaces any earlier one."""
    from cradlegraph.api.services.calculation.methods import map_flows

    if bool(table) == clear:
        raise typer.BadParameter("Give FILE or --clear.")
    report = call.run(map_flows, database, table, reason)
    show_answer(report, as_json, f"The database now has {counted(report.mappings, 'mapping')}.")
    if not as_json:
        show_moves(report.moves)
