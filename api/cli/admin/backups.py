"""Commands that back everything up and restore it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import TerminalProgress, say, show, show_json, workspace
from cradlegraph.graph_model.wording import counted, listed

if TYPE_CHECKING:
    from cradlegraph.api.services.admin.backups import BackupSummary, Holdings

app = Commands()
File = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.")]


@app.command()
def backup(
    file: File,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that file.")] = False,
    as_json: options.Json = False,
) -> None:
    """Write every database, result, scenario and account to one portable file."""
    from cradlegraph.api.services.admin.backups import write_backup

    with workspace() as opened:
        written = write_backup(opened, file, overwrite=overwrite)
    _report(f"Wrote {file}", written, as_json)


@app.command()
def restore(
    file: File,
    check: Annotated[bool, typer.Option("--check", help="Only verify the file.")] = False,
    yes: options.Yes = False,
    as_json: options.Json = False,
) -> None:
    """Replace everything with what a backup holds."""
    from cradlegraph.api.services.admin.backups import (
        at_stake,
        open_backup,
        restore_backup,
        summary,
    )

    with open_backup(file, TerminalProgress()) as checked:
        found = summary(checked)
        if not check:
            with workspace() as opened:
                present = at_stake(opened)
                if present.accounts and not found.accounts:
                    say("Warning: With no accounts, a server on loopback will need no sign-in.")
                if present.nodes and not yes:
                    _confirm(present, found)
                    yes = True
                restore_backup(opened, checked, replace=yes)
    _report(f"{file} is whole" if check else f"Restored {file}", found, as_json)


def _confirm(present: "Holdings", found: "BackupSummary") -> None:
    say(f"The graph holds {_contents(present.databases, present.accounts)}.")
    say(f"The backup of {found.created_at} holds {_contents(found.databases, found.accounts)}.")
    say("Whatever the backup lacks will be lost. --yes skips this question.")
    typer.confirm("Replace everything with the backup?", abort=True, err=True)


def _contents(databases: Sequence[str], accounts: int) -> str:
    names = listed([f'"{name}"' for name in databases], 20)
    return (
        f"{counted(len(databases), 'database')}{f' ({names})' if names else ''} "
        f"and {counted(accounts, 'account')}"
    )


def _report(heading: str, found: "BackupSummary", as_json: bool) -> None:
    if as_json:
        show_json(found)
        return
    show(f"{heading}: {_contents(found.databases, found.accounts)}, as of {found.created_at}.")
    show(f"  {counted(found.nodes, 'node')}, {counted(found.relationships, 'relationship')}")
