"""The command that writes a study report."""

from api.cli import options
from api.cli.commands import Commands
from api.cli.groups import CategoryOptions, ModelOptions
from api.cli.terminal import show, show_json, warn, workspace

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
    from api.services.reporting.reports import find_report, write_report

    demand = model.demand()
    with workspace() as opened:
        made = find_report(opened, database, system, demand, measured.choice())
    write_report(made, out)
    warn(made.warnings)
    if as_json:
        show_json({"name": made.name, "file": out, "warnings": made.warnings})
    else:
        show(f'Wrote the report of "{made.name}" to {out}.')
