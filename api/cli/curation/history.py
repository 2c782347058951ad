"""Commands for the versions of records and the log of a database."""

from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import (
    show,
    show_json,
    show_list,
    show_table,
    warn,
    workspace,
)
from cradlegraph.api.cli.curation.records import show_outcome
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.wording import counted

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.curation.differences import FieldChange
    from cradlegraph.graph_model.records.curation.history import ChangedRecord

app = Commands("Read, compare, restore and purge versions.")


def show_changes(changes: "list[FieldChange]", *, as_json: bool) -> None:
    show_list(
        "changes",
        changes,
        ("Field", "Before", "After"),
        lambda own: (own.label, own.before, own.after),
        none="Nothing differs.",
        as_json=as_json,
    )


def _show_records(found: "list[ChangedRecord]", limit: int, offset: int, *, as_json: bool) -> None:
    show_list(
        "records",
        found[offset : offset + limit],
        ("Revision", "Change", "Kind", "Key", "Name"),
        lambda own: (own.revision, own.change, own.kind, own.key, own.name),
        none="There are no such records.",
        as_json=as_json,
        total=len(found),
        offset=offset,
    )


@app.command()
def log(
    database: options.Database = None,
    revision: Annotated[int | None, typer.Option(help="List the records of this one.")] = None,
    limit: options.Limit = 100,
    offset: options.Offset = 0,
    as_json: options.Json = False,
) -> None:
    """List a database's revisions, with who made them, when and why."""
    from cradlegraph.api.services.curation.versions import changed_records, database_log

    with workspace() as opened:
        if revision is not None:
            _show_records(
                opened.read(lambda v: changed_records(v, database, revision)),
                limit,
                offset,
                as_json=as_json,
            )
            return
        found, total = opened.read(lambda view: database_log(view, database, limit, offset))
    show_list(
        "revisions",
        found,
        ("Revision", "When", "Who", "Added", "Changed", "Retired", "Why"),
        lambda r: (r.number, r.at, r.author, r.added, r.changed, r.retired, r.reason),
        none="There are no revisions.",
        as_json=as_json,
        total=total,
        offset=offset,
    )


@app.command()
def versions(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    as_json: options.Json = False,
) -> None:
    """List the versions of a record, even a retired one."""
    from cradlegraph.api.services.curation.versions import versions_of

    with workspace() as opened:
        found = opened.read(lambda view: versions_of(view, database, kind, reference))
    if as_json:
        show_json({"total": len(found), "versions": found})
        return
    rows = [(v.revision, v.change, v.at, v.author, v.reason, v.unavailable) for v in found]
    show_table(found[0].name, ("Revision", "Change", "When", "Who", "Why", ""), rows)


@app.command()
def diff(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    earlier: Annotated[
        int | None, typer.Option("--from", help="A revision. Default: before the last change.")
    ] = None,
    later: Annotated[int | None, typer.Option("--to", help="A revision. Default: now.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show how a record differs between two revisions."""
    from cradlegraph.api.services.curation.versions import version_changes

    with workspace() as opened:
        changes = opened.read(
            lambda v: version_changes(v, database, kind, reference, earlier, later)
        )
    show_changes(changes, as_json=as_json)


@app.command()
def retired(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A part of the name.")] = "",
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    limit: options.Limit = 100,
    offset: options.Offset = 0,
    as_json: options.Json = False,
) -> None:
    """List the records that a database no longer has."""
    from cradlegraph.api.services.curation.versions import retired_records

    with workspace() as opened:
        found = opened.read(lambda view: retired_records(view, database, kind, text))
    _show_records(found, limit, offset, as_json=as_json)


@app.command()
def restore(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    revision: Annotated[
        int | None, typer.Option(help="As it was then. Default: before its last change.")
    ] = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Bring an old version back: as a draft or, where there are no accounts, at once."""
    from cradlegraph.api.services.history.restore import restore_version

    with workspace() as opened:
        draft = restore_version(opened, database, kind, reference, revision, reason)
    show_outcome(draft, as_json=as_json)


@app.command()
def purge(
    reference: Annotated[
        str | None, typer.Argument(metavar="RECORD", help="Its id or name. Default: all.")
    ] = None,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    before: Annotated[
        int | None, typer.Option(help="Only the versions that had ended by this revision.")
    ] = None,
    remarks: Annotated[
        bool, typer.Option("--remarks", help="Erase their names, reasons and comments too.")
    ] = False,
    yes: options.Yes = False,
    as_json: options.Json = False,
) -> None:
    """Erase old versions for good. Current records stay."""
    from cradlegraph.api.services.history.purge import purge_history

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
