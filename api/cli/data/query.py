"""GraphQL with no web server."""

import json
import sys
from typing import Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import say, show_json, workspace

app = Commands()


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
    with workspace(resident=True) as opened:
        answer = asyncio.run(schema.execute(text, values, {"workspace": opened}))
    errors = [error.formatted for error in answer.errors or ()]
    show_json({"data": answer.data} | ({"errors": errors} if errors else {}))
    if errors:
        say(f"Error: {errors[0]['message']}")
        raise typer.Exit(1)
