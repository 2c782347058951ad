"""Commands that back everything up and restore it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.graph_model.wording import counted, listed
from ..core import call, options
from ..core.call import workspace
from ..core.commands import Commands
from ..core.terminal import TerminalProgress, say, show_answer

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

    _report(f"Wrote {file}", call.run(write_backup, file, overwrite=overwrite), as_json)


@app.command()
def restore(
    file: File,
    check: Annotated[bool, typer.Option("--check", help="Only verify the file.")] = False,
    yes: options.Yes = False,
    as_json: options.Json = False,
) -> None:
    """Replace everything with what a backup holds."""
    from cradlegraph.api.services.admin import backups

    with backups.open_backup(file, TerminalProgress()) as checked:
        summary = backups.summary(checked)
        if not check:
            with workspace() as opened:
                present = backups.current_holdings(opened)
                if present.accounts and not summary.accounts:
                    say("Warning: With no accounts, a server on loopback will need no sign-in.")
                if present.nodes and not yes:
                    _confirm(present, summary)
                    yes = True
                backups.restore_backup(opened, checked, replace=yes)
    _report(f"{file} is whole" if check else f"Restored {file}", summary, as_json)


def _confirm(present: "Holdings", summary: "BackupSummary") -> None:
    say(f"The graph holds {_contents(present.databases, present.accounts)}.")
    contents = _contents(summary.databases, summary.accounts)
    say(f"The backup of {summary.created_at} holds {contents}.")
    say("Whatever the backup lacks will be lost. --yes skips this question.")
    typer.confirm("Replace everything with the backup?", abort=True, err=True)


def _contents(databases: Sequence[str], accounts: int) -> str:
    names = listed([f'"{name}"' for name in databases], 20)
    return (
        f"{counted(len(databases), 'database')}{f' ({names})' if names else ''} "
        f"and {counted(accounts, 'account')}"
    )


def _report(heading: str, summary: "BackupSummary", as_json: bool) -> None:
    contents = _contents(summary.databases, summary.accounts)
    size = f"{counted(summary.nodes, 'node')}, {counted(summary.relationships, 'relationship')}"
    show_answer(summary, as_json, f"{heading}: {contents}, as of {summary.created_at}.\n  {size}")
