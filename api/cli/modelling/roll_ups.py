"""Commands for roll-ups. `system` lists and deletes them."""

from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import ModelOptions
from cradlegraph.api.cli.core.terminal import show, show_json, warn, workspace
from cradlegraph.api.cli.modelling.systems import summary

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.process import Process

app = Commands("Store a supply chain as one process.")


@app.command()
def build(
    process: options.Process,
    *,
    database: options.Database = None,
    name: Annotated[
        str | None, typer.Option(help="Default: the process's, with the scope.")
    ] = None,
    outside: Annotated[
        list[str] | None,
        typer.Option(help="A process or product to keep as an input, such as 'electricity*'."),
    ] = None,
    depth: Annotated[int | None, typer.Option(min=0, help="Take in only so many tiers.")] = None,
    members_only: Annotated[
        bool, typer.Option("--members-only", help="Take in only a product system's members.")
    ] = False,
    product: options.Product = None,
    model: ModelOptions,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Sum a supply chain up, and store it as one process."""
    from cradlegraph.api.services.modelling.roll_ups import save_roll_up
    from cradlegraph.graph_model.records.study.contents import RollUpRecipe

    boundary = (tuple(outside or ()), depth, members_only)
    chosen = model.stated().choices
    recipe = RollUpRecipe(process, product or "", *boundary, model.allocation, chosen)
    with workspace() as opened:
        made = save_roll_up(opened, database, recipe, name, model.scenario, reason).record
    _tell(made, as_json=as_json)
    if as_json:
        show_json(summary(made))


@app.command()
def refresh(
    process: Annotated[
        str | None, typer.Argument(metavar="PROCESS", help="A roll-up. Default: the stale ones.")
    ] = None,
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Make roll-ups again, from their chains as they are now."""
    from cradlegraph.api.services.modelling.roll_ups import refresh_roll_ups

    with workspace() as opened:
        made = [node.record for node in refresh_roll_ups(opened, database, process, reason)]
    for record in made:
        _tell(record, as_json=as_json)
    if as_json:
        show_json({"total": len(made), "roll_ups": [summary(record) for record in made]})
    elif not made:
        show("No roll-up is stale.")


def _tell(made: "Process", *, as_json: bool) -> None:
    from cradlegraph.api.services.modelling.roll_ups import roll_up_of

    warn(stored.gaps if (stored := roll_up_of(made)) else ())
    if not as_json:
        show(f'Stored "{made.name}" ({made.id}). {made.description.comment.splitlines()[0]}')
