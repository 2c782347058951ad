"""Commands that calculate."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import msgspec
import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import (
    DemandOptions,
    MeasureOptions,
    RangeOptions,
    RunnerOptions,
)
from cradlegraph.api.cli.core.terminal import show, show_json, show_table, warn, workspace
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.wording import counted, listed

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.analysis import Measure, TreeNode
    from cradlegraph.api.services.calculation.compute import ComputeReport
    from cradlegraph.api.services.calculation.results import Result

app = Commands()


@app.command()
def compute(
    *,
    database: options.Database = None,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    inventories: Annotated[
        bool, typer.Option("--inventories", help="Store every whole inventory too.")
    ] = False,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the scores to this file.")
    ] = None,
    ranged: RangeOptions,
    running: RunnerOptions,
    as_json: options.Json = False,
) -> None:
    """Calculate every process, and write the results back."""
    from cradlegraph.api.services.calculation.compute import compute_database

    sampling = ranged.ranges()
    on = running.runner() if sampling else None
    with workspace() as opened:
        report = compute_database(
            opened, database, allocation, inventories=inventories, csv=csv, sampling=sampling, on=on
        )
    warn(dict.fromkeys(caveat.message for caveat in report.left_out))
    warn(report.warnings)
    if as_json:
        show_json(report)
    else:
        show_computed(report)


def show_computed(report: "ComputeReport") -> None:
    left_out = f" {len(report.left_out):,} left out." if report.left_out else ""
    show(
        f"Stored {counted(report.results, 'result')} for "
        f"{counted(report.processes, 'process', 'processes')} in "
        f"{counted(report.impact_categories, 'impact category', 'impact categories')}, "
        f'at revision {report.revision} of "{report.database}".{left_out}'
    )


@app.command()
def result(
    process: options.Process,
    *,
    database: options.Database = None,
    asked: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show one cumulative inventory, with its scores and what it leaves out."""
    from cradlegraph.api.services.calculation.results import find_result

    demand = asked.demand()
    with workspace() as opened:
        found = find_result(opened, process, database, demand)
    if as_json:
        show_json(found)
    else:
        _show_result(found)
    warn(found.warnings)


def _show_result(found: "Result") -> None:
    verb = "treated" if found.product.is_treatment else "supplied"
    show(f'{found.amount:g} {found.unit} of "{found.product.name}" {verb} by {found.process.label}')
    show_table(
        "Inventory (* no impact category covers it)",
        ("Amount", "Unit", "Direction", "Flow", "Compartment"),
        [
            (f.amount, f.unit, f.direction, f.name + " *" * (not f.is_characterised), f.compartment)
            for f in found.inventory
        ],
    )
    show_table(
        "Products",
        ("Amount", "Unit", "Product", "Process"),
        [(p.amount, p.unit, p.product.name, p.process.label) for p in found.products],
    )
    show_table(
        "Cut off",
        ("Amount", "Unit", "Direction", "Flow"),
        [(c.amount, c.unit, c.direction, c.name) for c in found.cut_offs],
    )
    show_table(
        "Ambiguous links",
        ("Tied", "Process", "Provider picked"),
        [(a.candidates, a.process.label, a.provider.label) for a in found.ambiguous_links],
    )
    caveats = dict.fromkeys((caveat.kind, caveat.message) for caveat in found.caveats)
    show_table("Caveats", ("Kind", "Message"), list(caveats))
    _show_modelling(found)
    # Last, where a terminal leaves them in sight.
    show_table(
        "Scores",
        ("Score", "Unit", "Category", "Method"),
        [(s.score, s.unit, s.category, s.method) for s in found.scores],
    )


def _show_modelling(found: "Result") -> None:
    show_table("Changes", ("Change",), [(change.description,) for change in found.changes])
    show_table(
        "Reference flows",
        ("Amount", "Unit", "Product", "Stage"),
        [(r.amount, r.unit, r.product.name, r.stage) for r in found.reference_flows],
    )
    show_table(
        "Stages",
        (*(own.stage for own in found.stages), "Unit", "Category"),
        [
            (*(own.scores[k].score for own in found.stages), score.unit, score.category)
            for k, score in enumerate(found.scores if found.stages else ())
        ],
    )
    for own in found.weighted:
        rows = [(row.normalised, row.weighted, row.category) for row in own.scores]
        if own.single_score is not None:
            without = f", without {listed([*own.not_weighted], 5)}" if own.not_weighted else ""
            rows.append(
                (None, own.single_score, f"Single score in {own.unit or 'points'}{without}")
            )
        show_table(f"{own.method}: {own.name}", ("Normalised", "Weighted", "Category"), rows)
    if cost := found.cost:
        parts = [(own.stage, own.costs) for own in cost.stages] + [("Total", cost.costs)]
        parts += [("Revenue", (cost.revenue,))] if cost.revenue else []
        free = f" (no price for {listed([*cost.unpriced], 5)})" if cost.unpriced else ""
        sums = [(own.amount, own.currency, name) for name, costs in parts for own in costs]
        show_table(f"Life-cycle cost{free}", ("Amount", "Currency", "Part"), sums)


@app.command()
def tree(
    process: options.Process,
    *,
    database: options.Database = None,
    measured: MeasureOptions,
    depth: options.Depth = 3,
    cutoff: options.Cutoff = 0.01,
    asked: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show where a footprint comes from, tier by tier."""
    from cradlegraph.api.services.calculation.analysis import analyse

    demand, choice = asked.demand(), measured.choice()
    with workspace() as opened:
        done = opened.read(lambda view: analyse(opened, view, database, process, demand, choice))
    nodes, measure = done.tree(depth, cutoff), done.measure
    warnings = done.warnings()
    if as_json:
        show_json(nested_tree(nodes) | {"measure": measure, "warnings": warnings})
    else:
        show_tree(nodes, measure)
    warn(warnings)


def show_tree(nodes: "list[TreeNode]", measure: "Measure") -> None:
    show(f"{measure.name}, in {measure.unit}")
    show(f"{'Share':>8}  {'Total':>11}  {'Direct':>11}  {'Remainder':>11}  Product")
    for node in nodes:
        own = node.supplier
        figures = "  ".join(f"{x:z11.4g}" for x in (node.total, node.direct, node.remainder))
        what = f"{node.amount:.4g} {own.unit} {own.product.name} ({own.process.location})"
        show(f"{node.share:z8.1%}  {figures}  {'  ' * node.depth}{what.removesuffix(' ()')}")


def nested_tree(nodes: "list[TreeNode]") -> dict[str, Any]:
    above: list[dict[str, Any]] = []
    for node in nodes:
        own = node.supplier
        branch = {"name": own.process.name, **msgspec.structs.asdict(node), "children": []}
        del above[node.depth :]
        if above:
            above[-1]["children"].append(branch)
        above.append(branch)
    return above[0]
