"""Commands for allocation, cut-off rules and parameters."""

from typing import TYPE_CHECKING, Annotated

import typer
from msgspec.structs import asdict

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import (
    CategoryOptions,
    DemandOptions,
    MeasureOptions,
    ModelOptions,
)
from cradlegraph.api.cli.core.terminal import show, show_json, show_table, warn, workspace
from cradlegraph.graph_model.records.nomenclatures import Criterion, InputScope
from cradlegraph.graph_model.wording import counted, listed

if TYPE_CHECKING:
    from cradlegraph.api.services.modelling.parameters import CheckedValue

app = Commands()


@app.command("allocation")
def allocation_methods(
    process: options.Process,
    *,
    database: options.Database = None,
    properties: Annotated[
        list[str] | None,
        typer.Option("--property", help="Also go by this, such as energy. May be repeated."),
    ] = None,
    everywhere: Annotated[
        bool, typer.Option("--everywhere", help="Change the method in its whole supply chain.")
    ] = False,
    measured: CategoryOptions,
    model: ModelOptions,
    as_json: options.Json = False,
) -> None:
    """Compare the methods of allocation: each product's share and score."""
    from cradlegraph.api.services.modelling.allocation import find_allocations

    asked = (model.demand(), tuple(properties or ()), measured.choice())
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


@app.command("cut-off-rule")
def cut_off_rule(
    process: options.Process,
    *,
    database: options.Database = None,
    by: Annotated[
        Criterion, typer.Option(case_sensitive=False, help="What to rank the inputs by.")
    ] = Criterion.MASS,
    threshold: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of the total to pass.")
    ] = 0.99,
    scope: Annotated[
        InputScope, typer.Option(case_sensitive=False, help="Its own inputs, or its whole chain's.")
    ] = InputScope.OWN,
    measured: MeasureOptions,
    asked: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Rank inputs by mass, energy or impact, and show which fall outside a threshold."""
    from cradlegraph.api.services.calculation.analysis import analyse

    demand, choice = asked.demand(), measured.choice()
    with workspace() as opened:
        done = opened.read(lambda view: analyse(opened, view, database, process, demand, choice))
    found = done.cut_off_rule(by, scope, threshold)
    warnings = [*done.warnings()]
    if names := [f'"{own.name}"' for own in found.unranked]:
        warnings.append(f"Not ranked, since their {by} is not known: {listed(names, 10)}.")
    if as_json:
        show_json(asdict(found) | {"warnings": warnings})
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
    warn(warnings)


@app.command("parameters")
def list_parameters(
    process: options.AnyProcess = None,
    database: options.Database = None,
    as_json: options.Json = False,
) -> None:
    """Evaluate a process's formulas or, with no process, check all those of the database."""
    from cradlegraph.api.services.modelling.parameters import find_formulas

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
