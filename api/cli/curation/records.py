"""Commands that enter, change and retire records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from msgspec.structs import replace

from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.problem import Severity
from ..core import call, options
from ..core.commands import Commands
from ..core.moves import show_moves
from ..core.terminal import show, show_json, warn
from ..data.linking import show_relinked

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.curation.drafts import Draft

app = Commands("Enter, change and retire records.")


def show_outcome(draft: "Draft", *, as_json: bool) -> None:
    from cradlegraph.graph_model.records.curation.drafts import DraftState

    warn(finding.sentence for finding in (*draft.faults, *draft.failed_checks))
    if as_json or not draft.moves:
        warn(draft.relinked)
    if as_json:
        show_json(draft)
    elif draft.state is DraftState.PUBLISHED:
        verb = "Retired" if draft.retires else "Published"
        show(f'{verb} "{draft.name}" in revision {draft.revision} of "{draft.database}".')
        show_moves(draft.moves)
    else:
        show(f'Draft {draft.id}, of "{draft.name}": {draft.state.replace("_", " ")}.')


@app.command("show")
def show_record(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    copy: Annotated[bool, typer.Option("--copy", help="Make a new record like it.")] = False,
    _: options.AlwaysJson = False,
) -> None:
    """Print a record as the JSON that `record save` takes back."""
    from cradlegraph.api.services.curation.entries import entry_for

    show_json(call.read_database(entry_for, database, kind, reference, copy=copy))


@app.command()
def save(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An entry, in TOML or JSON.")],
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Save a record: as a draft or, where there are no accounts, into the database."""
    from cradlegraph.api.services.curation.review import draft_checks
    from cradlegraph.api.services.curation.saving import read_entry, save_entry

    entry = read_entry(file)
    with call.workspace() as workspace:
        draft = save_entry(workspace, database, replace(entry, reason=reason or entry.reason))
        findings = workspace.read(lambda view: draft_checks(workspace, view, draft)).findings
    warn(finding.sentence for finding in findings if finding not in draft.faults)
    show_outcome(draft, as_json=as_json)
    if any(fault.severity is Severity.ERROR for fault in draft.faults):
        raise typer.Exit(1)


@app.command()
def retire(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Take a record out of its database, or propose to. Its versions stay."""
    from cradlegraph.api.services.curation.saving import retire_record

    show_outcome(call.run(retire_record, database, kind, reference, reason), as_json=as_json)


@app.command("replace")
def replace_(
    reference: options.Process,
    successor: Annotated[str, typer.Argument(metavar="SUCCESSOR", help="Its id or name.")],
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Retire a process, and hand its customers and pins to another."""
    from cradlegraph.api.services.curation.replacing import replace_process

    report = call.run(replace_process, database, reference, successor, reason)
    if as_json:
        show_json(report)
    else:
        show_relinked(report)
