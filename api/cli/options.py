"""Options that several commands take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from graph_model.records.nomenclatures import AllocationMethod

if TYPE_CHECKING:
    from graph_model.records import choices as choice_records

Database = Annotated[
    str | None,
    typer.Option("--db", metavar="NAME", help="The database. Optional when there is only one."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Allocation = Annotated[
    AllocationMethod,
    typer.Option(case_sensitive=False, help="How multi-output processes share their burden."),
]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port. 0 takes any free one.")]
Backgrounds = Annotated[
    list[str] | None,
    typer.Option("--background", metavar="NAME", help="A database to link into. May be repeated."),
]
Process = Annotated[str, typer.Argument(metavar="PROCESS", help="The process's id or name.")]
Product = Annotated[str | None, typer.Option(help="Its id or name. Default: the reference flow.")]
Amount = Annotated[float, typer.Option(help="How much of the product.")]
Unit = Annotated[str | None, typer.Option(help="The amount's unit. Default: the product's own.")]
Category = Annotated[str | None, typer.Option(help="Default: climate change.")]
Method = Annotated[str | None, typer.Option(help="The category's method.")]
Flow = Annotated[str | None, typer.Option(help="Value by this elementary flow instead.")]
Depth = Annotated[int, typer.Option(min=0, help="How many tiers to show.")]
Cutoff = Annotated[float, typer.Option(min=0, max=1, help="The least share to show.")]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="A saved scenario to apply.")]
Choices = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A scenario in a TOML or JSON file to apply.")
]
Swaps = Annotated[
    list[str] | None,
    typer.Option(
        "--swap", metavar="OLD=>NEW", help="Replace a provider everywhere. May be repeated."
    ),
]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Set a global parameter. May be repeated."),
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same figures.")]
Samples = Annotated[
    int | None, typer.Option(min=2, help="Add ranges from this many Monte Carlo samples.")
]
FromPedigree = Annotated[
    bool, typer.Option("--pedigree/--no-pedigree", help="Derive missing spreads from pedigrees.")
]
AssumeSpread = Annotated[
    bool,
    typer.Option("--assume-spread", help="Give exchanges with no data a relative deviation of 1."),
]
PreserveMean = Annotated[
    bool, typer.Option("--preserve-mean", help="Take stored amounts as means, and not medians.")
]
Threads = Annotated[int | None, typer.Option(min=1, max=256, help="Default: one for each core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Sample on this Dask scheduler's workers.")
]


def choices(
    file: Path | None, swaps: list[str] | None, parameters: list[str] | None
) -> "choice_records.Choices":
    from api.services.scenarios import read_scenario
    from graph_model.records.choices import NO_CHOICES, Choices, ParameterChange, Swap

    def halves(text: str, mark: str, form: str) -> tuple[str, str]:
        left, _, right = (part.strip() for part in text.partition(mark))
        if not (left and right):
            raise typer.BadParameter(f"Write {form} in quotes, and not {text!r}.")
        return left, right

    def parameter(name: str, text: str) -> ParameterChange:
        try:
            return ParameterChange(name, float(text))
        except ValueError:
            return ParameterChange(name, formula=text)

    given = Choices(
        tuple(Swap(*halves(text, "=>", "OLD=>NEW")[::-1]) for text in swaps or ()),
        parameters=tuple(parameter(*halves(text, "=", "NAME=VALUE")) for text in parameters or ()),
    )
    return (read_scenario(file).choices if file else NO_CHOICES).then(given)
