"""The `cradlegraph` command."""

import gc
import os
import re
import sys

import typer

from api.cli import (
    accounts,
    averages,
    backups,
    calculating,
    drafts,
    exploring,
    exporting,
    feeds,
    history,
    linking,
    loading,
    methods,
    modelling,
    quality,
    querying,
    records,
    releases,
    reporting,
    scenarios,
    server,
    serving,
    systems,
    templates,
    uncertainty,
    validation,
)
from api.cli.terminal import say
from graph_model.drafts import NO_ROOM, write_fault
from graph_model.errors import CradlegraphError, InvalidRequestError

app = typer.Typer(
    name="cradlegraph",
    help="A life cycle inventory database and supply-chain explorer.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for topic in (
    serving,
    templates,
    loading,
    linking,
    methods,
    exploring,
    calculating,
    uncertainty,
    modelling,
    validation,
    quality,
    reporting,
    exporting,
    querying,
    backups,
    accounts,
):
    app.add_typer(topic.app)
app.add_typer(drafts.policy_app)
app.add_typer(records.app, name="record")
app.add_typer(drafts.app, name="draft")
app.add_typer(history.app, name="history")
app.add_typer(releases.app, name="release")
app.add_typer(feeds.app, name="feed")
app.add_typer(averages.app, name="average")
app.add_typer(systems.app, name="system")
app.add_typer(scenarios.app, name="scenario")
app.add_typer(server.app, name="server")


def main(arguments: list[str] | None = None) -> None:
    # Loading makes millions of objects and next to no cycles, so frequent collection only costs.
    gc.set_threshold(100_000, 20, 100)
    try:
        # Python keeps bytes that it cannot decode as lone surrogates. Only a path may hold them.
        for text in sys.argv[1:] if arguments is None else arguments:
            if re.search("[\ud800-\udfff]", text) and not os.path.lexists(text):
                raise InvalidRequestError(
                    f"{text!a} is not valid text. Check the terminal's encoding."
                )
        app(arguments, prog_name="cradlegraph")
    except CradlegraphError as error:
        say(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        say(f"Error: {write_fault('The output', error)}")
        sys.stdout = None  # Or Python would fail once more on what is left in its buffer.
        sys.exit(1)
