"""The command that writes a study report."""

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import CategoryOptions, ModelOptions
from cradlegraph.api.cli.core.terminal import show, show_json, warn, workspace

app = Commands()


@app.command()
def report(
    system: options.System,
    out: options.Out,
    *,
    database: options.Database = None,
    measured: CategoryOptions,
    model: ModelOptions,
    as_json: options.Json = False,
) -> None:
    """Write a product system's study report, as one printable HTML file."""
    from cradlegraph.api.services.reporting.reports import find_report, write_report

    demand = model.demand()
    with workspace() as opened:
        made = find_report(opened, database, system, demand, measured.choice())
    write_report(made, out)
    warn(made.warnings)
    if as_json:
        show_json({"name": made.name, "file": out, "warnings": made.warnings})
    else:
        show(f'Wrote the report of "{made.name}" to {out}.')
