"""Commands that combine like processes into an average."""

from operator import itemgetter
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.average import (
    AverageMember,
    AverageRecipe,
    AverageWeighting,
    Unreported,
)
from ..core import call, options
from ..core.commands import Commands
from ..core.option_groups import ProductOptions
from ..core.terminal import say, show, show_json, show_list, show_table, warn
from ..modelling.systems import summary
from .records import show_outcome

if TYPE_CHECKING:
    from cradlegraph.api.services.modelling.averages import AveragePreview

app = Commands("Combine like processes into an average.")
_STATISTICS = ("Count", "Zero", "Min", "Max", "Mean", "Median", "Deviation")


@app.command()
def build(
    members: Annotated[list[str], typer.Argument(metavar="PROCESS...", help="Ids or names.")],
    *,
    database: options.Database = None,
    name: Annotated[
        str | None, typer.Option(help="Save it under this name. Without one, it is only shown.")
    ] = None,
    weights: Annotated[
        list[float] | None, typer.Option("--weight", help="One for each member, in their order.")
    ] = None,
    by_production: Annotated[
        bool, typer.Option("--by-production", help="Weight by the stated production volumes.")
    ] = False,
    unreported: Annotated[
        Unreported,
        typer.Option(case_sensitive=False, help="How a flow that a member lacks counts."),
    ] = Unreported.ZERO,
    product_options: ProductOptions,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    location: Annotated[str, typer.Option(help="Default: the place that has them all.")] = "",
    frozen: Annotated[
        bool,
        typer.Option("--frozen", help="Keep the amounts as they are now, when members change."),
    ] = False,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Show the average of some processes and, with --name, save it."""
    from cradlegraph.api.services.modelling.averages import preview_average, save_average

    if weights and (by_production or len(weights) != len(members)):
        raise typer.BadParameter(
            "Give one --weight for each member, or --by-production, or neither."
        )
    weighting = AverageWeighting.PRODUCTION if by_production else AverageWeighting.EQUAL
    if weights:
        weighting = AverageWeighting.GIVEN
    weighted = tuple(
        AverageMember(member, product_options.product or "", weights[k] if weights else None)
        for k, member in enumerate(members)
    )
    amount, unit = product_options.amount, product_options.unit or ""
    recipe = AverageRecipe(
        weighted, weighting, unreported, amount, unit, allocation, location, frozen
    )
    with call.workspace() as workspace:
        preview = workspace.read(lambda view: preview_average(workspace, view, database, recipe))
        draft = None if name is None else save_average(workspace, database, name, recipe, reason)
    warn(preview.warnings)
    if draft:
        show_outcome(draft, as_json=as_json)
    elif as_json:
        show_json(preview)
    else:
        _show_preview(preview)
        say("Nothing is saved without --name.")


def _show_preview(preview: "AveragePreview") -> None:
    show(f"{preview.amount:g} {preview.unit} of {preview.product}")
    members = [(m.share, m.process.location, m.process.name) for m in preview.members]
    show_table("Members", ("Weight", "Location", "Name"), members)
    inputs: list[tuple[object, ...]] = []
    outputs: list[tuple[object, ...]] = []
    for flow in preview.flows:
        s = flow.statistics
        figures = (s.samples, flow.values.count(0.0), s.minimum, s.maximum, s.mean, s.median, s.sd)
        name = f"{flow.name} ({flow.compartment})" if flow.compartment else flow.name
        rows = inputs if flow.direction == "input" else outputs
        rows.append((flow.amount, flow.unit, *figures, name))
    for title, rows in (("Inputs", inputs), ("Outputs", outputs)):
        show_table(title, ("Amount", "Unit", *_STATISTICS, "Flow"), rows)


@app.command("list")
def list_averages(database: options.Database = None, as_json: options.Json = False) -> None:
    """List the averages, and say which ones' members have changed."""
    from cradlegraph.api.services.modelling.averages import averages_with_staleness

    averages = call.read(averages_with_staleness, database)
    items = [summary(node.record) | {"stale_because": why} for node, why in averages]
    header = ("Id", "Members", "Name", "Frozen", "Stale because")
    rows = [itemgetter("id", "members", "name", "frozen", "stale_because")(item) for item in items]
    show_list("averages", items, header, rows, "There are no averages.", as_json)


@app.command()
def refresh(
    process: options.Process,
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Make an average again, from its members as they are now."""
    from cradlegraph.api.services.modelling.averages import refresh_average

    show_outcome(call.run(refresh_average, database, process, reason), as_json=as_json)
