"""Commands that run the web server."""

import os
from typing import Annotated

import typer

from cradlegraph.graph_model.errors import InvalidRequestError
from ..calculation.results import show_computed
from ..core import call, options
from ..core.commands import Commands
from ..core.terminal import show
from ..data.importing import say_problems, show_import

app = Commands()
_LOOPBACK = "127.0.0.1"


@app.command()
def demo(
    no_serve: Annotated[bool, typer.Option("--no-serve", help="Stop after computing.")] = False,
    port: options.Port = 8000,
) -> None:
    """Load the illustrative example as "demo", compute it and serve it."""
    from cradlegraph.api.services.databases.demo import load_demo

    imported, computed = call.run(load_demo)
    say_problems(imported)
    show_import(imported)
    show_computed(computed)
    show("The demo's figures are illustrative. Do not use them in a study.")
    show('Try: cradlegraph result "drink in an aluminium can" --db demo')
    show('Or: cradlegraph report "refreshments at a festival" --db demo --out festival.html')
    if not no_serve:
        serve(_LOOPBACK, port)


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = _LOOPBACK,
    port: options.Port = 8000,
) -> None:
    """Serve the explorer at /, GraphQL at /graphql and health at /healthz."""
    # Requests run side by side, and the idle threads of a BLAS library spin on their cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from cradlegraph.api.http.listening import address_of, is_loopback, listen, run
    from cradlegraph.api.http.middleware.same_origin import public_host
    from cradlegraph.api.services.admin.sign_in import has_accounts

    with listen(host, port) as listener, call.workspace(resident=True) as workspace:
        if (public_host() or not is_loopback(listener)) and not has_accounts(workspace):
            raise InvalidRequestError(
                "Others could reach this server, and there is no account yet. Make one with "
                "`cradlegraph account add NAME`, or serve on 127.0.0.1."
            )
        show(f"Serving at {address_of(listener)} (Ctrl+C stops it)")
        run(workspace, listener)
