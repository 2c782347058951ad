"""Commands that save scenarios and compare them with the stored data."""

from typing import Annotated

import typer
from msgspec.structs import replace

from cradlegraph.api.cli.calculation.results import nested_tree, show_tree
from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import ChoiceOptions, DemandOptions, MeasureOptions
from cradlegraph.api.cli.core.terminal import (
    show,
    show_json,
    show_list,
    show_table,
    warn,
    workspace,
)

app = Commands("Try other providers, amounts and parameters.")
Name = Annotated[str, typer.Argument(metavar="NAME", help="The scenario's name.")]


@app.command()
def compare(
    process: options.Process,
    *,
    database: options.Database = None,
    asked: DemandOptions,
    measured: MeasureOptions,
    depth: options.Depth = 2,
    cutoff: options.Cutoff = 0.01,
    as_json: options.Json = False,
) -> None:
    """Show a result and its tree as stored, and with a scenario."""
    from cradlegraph.api.services.calculation.results import OMISSIBLE
    from cradlegraph.api.services.modelling.scenarios import before_and_after

    demand, measure = asked.demand(), measured.choice()
    if not (demand.choices or demand.scenario):
        raise typer.BadParameter("Give --scenario, --choices, --swap or --set.")
    with workspace() as opened:
        both = opened.read(
            lambda view: before_and_after(opened, view, database, process, demand, measure)
        )
    old, new = (done.result(omitting=() if as_json else OMISSIBLE) for done in both)
    trees = [done.tree(depth, cutoff) for done in both]
    if as_json:
        sides = zip(("before", "after"), (old, new), trees, strict=True)
        show_json({side: {"result": r, "tree": nested_tree(nodes)} for side, r, nodes in sides})
    else:
        for title, nodes in zip(("As stored", "With the scenario"), trees, strict=True):
            show(f"\n{title}")
            show_tree(nodes, both[1].measure)
        show_table("Changes", ("Change",), [(change.description,) for change in new.changes])
        rows = [
            (
                a.score,
                b.score,
                f"{(b.score - a.score) / abs(a.score):+.1%}" if a.score else "",
                a.unit,
                a.category,
            )
            for a, b in zip(old.scores, new.scores, strict=True)
        ]
        show_table("Scores", ("As stored", "Scenario", "Change", "Unit", "Category"), rows)
    warn(new.warnings)
    warn(f"As stored: {text}" for text in old.warnings if text not in new.warnings)


@app.command()
def save(
    name: Name,
    *,
    database: options.Database = None,
    chosen: ChoiceOptions,
    description: Annotated[str, typer.Option(help="What it explores.")] = "",
) -> None:
    """Save choices under a name, in place of any scenario of that name."""
    from cradlegraph.api.services.modelling.scenarios import save_scenario

    if not (stated := chosen.stated()).choices:
        raise typer.BadParameter("The scenario changes nothing. Give --choices, --swap or --set.")
    given = replace(stated, name=name, description=description or stated.description)
    with workspace() as opened:
        save_scenario(opened, database, given)
    show(f'Saved the scenario "{name}".')


@app.command("list")
def list_scenarios(database: options.Database = None, as_json: options.Json = False) -> None:
    """List the saved scenarios."""
    from cradlegraph.api.services.core.databases import choose_database
    from cradlegraph.api.services.modelling.scenarios import scenarios

    with workspace() as opened:
        found = opened.read(lambda view: scenarios(view, choose_database(view, database).name))
    show_list(
        "scenarios",
        found,
        ("Name", "Description"),
        lambda own: (own.name, own.description),
        none="There are no saved scenarios.",
        as_json=as_json,
    )


@app.command()
def delete(name: Name, database: options.Database = None) -> None:
    """Delete a saved scenario."""
    from cradlegraph.api.services.modelling.scenarios import delete_scenario

    with workspace() as opened:
        show(f'Deleted the scenario "{delete_scenario(opened, database, name).name}".')
