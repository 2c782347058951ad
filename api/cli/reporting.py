"""The command that writes a study report."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli import options
from api.cli.terminal import show, warn, workspace
from graph_model.records.nomenclatures import AllocationMethod

app = typer.Typer()


@app.command()
def report(
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="The system's key or name.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The HTML file to write.")],
    database: options.Database = None,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    category: options.Category = None,
    method: options.Method = None,
    scenario: options.Scenario = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
) -> None:
    """Write a product system's study report, as one printable HTML file."""
    from api.services.analysis import MeasureChoice
    from api.services.demands import Demand
    from api.services.reporting.reports import find_report, write_report

    chosen = options.choices(choices, swaps, parameters)
    demand = Demand(allocation=allocation, scenario=scenario, choices=chosen)
    with workspace() as opened:
        made = find_report(opened, database, system, demand, MeasureChoice(category, method))
    write_report(made, out)
    warn(made.warnings)
    show(f'Wrote the report of "{made.name}" to {out}.')
