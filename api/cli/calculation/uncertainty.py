"""Commands for uncertainty and sensitivity."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import (
    DemandOptions,
    MeasureOptions,
    RunnerOptions,
    SamplingOptions,
    SpreadOptions,
)
from cradlegraph.api.cli.core.terminal import say, show, show_json, show_table, warn, workspace

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.uncertainty import Influence, MonteCarlo, Variations

app = Commands()
_FIGURES = ("Static", "Mean", "± error", "Median", "SD", "2.5%", "97.5%", "Unit")


@app.command()
def uncertainty(
    process: options.Process,
    *,
    database: options.Database = None,
    drawn: SamplingOptions,
    versus: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PROCESS", help="An alternative, on the same samples. May be repeated."
        ),
    ] = None,
    versus_stored: Annotated[
        bool, typer.Option("--versus-stored", help="Compare the choices with the stored data.")
    ] = False,
    inventory: Annotated[
        bool, typer.Option("--inventory", help="Give ranges of the elementary flows too.")
    ] = False,
    asked: DemandOptions,
    running: RunnerOptions,
    as_json: options.Json = False,
) -> None:
    """Draw Monte Carlo samples of a result, and compare alternatives on the same samples."""
    from cradlegraph.api.services.calculation.uncertainty import monte_carlo

    demand, sampling, on = asked.demand(), drawn.sampling(), running.runner()
    demands = [(database, process, demand)]
    if versus_stored:
        demands.append((database, process, demand.as_stored()))
    demands += [(database, other, replace(demand, product=None)) for other in versus or ()]
    with workspace() as opened:
        found = monte_carlo(opened, demands, sampling, inventory=inventory, on=on)
    first, *others = found.demands
    if as_json:
        rest = {"sampling": sampling, "alternatives": others, "odds": found.odds}
        show_json(msgspec.structs.asdict(first) | rest)
    else:
        _show_run(found)
    for text in filter(None, [first.explanation]):
        say(text)
    for letter, own in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ" * 100, found.demands, strict=False):
        warn(f"{letter}: {text}" if others else text for text in own.warnings)
    if not all(own.scores for own in found.demands):
        raise typer.Exit(1)


def _show_run(found: "MonteCarlo") -> None:
    letters = [chr(ord("A") + k % 26) for k in range(len(found.demands))]
    for letter, own in zip(letters, found.demands, strict=True):
        title = f'{own.amount:g} {own.unit} of "{own.product.name}" from {own.process.label}'
        show(f"\n{letter}: {title}" if found.odds else title)
        show(f"{own.samples:,} samples, of which {own.failed:,} failed.")
        flows = [(r, f"{r.name} ({r.compartment})") for r in own.inventory]
        for heading, named in (
            ("Flow", flows),
            ("Category", [(r, r.category) for r in own.scores]),
        ):
            rows = [
                (r.static, r.mean, r.errors.mean, r.median, r.sd, r.p2_5, r.p97_5, r.unit, name)
                for r, name in named
            ]
            show_table("", (*_FIGURES, heading), rows)
    show_table(
        "The chance of the lower impact",
        ("Pair", "First", "Second", "± error", "Mean difference", "Unit", "Category"),
        [
            (
                f"{letters[own.first]}, {letters[own.second]}",
                *(f"{x:.1%}" for x in (own.first_is_lower, own.second_is_lower, own.error)),
                *(own.difference.mean, own.unit, own.category),
            )
            for own in found.odds
        ],
    )


@app.command()
def sensitivity(
    process: options.Process,
    *,
    database: options.Database = None,
    measured: MeasureOptions,
    change: Annotated[
        float, typer.Option(metavar="SHARE", help="The share by which to vary each figure.")
    ] = 0.1,
    limit: Annotated[int, typer.Option(min=0, help="How many elasticities to list.")] = 10,
    vary: Annotated[int, typer.Option(min=0, help="How many figures of each kind to vary.")] = 5,
    products: Annotated[
        bool, typer.Option("--products", help="Rank the products' own amounts too.")
    ] = False,
    spreads: SpreadOptions,
    asked: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show which figures and choices move a result most, and which make it most uncertain."""
    from cradlegraph.api.services.calculation import uncertainty as services
    from cradlegraph.api.services.calculation.analysis import Analysis, analyse
    from cradlegraph.api.services.calculation.uncertainty import Sensitivity
    from cradlegraph.api.services.core.workspace import View

    demand, sampling = asked.demand(), spreads.sampling()

    def reading(view: View) -> "tuple[Analysis, Sensitivity, Variations]":
        done = analyse(opened, view, database, process, demand, measured.choice())
        varied = services.one_at_a_time(opened, view, done, change, vary)
        return (
            done,
            services.sensitivity(opened, view, done, sampling, limit, products=products),
            varied,
        )

    with workspace(resident=True) as opened, opened.progress.stage("Varying"):
        done, found, varied = opened.read(reading)
    measure, warnings = done.measure, [*found.warnings, *done.warnings()]
    if as_json:
        rest = {"measure": measure, "one_at_a_time": varied, "warnings": warnings}
        show_json(msgspec.structs.asdict(found) | rest)
    else:
        show(
            f"{measure.name}: {found.total:.6g} {measure.unit}, with an SD of about {found.sd:.3g}"
        )
        _show_influences("By elasticity", found.by_elasticity)
        _show_influences("By share of the variance", found.by_variance)
        _show_variations(varied)
    warn(warnings)


def _show_influences(title: str, influences: "tuple[Influence, ...]") -> None:
    rows = [
        (own.elasticity, f"{own.variance_share:.1%}", own.origin, own.name, where)
        for own in influences
        for where in [own.process.label if own.process else own.kind]
    ]
    show_table(title, ("Elasticity", "Variance", "Spread", "Figure", "In"), rows)


def _show_variations(varied: "Variations") -> None:
    rows = [
        (own.decreased, own.increased, own.instead, own.kind, own.name, own.problem or where)
        for own in varied.items
        for where in [own.process.label if own.process else ""]
    ]
    step = f"{varied.change * 100:g}%"
    show_table("One at a time", (f"-{step}", f"+{step}", "Instead", "Kind", "Figure", "In"), rows)
