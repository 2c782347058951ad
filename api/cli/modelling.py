"""Commands for roll-ups, allocation, cut-off rules and parameters."""

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli import options
from api.cli.systems import summary
from api.cli.terminal import show, show_json, show_table, warn, workspace
from compute.wording import counted, listed
from graph_model.records.nomenclatures import AllocationMethod, Criterion, InputScope

if TYPE_CHECKING:
    from compute.modelling.formula_checks import CheckedValue

app = typer.Typer()
AnyProcess = Annotated[str | None, typer.Argument(metavar="PROCESS", help="Its id or name.")]


@app.command()
def rollup(
    process: AnyProcess = None,
    database: options.Database = None,
    name: Annotated[
        str | None, typer.Option(help="Default: the process's, with the scope.")
    ] = None,
    product: options.Product = None,
    outside: Annotated[
        list[str] | None,
        typer.Option(help="A process or product to keep as an input, such as 'electricity*'."),
    ] = None,
    depth: Annotated[int | None, typer.Option(min=0, help="Take in only so many tiers.")] = None,
    members_only: Annotated[
        bool, typer.Option("--members-only", help="Take in only a product system's members.")
    ] = False,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    scenario: options.Scenario = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Make this roll-up again, or every stale one.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Store a supply chain as one process."""
    from api.services.roll_ups import refresh_roll_ups, roll_up_of, save_roll_up
    from graph_model.records.contents import RollUpRecipe

    chosen = options.choices(choices, swaps, parameters)
    boundary = (tuple(outside or ()), depth, members_only)
    recipe = RollUpRecipe(process or "", product or "", *boundary, allocation, chosen)
    if refresh and (name or scenario or recipe != RollUpRecipe(process or "")):
        raise typer.BadParameter("--refresh keeps the name, boundary and choices. Leave them out.")
    if not (refresh or process):
        raise typer.BadParameter("Name a process, or give --refresh.")
    with workspace() as opened:
        if refresh:
            made = [node.record for node in refresh_roll_ups(opened, database, process)]
        else:
            made = [save_roll_up(opened, database, recipe, name, scenario).record]
    for record in made:
        warn(stored.gaps if (stored := roll_up_of(record)) else ())
    if as_json:
        show_json({"roll_ups": [summary(record) for record in made]})
        return
    for record in made:
        show(f'Stored "{record.name}" ({record.id}). {record.description.comment.splitlines()[0]}')
    if not made:
        show("No roll-up is stale.")


@app.command("allocation")
def allocation_methods(
    process: options.Process,
    database: options.Database = None,
    properties: Annotated[
        list[str] | None,
        typer.Option("--property", help="Also go by this, such as energy. May be repeated."),
    ] = None,
    everywhere: Annotated[
        bool, typer.Option("--everywhere", help="Change the method in its whole supply chain.")
    ] = False,
    category: options.Category = None,
    method: options.Method = None,
    scenario: options.Scenario = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
    as_json: options.Json = False,
) -> None:
    """Compare the methods of allocation: each product's share and score."""
    from api.services.allocating import find_allocations
    from api.services.analysis import MeasureChoice
    from api.services.demands import Demand

    demand = Demand(scenario=scenario, choices=options.choices(choices, swaps, parameters))
    asked = (demand, tuple(properties or ()), MeasureChoice(category, method))
    with workspace() as opened:
        found, measure = find_allocations(opened, database, process, *asked, everywhere=everywhere)
    if as_json:
        return show_json(found)
    rows = [
        (
            f"{option.method} {option.property}",
            own.product.name,
            own.fraction,
            score,
            own.unit,
            option.basis,
        )
        for option in found.options
        for own in option.products
        for scores in [{(s.method, s.category): s.score for s in own.scores}]
        for score in [scores.get((measure.method, measure.name))]
    ]
    title = f"{measure.name}, in {measure.unit}"
    show_table(title, ("Method", "Product", "Share", "Score", "Per", "Basis"), rows)
    return warn(f"{own.method}: {text}" for own in found.options for text in own.warnings)


@app.command()
def cutoff(
    process: options.Process,
    database: options.Database = None,
    by: Annotated[
        Criterion, typer.Option(case_sensitive=False, help="What to rank the inputs by.")
    ] = Criterion.MASS,
    threshold: Annotated[float, typer.Option(help="The share of the total to pass.")] = 0.99,
    scope: Annotated[
        InputScope, typer.Option(case_sensitive=False, help="Its own inputs, or its whole chain's.")
    ] = InputScope.OWN,
    category: options.Category = None,
    method: options.Method = None,
    product: options.Product = None,
    amount: options.Amount = 1.0,
    unit: options.Unit = None,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    scenario: options.Scenario = None,
    choices: options.Choices = None,
    swaps: options.Swaps = None,
    parameters: options.Parameters = None,
    as_json: options.Json = False,
) -> None:
    """Rank inputs by mass, energy or impact, and show which fall outside a threshold."""
    from api.services.analysis import MeasureChoice, analyse
    from api.services.demands import Demand
    from compute.traversal.cut_off_rules import ranking

    chosen = options.choices(choices, swaps, parameters)
    demand = Demand(product, amount, unit, allocation, scenario, chosen)
    choice = MeasureChoice(category, method)
    with workspace() as opened:
        done = opened.read(lambda view: analyse(opened, view, database, process, demand, choice))
    found = ranking(done.chain, by, scope, threshold)
    if as_json:
        show_json(found)
    else:
        rows = [
            (
                i.value,
                f"{i.share:.2%}",
                f"{i.running_share:.2%}",
                "kept" if i.is_kept else "outside",
                i.name,
            )
            for i in found.inputs
        ]
        show_table("", (found.unit, "Share", "Running", "", "Input"), rows)
        kept = counted(found.kept, "input")
        show(f"{kept} to pass {threshold * 100:g}% of the {by}; {found.outside:,} outside.")
    if names := [f'"{own.name}"' for own in found.unranked]:
        warn([f"Not ranked, since their {by} is not known: {listed(names, 10)}."])


@app.command("parameters")
def list_parameters(
    process: AnyProcess = None, database: options.Database = None, as_json: options.Json = False
) -> None:
    """Evaluate a process's formulas or, with no process, check all those of the database."""
    from api.services.parameters import find_formulas

    with workspace() as opened:
        shared, found = opened.read(lambda view: find_formulas(view, database, process))
    if as_json:
        return show_json({"global_parameters": shared, "processes": found})
    _show_values("Global parameters", shared)
    for own in found:
        _show_values(
            own.process.label, [*own.parameters, *own.exchanges] if process else own.doubtful
        )
    doubtful = sum(len(own.doubtful) for own in found) + sum(
        bool(v.fault or v.disagrees) for v in shared
    )
    return show(f"{counted(doubtful, 'formula')} in doubt.")


def _show_values(title: str, values: "list[CheckedValue]") -> None:
    rows = [
        (own.name, own.stored, own.value, own.formula, own.fault or "disagrees" * own.disagrees)
        for own in values
    ]
    show_table(title, ("Name", "Stored", "Value", "Formula", "Fault"), rows)
