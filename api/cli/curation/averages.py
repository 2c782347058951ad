"""Commands that combine like processes into an average."""

from operator import itemgetter
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.option_groups import ProductOptions
from cradlegraph.api.cli.core.terminal import (
    say,
    show,
    show_json,
    show_list,
    show_table,
    warn,
    workspace,
)
from cradlegraph.api.cli.curation.records import show_outcome
from cradlegraph.api.cli.modelling.systems import summary
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.average import (
    AverageMember,
    AverageRecipe,
    AverageWeighting,
    Unreported,
)

if TYPE_CHECKING:
    from cradlegraph.api.services.averages import AveragePreview

app = Commands("Combine like processes into an average.")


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
    wanted: ProductOptions,
    allocation: options.Allocation = AllocationMethod.DEFAULT,
    location: Annotated[str, typer.Option(help="Default: the place that has them all.")] = "",
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Show the average of some processes and, with --name, save it."""
    from cradlegraph.api.services.averages import preview_average, save_average

    if weights and (by_production or len(weights) != len(members)):
        raise typer.BadParameter(
            "Give one --weight for each member, or --by-production, or neither."
        )
    weighting = AverageWeighting.PRODUCTION if by_production else AverageWeighting.EQUAL
    recipe = AverageRecipe(
        tuple(
            AverageMember(member, wanted.product or "", weights[k] if weights else None)
            for k, member in enumerate(members)
        ),
        AverageWeighting.GIVEN if weights else weighting,
        unreported,
        wanted.amount,
        wanted.unit or "",
        allocation,
        location,
    )
    with workspace() as opened:
        preview = opened.read(lambda view: preview_average(opened, view, database, recipe))
        draft = None if name is None else save_average(opened, database, name, recipe, reason)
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
    header = (
        "Amount",
        "Unit",
        "Count",
        "Zero",
        "Min",
        "Max",
        "Mean",
        "Median",
        "Deviation",
        "Flow",
    )
    for side in ("input", "output"):
        rows = [
            (
                *(flow.amount, flow.unit, (own := flow.statistics).samples, flow.values.count(0.0)),
                *(own.minimum, own.maximum, own.mean, own.median, own.sd),
                f"{flow.name} ({flow.compartment})" if flow.compartment else flow.name,
            )
            for flow in preview.flows
            if (flow.direction == "input") == (side == "input")
        ]
        show_table(f"{side.capitalize()}s", header, rows)


@app.command("list")
def list_averages(database: options.Database = None, as_json: options.Json = False) -> None:
    """List the averages, and say which ones' members have changed."""
    from cradlegraph.api.services.averages import with_staleness

    with workspace() as opened:
        found = opened.read(lambda view: with_staleness(view, database))
    show_list(
        "averages",
        [summary(node.record) | {"stale_because": why} for node, why in found],
        ("Id", "Members", "Name", "Stale because"),
        itemgetter("id", "members", "name", "stale_because"),
        none="There are no averages.",
        as_json=as_json,
    )


@app.command()
def refresh(
    process: options.Process,
    database: options.Database = None,
    reason: options.Reason = "",
    as_json: options.Json = False,
) -> None:
    """Make an average again, from its members as they are now."""
    from cradlegraph.api.services.averages import refresh_average

    with workspace() as opened:
        show_outcome(refresh_average(opened, database, process, reason), as_json=as_json)
