"""The `cradlegraph` command."""

import sys

import typer

from api.cli import calculating, loading, querying, server, serving
from api.cli.terminal import say
from graph_model.errors import CradlegraphError

app = typer.Typer(
    name="cradlegraph",
    help="A life cycle inventory database and supply-chain explorer.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for topic in (serving, loading, calculating, querying):
    app.add_typer(topic.app)
app.add_typer(server.app, name="server")


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="cradlegraph")
    except CradlegraphError as error:
        say(f"Error: {error}")
        sys.exit(1)
