"""Commands for the versions of records and the log of a database."""

from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.wording import counted
from ..core import call, options
from ..core.commands import Commands
from ..core.option_groups import PageOptions
from ..core.terminal import show_answer, show_json, show_list, show_table, warn
from .records import show_outcome

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.curation.differences import FieldChange
    from cradlegraph.graph_model.records.curation.history import ChangedRecord

app = Commands("Read, compare, restore and purge versions.")


def show_changes(changes: "list[FieldChange]", *, as_json: bool) -> None:
    rows = [(change.label, change.before, change.after) for change in changes]
    show_list("changes", changes, ("Field", "Before", "After"), rows, "Nothing differs.", as_json)


def _show_records(all_records: "list[ChangedRecord]", page: PageOptions) -> None:
    records, total = page.cut(all_records)
    header = ("Revision", "Change", "Kind", "Key", "Name")
    rows = [(r.revision, r.change, r.kind, r.key, r.name) for r in records]
    page.show("records", records, total, header, rows, "There are no such records.")


@app.command()
def log(
    database: options.Database = None,
    revision: Annotated[int | None, typer.Option(help="List the records of this one.")] = None,
    *,
    page: PageOptions,
) -> None:
    """List a database's revisions, with who made them, when and why."""
    from cradlegraph.api.services.history.versions import changed_records, database_log

    if revision is not None:
        _show_records(call.read(changed_records, database, revision), page)
        return
    revisions, total = call.read(database_log, database, page.limit, page.offset)
    header = ("Revision", "When", "Who", "Added", "Changed", "Retired", "Why")
    rows = [(r.number, r.at, r.author, r.added, r.changed, r.retired, r.reason) for r in revisions]
    page.show("revisions", revisions, total, header, rows, "There are no revisions.")


@app.command()
def versions(
    reference: options.Record,
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    as_json: options.Json = False,
) -> None:
    """List the versions of a record, even a retired one."""
    from cradlegraph.api.services.history.versions import versions_of

    history = call.read(versions_of, database, kind, reference)
    if as_json:
        show_json({"total": len(history), "versions": history})
        return
    rows = [(v.revision, v.change, v.at, v.author, v.reason, v.unavailable) for v in history]
    show_table(history[0].name, ("Revision", "Change", "When", "Who", "Why", ""), rows)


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
    from cradlegraph.api.services.history.versions import version_changes

    changes = call.read(version_changes, database, kind, reference, earlier, later)
    show_changes(changes, as_json=as_json)


@app.command()
def retired(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A part of the name.")] = "",
    database: options.Database = None,
    kind: options.Kind = RecordKind.PROCESS,
    *,
    page: PageOptions,
) -> None:
    """List the records that a database no longer has."""
    from cradlegraph.api.services.history.versions import retired_records

    _show_records(call.read(retired_records, database, kind, text), page)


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

    draft = call.run(restore_version, database, kind, reference, revision, reason)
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
    purged = call.run(purge_history, database, kind, reference, before, remarks=remarks)
    warn(
        f"The open draft {id} still holds it. Withdraw that, and purge again."
        for id in purged.open_drafts
    )
    show_answer(
        purged,
        as_json,
        f"Purged {counted(purged.versions, 'version')} and {counted(purged.drafts, 'draft')}.",
    )
