"""Commands that calculate results, and follow a footprint upstream."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from msgspec.structs import asdict

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.wording import counted, listed
from ..core import call, options
from ..core.commands import Commands
from ..core.option_groups import DemandOptions, MeasureOptions, RangeOptions, RunnerOptions
from ..core.terminal import show, show_json, show_table, warn

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.analysis import Measure, TreeNode
    from cradlegraph.api.services.calculation.compute import ComputeReport
    from cradlegraph.api.services.calculation.results import InventoryFlow, Result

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
    range_options: RangeOptions,
    runner_options: RunnerOptions,
    as_json: options.Json = False,
) -> None:
    """Calculate every process, and write the results back."""
    from cradlegraph.api.services.calculation.compute import compute_database

    sampling = range_options.ranges()
    runner = runner_options.runner() if sampling else None
    report = call.run(
        compute_database,
        database,
        allocation,
        inventories=inventories,
        csv=csv,
        sampling=sampling,
        on=runner,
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


@app.command("result")
def calculate_result(
    process: options.Process,
    *,
    database: options.Database = None,
    demand_options: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show one cumulative inventory, with its scores and what it leaves out."""
    from cradlegraph.api.services.calculation.results import find_result

    result = call.run(find_result, process, database, demand_options.demand())
    if as_json:
        show_json(result)
    else:
        _show_result(result)
    warn(result.warnings)


def _starred(flow: "InventoryFlow") -> str:
    return flow.name if flow.is_characterised else f"{flow.name} *"


def _show_result(result: "Result") -> None:
    verb = "treated" if result.product.is_treatment else "supplied"
    demand = f'{result.amount:g} {result.unit} of "{result.product.name}"'
    show(f"{demand} {verb} by {result.process.label}")
    show_table(
        "Inventory (* no impact category covers it)",
        ("Amount", "Unit", "Direction", "Flow", "Compartment"),
        [(f.amount, f.unit, f.direction, _starred(f), f.compartment) for f in result.inventory],
    )
    products = [(p.amount, p.unit, p.product.name, p.process.label) for p in result.products]
    show_table("Products", ("Amount", "Unit", "Product", "Process"), products)
    cut_offs = [(c.amount, c.unit, c.direction, c.name) for c in result.cut_offs]
    show_table("Cut off", ("Amount", "Unit", "Direction", "Flow"), cut_offs)
    ties = [(a.candidates, a.process.label, a.provider.label) for a in result.ambiguous_links]
    show_table("Ambiguous links", ("Tied", "Process", "Provider picked"), ties)
    caveats = dict.fromkeys((caveat.kind, caveat.message) for caveat in result.caveats)
    show_table("Caveats", ("Kind", "Message"), list(caveats))
    _show_modelling(result)
    # Last, where a terminal leaves them in sight.
    scores = [(s.score, s.unit, s.category, s.method) for s in result.scores]
    show_table("Scores", ("Score", "Unit", "Category", "Method"), scores)


def _show_modelling(result: "Result") -> None:
    show_table("Changes", ("Change",), [(change.description,) for change in result.changes])
    flows = [(r.amount, r.unit, r.product.name, r.stage) for r in result.reference_flows]
    show_table("Reference flows", ("Amount", "Unit", "Product", "Stage"), flows)
    if stages := result.stages:
        by_stage = [
            (*(stage.scores[k].score for stage in stages), score.unit, score.category)
            for k, score in enumerate(result.scores)
        ]
        show_table("Stages", (*(stage.stage for stage in stages), "Unit", "Category"), by_stage)
    for weighted in result.weighted:
        rows = [(row.normalised, row.weighted, row.category) for row in weighted.scores]
        if weighted.single_score is not None:
            label = f"Single score in {weighted.unit or 'points'}"
            if weighted.not_weighted:
                label += f", without {listed(list(weighted.not_weighted), 5)}"
            rows.append((None, weighted.single_score, label))
        title = f"{weighted.method}: {weighted.name}"
        show_table(title, ("Normalised", "Weighted", "Category"), rows)
    if cost := result.cost:
        parts = [(stage.stage, stage.costs) for stage in cost.stages] + [("Total", cost.costs)]
        if cost.revenue:
            parts.append(("Revenue", (cost.revenue,)))
        unpriced = f" (no price for {listed(list(cost.unpriced), 5)})" if cost.unpriced else ""
        sums = [(part.amount, part.currency, name) for name, costs in parts for part in costs]
        show_table(f"Life-cycle cost{unpriced}", ("Amount", "Currency", "Part"), sums)


@app.command()
def tree(
    process: options.Process,
    *,
    database: options.Database = None,
    measure_options: MeasureOptions,
    depth: options.Depth = 3,
    cutoff: options.Cutoff = 0.01,
    demand_options: DemandOptions,
    as_json: options.Json = False,
) -> None:
    """Show where a footprint comes from, tier by tier."""
    from cradlegraph.api.services.calculation.analysis import analyse

    analysis = call.derive(
        analyse, database, process, demand_options.demand(), measure_options.choice()
    )
    nodes, measure, warnings = analysis.tree(depth, cutoff), analysis.measure, analysis.warnings()
    if as_json:
        show_json(nested_tree(nodes) | {"measure": measure, "warnings": warnings})
    else:
        show_tree(nodes, measure)
    warn(warnings)


def show_tree(nodes: "list[TreeNode]", measure: "Measure") -> None:
    show(f"{measure.name}, in {measure.unit}")
    show(f"{'Share':>8}  {'Total':>11}  {'Direct':>11}  {'Remainder':>11}  Product")
    for node in nodes:
        supplier = node.supplier
        figures = "  ".join(f"{x:z11.4g}" for x in (node.total, node.direct, node.remainder))
        what = f"{node.amount:.4g} {supplier.unit} {supplier.product.name}"
        place = f" ({supplier.process.location})" if supplier.process.location else ""
        show(f"{node.share:z8.1%}  {figures}  {'  ' * node.depth}{what}{place}")


def nested_tree(nodes: "list[TreeNode]") -> dict[str, Any]:
    above: list[dict[str, Any]] = []
    for node in nodes:
        branch = {"name": node.supplier.process.name, **asdict(node), "children": []}
        del above[node.depth :]
        if above:
            above[-1]["children"].append(branch)
        above.append(branch)
    return above[0]
