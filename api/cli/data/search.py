"""Commands that look things up: by a search, or by GraphQL with no web server."""

import json
import sys
from typing import Annotated, Any

import typer

from cradlegraph.graph_model.records.projections.index_entry import Facet
from ..core import call, options
from ..core.commands import Commands
from ..core.option_groups import PageOptions
from ..core.terminal import say, show_json

app = Commands()


def _filter(flag: str, help_text: str) -> Any:
    return typer.Option(flag, help=f"{help_text} May be repeated.")


@app.command("search")
def search_processes(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Words, a CAS number or an id.")] = "",
    database: options.Database = None,
    technology: Annotated[list[str] | None, _filter("--technology", "A technology.")] = None,
    group: Annotated[list[str] | None, _filter("--technology-group", "Its group.")] = None,
    region: Annotated[list[str] | None, _filter("--region", "A place, and all in it.")] = None,
    sector: Annotated[list[str] | None, _filter("--sector", "A sector, and all in it.")] = None,
    material: Annotated[list[str] | None, _filter("--material", "What it supplies.")] = None,
    owner: Annotated[list[str] | None, _filter("--owner", "The data's owner.")] = None,
    year: Annotated[list[str] | None, _filter("--year", "The data's first year.")] = None,
    origin: Annotated[list[str] | None, _filter("--format", "The format of origin.")] = None,
    kind: Annotated[list[str] | None, _filter("--type", "Such as unit or aggregated.")] = None,
    level: Annotated[list[str] | None, _filter("--quality", "A level: 1, 2, 3 or none.")] = None,
    *,
    page: PageOptions,
) -> None:
    """Find processes, the best fit first."""
    from cradlegraph.api.services.core.lookup import Node, choose_database, reference_to
    from cradlegraph.api.services.core.workspace import View, Workspace
    from cradlegraph.api.services.search import SearchQuery, search
    from cradlegraph.graph_model.records.process import Process

    given = (technology, group, region, sector, material, owner, year, origin, kind, level)
    filters = {facet: texts for facet, texts in zip(Facet, given, strict=True) if texts}

    def find(workspace: Workspace, view: View) -> tuple[list[Node[Process]], int]:
        query = SearchQuery(choose_database(view, database).name, text, filters)
        return search(workspace, view, query, Process, page.limit, page.offset)

    nodes, total = call.derive(find)
    items = [reference_to(node) for node in nodes]
    rows = [(item.id, item.location, item.name) for item in items]
    page.show("processes", items, total, ("Id", "Location", "Name"), rows, "No process fits.")


@app.command()
def query(
    text: Annotated[
        str, typer.Argument(metavar="TEXT", help="The query, or - to read standard input.")
    ],
    variables: Annotated[str, typer.Option(metavar="JSON", help="The query's variables.")] = "{}",
    _: options.AlwaysJson = False,
) -> None:
    """Run a GraphQL query, and print the response."""
    import asyncio

    from cradlegraph.api.graphql.schema import schema

    try:
        values = json.loads(variables)
    except ValueError:
        values = None
    if not isinstance(values, dict):
        raise typer.BadParameter("Give a JSON object.", param_hint="--variables")
    text = sys.stdin.read() if text == "-" else text
    with call.workspace(resident=True) as workspace:
        answer = asyncio.run(schema.execute(text, values, {"workspace": workspace}))
    errors = [error.formatted for error in answer.errors or ()]
    show_json({"data": answer.data} | ({"errors": errors} if errors else {}))
    if errors:
        say(f"Error: {errors[0]['message']}")
        raise typer.Exit(1)
