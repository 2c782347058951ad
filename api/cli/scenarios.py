"""Commands that save scenarios and compare them with the stored data."""

from typing import Annotated

import typer
from msgspec.structs import replace

from api.cli import options
from api.cli.exploring import nested_tree, show_tree
from api.cli.terminal import show, show_json, show_table, warn, workspace
from graph_model.records.nomenclatures import AllocationMethod

app = typer.Typer(help="Try other providers, amounts and parameters.", no_args_is_help=True)
Name = Annotated[str, typer.Argument(metavar="NAME", help="The scenario's name.")]


@app.command()
def compare(
    process: options.Process,
    database: options.Database = None,
    scenario: options.Scenario = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
    category: options.Category = None,
    method: options.Method = None,
    flow: options.Flow = None,
    depth: options.Depth = 2,
    cutoff: options.Cutoff = 0.01,
    product: options.Product = None,
    amount: options.Amount = 1.0,
    unit: options.Unit = None,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    as_json: options.Json = False,
) -> None:
    """Show a result and its tree as stored, and with a scenario."""
    from api.services.analysis import MeasureChoice
    from api.services.demands import Demand
    from api.services.scenarios import before_and_after
    from compute.demand import OMISSIBLE
    from compute.traversal.tree import tree

    if not ((chosen := options.choices(choices, swaps, parameters)) or scenario):
        raise typer.BadParameter("Give --scenario, --choices, --swap or --set.")
    demand = Demand(product, amount, unit, allocation, scenario, chosen)
    measure = MeasureChoice(category, method, flow)
    with workspace() as opened:
        both = opened.read(
            lambda view: before_and_after(opened, view, database, process, demand, measure)
        )
    old, new = (done.result(omitting=() if as_json else OMISSIBLE) for done in both)
    trees = [tree(done.chain, depth, cutoff) for done in both]
    if as_json:
        sides = zip(("before", "after"), (old, new), trees, strict=True)
        show_json({side: {"result": r, "tree": nested_tree(nodes)} for side, r, nodes in sides})
    else:
        for title, nodes in zip(("As stored", "With the scenario"), trees, strict=True):
            show(f"\n{title}")
            show_tree(nodes, both[1].chain.value.measure)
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
    database: options.Database = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
    description: Annotated[str, typer.Option(help="What it explores.")] = "",
) -> None:
    """Save choices under a name, in place of any scenario of that name."""
    from api.services.scenarios import read_scenario, save_scenario
    from graph_model.records.choices import Scenario

    stated = read_scenario(choices) if choices else Scenario(name)
    if not (chosen := stated.choices.then(options.choices(None, swaps, parameters))):
        raise typer.BadParameter("The scenario changes nothing. Give --choices, --swap or --set.")
    given = replace(
        stated, name=name, description=description or stated.description, choices=chosen
    )
    with workspace() as opened:
        save_scenario(opened, database, given)
    show(f'Saved the scenario "{name}".')


@app.command("list")
def list_scenarios(database: options.Database = None, as_json: options.Json = False) -> None:
    """List the saved scenarios."""
    from api.services.databases import choose_database
    from api.services.scenarios import scenarios

    with workspace() as opened:
        found = opened.read(lambda view: scenarios(view, choose_database(view, database).name))
    if as_json:
        show_json(found)
    elif found:
        show_table("", ("Name", "Description"), [(own.name, own.description) for own in found])
    else:
        show("There are no saved scenarios.")


@app.command()
def delete(name: Name, database: options.Database = None) -> None:
    """Delete a saved scenario."""
    from api.services.scenarios import delete_scenario

    with workspace() as opened:
        show(f'Deleted the scenario "{delete_scenario(opened, database, name).name}".')
