"""Commands that list, make and delete databases."""

from operator import itemgetter
from typing import Annotated

import typer
from msgspec.structs import asdict

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import show, show_list, workspace

app = Commands()
Named = Annotated[str, typer.Option("--db", metavar="NAME", help="The database.")]
_COLUMNS = itemgetter("name", "revision", "processes", "exchanges", "impact_categories")


@app.command()
def databases(as_json: options.Json = False) -> None:
    """List the databases."""
    from cradlegraph.api.services.core.databases import contents, list_databases

    with workspace() as opened:
        found = opened.read(lambda v: [(d, contents(v, d.name)) for d in list_databases(v)])
    show_list(
        "databases",
        [
            {
                "name": own.name,
                "revision": own.revision,
                "backgrounds": own.backgrounds,
                **asdict(held),
            }
            for own, held in found
        ],
        ("Name", "Revision", "Processes", "Exchanges", "Impact categories", "Backgrounds"),
        lambda own: (*_COLUMNS(own), ", ".join(own["backgrounds"])),
        none="There is no database yet. Try `cradlegraph demo` or `cradlegraph import`.",
        as_json=as_json,
    )


@app.command()
def create(
    database: Named,
    backgrounds: options.Backgrounds = None,
) -> None:
    """Make an empty database, to enter records in. An import makes its own."""
    from cradlegraph.api.services.create_database import create_database

    with workspace() as opened:
        create_database(opened, database, backgrounds or ())
    show(f'Made "{database}".')


@app.command()
def delete(
    database: Named,
    yes: options.Yes = False,
) -> None:
    """Delete a database with its methods and results."""
    from cradlegraph.api.services.core.databases import delete_database

    if not yes:
        typer.confirm(f'Delete "{database}" for good?', abort=True, err=True)
    with workspace() as opened:
        delete_database(opened, database)
    show(f'Deleted "{database}".')
