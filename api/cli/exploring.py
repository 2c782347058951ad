"""Commands that find processes and follow them upstream."""

from typing import TYPE_CHECKING, Annotated, Any

import msgspec
import typer

from api.cli import options
from api.cli.terminal import say, show, show_json, show_table, warn, workspace
from graph_model.records.index_entry import Facet
from graph_model.records.nomenclatures import AllocationMethod

if TYPE_CHECKING:
    from compute.traversal.tree import TreeNode
    from compute.traversal.valuation import Measure

app = typer.Typer()


def _filter(flag: str, help_text: str) -> Any:
    return typer.Option(flag, help=f"{help_text} May be repeated.")


@app.command()
def search(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Words, a CAS number or an id.")] = "",
    database: options.Database = None,
    technology: Annotated[list[str] | None, _filter("--technology", "A technology.")] = None,
    group: Annotated[list[str] | None, _filter("--technology-group", "Its group.")] = None,
    region: Annotated[list[str] | None, _filter("--region", "A place, and all in it.")] = None,
    sector: Annotated[list[str] | None, _filter("--sector", "A sector, and all in it.")] = None,
    material: Annotated[list[str] | None, _filter("--material", "What it supplies.")] = None,
    owner: Annotated[list[str] | None, _filter("--owner", "The data's owner.")] = None,
    year: Annotated[list[str] | None, _filter("--year", "The data's first year.")] = None,
    origin: Annotated[list[str] | None, _filter("--format", "The format of origin.")] = None,
    kind: Annotated[list[str] | None, _filter("--type", "Such as unit or aggregated.")] = None,
    level: Annotated[list[str] | None, _filter("--level", "Quality: 1, 2, 3 or none.")] = None,
    limit: Annotated[int, typer.Option(min=0, help="How many to list.")] = 100,
    as_json: options.Json = False,
) -> None:
    """Find processes, the best fit first."""
    from api.services.databases import choose_database
    from api.services.searching import Question
    from api.services.searching import search as find
    from graph_model.records.process import Process

    given = (technology, group, region, sector, material, owner, year, origin, kind, level)
    filters = {facet: texts for facet, texts in zip(Facet, given, strict=True) if texts}
    with workspace() as opened:
        nodes, total = opened.read(
            lambda view: find(
                opened,
                view,
                Question(choose_database(view, database).name, text, filters),
                Process,
                limit,
            )
        )
    found = [node.record for node in nodes]
    if as_json:
        rows = [{"id": p.id, "name": p.name, "location": p.location, "key": p.key} for p in found]
        show_json({"total": total, "processes": rows})
        return
    show_table("", ("Id", "Location", "Name"), [(p.id, p.location, p.name) for p in found])
    say(f"{total:,} found." + (" --limit lists more." if total > len(found) else ""))


@app.command()
def tree(
    process: options.Process,
    database: options.Database = None,
    category: options.Category = None,
    method: options.Method = None,
    flow: options.Flow = None,
    depth: options.Depth = 3,
    cutoff: options.Cutoff = 0.01,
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
    """Show where a footprint comes from, tier by tier."""
    from api.services.analysis import MeasureChoice, analyse
    from api.services.demands import Demand
    from compute.demand import OMISSIBLE
    from compute.traversal.tree import tree as grow

    chosen = options.choices(choices, swaps, parameters)
    demand = Demand(product, amount, unit, allocation, scenario, chosen)
    choice = MeasureChoice(category, method, flow)
    with workspace() as opened:
        done = opened.read(lambda view: analyse(opened, view, database, process, demand, choice))
    nodes, measure = grow(done.chain, depth, cutoff), done.chain.value.measure
    warnings = done.result(omitting=OMISSIBLE).warnings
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
        figures = "  ".join(f"{x:11.4g}" for x in (node.total, node.direct, node.remainder))
        what = f"{node.amount:.4g} {own.unit} {own.product.name} ({own.process.location})"
        show(f"{node.share:8.1%}  {figures}  {'  ' * node.depth}{what.removesuffix(' ()')}")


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
