"""Commands for the managed Neo4j."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..core import options
from ..core.commands import Commands
from ..core.terminal import TerminalProgress, show, show_json

if TYPE_CHECKING:
    from cradlegraph.graph_model.server.managed import ManagedServer

app = Commands("Control the managed Neo4j.")


def _server() -> "ManagedServer":
    from cradlegraph.api.services.admin.server import managed_server

    return managed_server(TerminalProgress())


@app.command()
def start(
    repair: Annotated[
        bool, typer.Option("--repair", help="Drop the unreadable end of its transaction log.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Start it. Other commands do so by themselves."""
    if repair:
        _server().repair()
    else:
        _server().start()
    status(as_json)


@app.command()
def stop() -> None:
    """Stop it."""
    show("Neo4j has stopped." if _server().stop() else "Neo4j was not running.")


@app.command()
def status(as_json: options.Json = False) -> None:
    """Say whether it runs, and where its files are."""
    state = _server().status()
    if as_json:
        show_json(asdict(state))
        return
    activity = f"is running at {state.uri} (pid {state.pid})" if state.is_running else "is stopped"
    show(f"Neo4j {state.version} {activity}.")
    show(f"  Data:     {state.data_folder}")
    show(f"  Log:      {state.log_file}")
    show(f"  Password: {state.password_file} (user neo4j)")
