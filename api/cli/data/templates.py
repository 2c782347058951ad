"""The command that writes the spreadsheet template."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import show

app = Commands()


@app.command()
def template(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new .xlsx or .csv file.")],
) -> None:
    """Write a spreadsheet for your own processes, with a worked example."""
    from cradlegraph.api.services.importing.templates import write_template

    write_template(file)
    show(f"Wrote {file}. Fill it in, then: cradlegraph import {shlex.quote(str(file))} --db NAME")
