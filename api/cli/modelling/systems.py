"""Commands for product systems."""

from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import ProductOptions
from cradlegraph.api.cli.core.terminal import show, show_json, show_list, workspace
from cradlegraph.graph_model.wording import counted

if TYPE_CHECKING:
    from cradlegraph.graph_model.records.process import Process

app = Commands("Build, change and delete product systems.")


def summary(saved: "Process") -> dict[str, object]:
    contents = saved.description.technology.contents
    members, flows = (contents.members, contents.flows) if contents else ((), ())
    about = {"id": saved.id, "key": saved.key, "name": saved.name, "type": saved.type}
    return about | {"members": len(members), "flows": len(flows)}


def _show_saved(saved: "Process", *, as_json: bool) -> None:
    contents = saved.description.technology.contents
    assert contents
    if as_json:
        return show_json(summary(saved))
    members, flows = counted(len(contents.members), "member"), counted(len(contents.flows), "flow")
    return show(f'Saved the product system "{saved.name}" ({saved.id}): {members}, {flows}.')


@app.command()
def build(
    process: options.Process,
    *,
    database: options.Database = None,
    name: Annotated[str | None, typer.Option(help="Default: after the process.")] = None,
    wanted: ProductOptions,
    depth: Annotated[
        int | None,
        typer.Option(min=0, help="How many tiers become members. Default: all that fit."),
    ] = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Make a product system from one demand and its supply chain."""
    from cradlegraph.api.services.modelling.product_systems import build_system
    from cradlegraph.graph_model.records.study.contents import ReferenceFlow

    demand = ReferenceFlow(process, wanted.product or "", wanted.amount, wanted.unit or "")
    with workspace() as opened:
        saved = build_system(opened, database, demand, name, depth, reason)
    _show_saved(saved.record, as_json=as_json)


@app.command()
def save(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Its definition, in TOML or JSON.")],
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Store a product system with chosen members, links, stages and a functional unit."""
    from cradlegraph.api.services.modelling.product_systems import read_system, save_system

    definition = read_system(file)
    with workspace() as opened:
        saved = save_system(opened, database, definition, reason)
    _show_saved(saved.record, as_json=as_json)


@app.command("show")
def show_definition(
    system: options.System, database: options.Database = None, _: options.AlwaysJson = False
) -> None:
    """Print a system's definition, as JSON that `system save` takes."""
    from cradlegraph.api.services.core.databases import choose_database
    from cradlegraph.api.services.modelling.product_systems import definition_of, find_system

    with workspace() as opened:
        show_json(
            opened.read(
                lambda view: definition_of(
                    opened, view, find_system(view, choose_database(view, database).name, system)
                )
            )
        )


@app.command("list")
def list_systems(database: options.Database = None, as_json: options.Json = False) -> None:
    """List the product systems and the roll-ups, and say which of those are stale."""
    from cradlegraph.api.services.modelling.roll_ups import systems_and_roll_ups

    with workspace() as opened:
        found = opened.read(lambda view: systems_and_roll_ups(view, database))
    show_list(
        "systems",
        [summary(node.record) | {"stale_because": why} for node, why in found],
        ("Id", "Type", "Members", "Name", "Stale because"),
        itemgetter("id", "type", "members", "name", "stale_because"),
        none="There are no product systems or roll-ups.",
        as_json=as_json,
    )


@app.command()
def delete(
    system: options.System, database: options.Database = None, reason: options.Reason = ""
) -> None:
    """Delete a product system or a roll-up. Its members stay."""
    from cradlegraph.api.services.modelling.product_systems import delete_system

    with workspace() as opened:
        deleted = delete_system(opened, database, system, reason).record
    show(f'Deleted "{deleted.name}".')
