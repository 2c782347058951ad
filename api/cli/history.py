"""Commands for the versions of records and the log of a database."""

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli import options
from api.cli.records import Kind, Reason, Reference, show_outcome
from api.cli.terminal import show, show_json, show_table, warn, workspace
from compute.wording import counted
from graph_model.records.curation import RecordKind

if TYPE_CHECKING:
    from graph_model.records.differences import FieldChange
    from graph_model.records.history import ChangedRecord

app = typer.Typer(help="Read, compare, restore and purge versions.", no_args_is_help=True)
Limit = Annotated[int, typer.Option(min=1, help="How many to show.")]


def show_changes(changes: "list[FieldChange]", *, as_json: bool) -> None:
    if as_json:
        show_json(changes)
    elif changes:
        show_table(
            "", ("Field", "Before", "After"), [(c.label, c.before, c.after) for c in changes]
        )
    else:
        show("Nothing differs.")


def _show_records(found: "list[ChangedRecord]", *, as_json: bool) -> None:
    rows = [(own.revision, own.change, own.kind, own.key, own.name) for own in found]
    if as_json:
        show_json(found)
    elif rows:
        show_table("", ("Revision", "Change", "Kind", "Key", "Name"), rows)
    else:
        show("There are no such records.")


@app.command()
def log(
    database: options.Database = None,
    revision: Annotated[int | None, typer.Option(help="List the records of this one.")] = None,
    limit: Limit = 50,
    offset: Annotated[int, typer.Option(min=0, help="How many to skip.")] = 0,
    as_json: options.Json = False,
) -> None:
    """List a database's revisions, with who made them, when and why."""
    from api.services.curation.versions import changed_records, database_log

    with workspace() as opened:
        if revision is not None:
            _show_records(
                opened.read(lambda v: changed_records(v, database, revision)), as_json=as_json
            )
            return
        found, total = opened.read(lambda view: database_log(view, database, limit, offset))
    if as_json:
        show_json({"total": total, "revisions": found})
        return
    header = ("Revision", "When", "Who", "Added", "Changed", "Retired", "Why")
    rows = [(r.number, r.at, r.author, r.added, r.changed, r.retired, r.reason) for r in found]
    show_table("", header, rows)
    if (more := total - offset - len(found)) > 0:
        show(f"There are {more:,} more. See them with --offset {offset + len(found)}.")


@app.command()
def versions(
    reference: Reference,
    database: options.Database = None,
    kind: Kind = RecordKind.PROCESS,
    as_json: options.Json = False,
) -> None:
    """List the versions of a record, even a retired one."""
    from api.services.curation.versions import versions_of

    with workspace() as opened:
        found = opened.read(lambda view: versions_of(view, database, kind, reference))
    if as_json:
        show_json(found)
        return
    rows = [(v.revision, v.change, v.at, v.author, v.reason, v.unavailable) for v in found]
    show_table(found[0].name, ("Revision", "Change", "When", "Who", "Why", ""), rows)


@app.command()
def diff(
    reference: Reference,
    database: options.Database = None,
    kind: Kind = RecordKind.PROCESS,
    earlier: Annotated[
        int | None, typer.Option("--from", help="A revision. Default: before the last change.")
    ] = None,
    later: Annotated[int | None, typer.Option("--to", help="A revision. Default: now.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show how a record differs between two revisions."""
    from api.services.curation.versions import version_changes

    with workspace() as opened:
        changes = opened.read(
            lambda v: version_changes(v, database, kind, reference, earlier, later)
        )
    show_changes(changes, as_json=as_json)


@app.command()
def retired(
    text: Annotated[str, typer.Argument(metavar="[TEXT]", help="A part of the name.")] = "",
    database: options.Database = None,
    kind: Kind = RecordKind.PROCESS,
    as_json: options.Json = False,
) -> None:
    """List the records that a database no longer has."""
    from api.services.curation.versions import retired_records

    with workspace() as opened:
        found = opened.read(lambda view: retired_records(view, database, kind, text))
    _show_records(found, as_json=as_json)


@app.command()
def restore(
    reference: Reference,
    database: options.Database = None,
    kind: Kind = RecordKind.PROCESS,
    revision: Annotated[
        int | None, typer.Option(help="As it was then. Default: before its last change.")
    ] = None,
    reason: Reason = "",
    as_json: options.Json = False,
) -> None:
    """Bring an old version back: as a draft or, where there are no accounts, at once."""
    from api.services.curation.restoring import restore_version

    with workspace() as opened:
        draft = restore_version(opened, database, kind, reference, revision, reason)
    show_outcome(draft, as_json=as_json)


@app.command()
def purge(
    reference: Annotated[
        str | None, typer.Argument(metavar="[RECORD]", help="Its id or name. Default: all.")
    ] = None,
    database: options.Database = None,
    kind: Kind = RecordKind.PROCESS,
    before: Annotated[
        int | None, typer.Option(help="Only the versions that had ended by this revision.")
    ] = None,
    remarks: Annotated[
        bool, typer.Option("--remarks", help="Erase their names, reasons and comments too.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    as_json: options.Json = False,
) -> None:
    """Erase old versions for good. Current records stay."""
    from api.services.curation.purging import purge_history

    if not yes:
        what = "every record" if reference is None else f'"{reference}"'
        typer.confirm(f"Erase old versions of {what} for good?", abort=True, err=True)
    with workspace() as opened:
        done = purge_history(opened, database, kind, reference, before, remarks=remarks)
    warn(
        f"The open draft {id} still holds it. Withdraw that, and purge again."
        for id in done.open_drafts
    )
    if as_json:
        show_json(done)
    else:
        show(f"Purged {counted(done.versions, 'version')} and {counted(done.drafts, 'draft')}.")
