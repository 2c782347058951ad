"""Commands for how impact methods meet flows."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import show, show_json, show_table, workspace
from cradlegraph.graph_model.wording import counted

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
    from cradlegraph.api.services.core.databases import choose_database

    with workspace() as opened:
        found = opened.read(lambda v: method_coverage(v, choose_database(v, database).name, method))
    if csv:
        write_coverage(csv, found)
    if as_json:
        show_json({"total": len(found), "methods": found})
        return
    if method:
        show_table(
            "Flows",
            ("Matched by", "Flow", "Compartment", "Unit", "Factor for", "Remarks"),
            [
                (f.rule or "-", f.name, f.compartment, f.unit, f.matched, ", ".join(f.remarks))
                for f in found[0].flows
            ],
        )
    show_coverage(found)


def show_coverage(found: "list[Coverage]") -> None:
    show_table(
        "Elementary flows that have a factor",
        ("Method", "Covered", "Of", "By id", "By name", "By CAS", "By mapping"),
        [(c.method, c.covered, c.total, c.by_id, c.by_name, c.by_cas, c.by_mapping) for c in found],
    )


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
    with workspace() as opened:
        count = map_flows(opened, database, table, reason)
    if as_json:
        show_json({"mappings": count})
    else:
        show(f"The database now has {counted(count, 'mapping')}.")
