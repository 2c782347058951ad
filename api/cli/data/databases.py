"""Commands that list, make and delete databases."""

from operator import itemgetter
from typing import Annotated

import typer
from msgspec.structs import asdict

from ..core import call, options
from ..core.commands import Commands
from ..core.terminal import show, show_list

app = Commands()
Named = Annotated[str, typer.Option("--db", metavar="NAME", help="The database.")]
_COLUMNS = itemgetter("name", "revision", "processes", "exchanges", "impact_categories")


@app.command()
def databases(as_json: options.Json = False) -> None:
    """List the databases."""
    from cradlegraph.api.services.databases.lifecycle import contents, list_databases

    counts = call.read(lambda v: [(d, contents(v, d.name)) for d in list_databases(v)])
    items = [
        {"name": d.name, "revision": d.revision, "backgrounds": d.backgrounds, **asdict(count)}
        for d, count in counts
    ]
    header = ("Name", "Revision", "Processes", "Exchanges", "Impact categories", "Backgrounds")
    rows = [(*_COLUMNS(item), ", ".join(item["backgrounds"])) for item in items]
    none = "There is no database yet. Try `cradlegraph demo` or `cradlegraph import`."
    show_list("databases", items, header, rows, none, as_json)


@app.command()
def create(database: Named, backgrounds: options.Backgrounds = None) -> None:
    """Make an empty database, to enter records in. An import makes its own."""
    from cradlegraph.api.services.databases.lifecycle import create_database

    call.run(create_database, database, backgrounds or ())
    show(f'Made "{database}".')


@app.command()
def delete(database: Named, yes: options.Yes = False) -> None:
    """Delete a database with its methods and results."""
    from cradlegraph.api.services.databases.lifecycle import delete_database

    if not yes:
        typer.confirm(f'Delete "{database}" for good?', abort=True, err=True)
    call.run(delete_database, database)
    show(f'Deleted "{database}". No other database linked into it, so no result moves.')
