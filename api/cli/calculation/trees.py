"""The command that follows a footprint upstream."""

from typing import TYPE_CHECKING, Any

import msgspec

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import DemandOptions, MeasureOptions
from cradlegraph.api.cli.core.terminal import show, show_json, warn, workspace

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.analysis import Measure, TreeNode

app = Commands()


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
