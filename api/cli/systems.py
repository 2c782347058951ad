"""Commands for product systems."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli import options
from api.cli.terminal import show, show_json, show_table, workspace
from compute.wording import counted

if TYPE_CHECKING:
    from graph_model.records.process import Process

app = typer.Typer(help="Build, change and delete product systems.", no_args_is_help=True)
System = Annotated[str, typer.Argument(metavar="SYSTEM", help="The system's id or name.")]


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
    database: options.Database = None,
    name: Annotated[str | None, typer.Option(help="Default: after the process.")] = None,
    product: options.Product = None,
    amount: options.Amount = 1.0,
    unit: options.Unit = None,
    depth: Annotated[
        int | None,
        typer.Option(min=0, help="How many tiers become members. Default: all that fit."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Make a product system from one demand and its supply chain."""
    from api.services.product_systems import build_system
    from graph_model.records.contents import ReferenceFlow

    demand = ReferenceFlow(process, product or "", amount, unit or "")
    with workspace() as opened:
        saved = build_system(opened, database, demand, name, depth)
    _show_saved(saved.record, as_json=as_json)


@app.command()
def save(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Its definition, in TOML or JSON.")],
    database: options.Database = None,
    as_json: options.Json = False,
) -> None:
    """Store a product system with chosen members, links, stages and a functional unit."""
    from api.services.product_systems import read_system, save_system

    definition = read_system(file)
    with workspace() as opened:
        saved = save_system(opened, database, definition)
    _show_saved(saved.record, as_json=as_json)


@app.command("show")
def show_definition(system: System, database: options.Database = None) -> None:
    """Print a system's definition, as JSON that `system save` takes."""
    from api.services.databases import choose_database
    from api.services.product_systems import definition_of, find_system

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
    from api.services.roll_ups import systems_and_roll_ups

    with workspace() as opened:
        found = opened.read(lambda view: systems_and_roll_ups(view, database))
    rows = [summary(node.record) | {"stale": bool(why)} for node, why in found]
    if as_json:
        show_json(rows)
    elif rows:
        cells = [
            (r["id"], r["type"], r["members"], "stale" * bool(r["stale"]), r["name"]) for r in rows
        ]
        show_table("", ("Id", "Type", "Members", "", "Name"), cells)
    else:
        show("There are no product systems or roll-ups.")


@app.command()
def delete(system: System, database: options.Database = None) -> None:
    """Delete a product system or a roll-up. Its members stay."""
    from api.services.product_systems import delete_system

    with workspace() as opened:
        show(f'Deleted "{delete_system(opened, database, system).record.name}".')
