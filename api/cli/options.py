"""Options that several commands take."""

from typing import Annotated

import typer

from graph_model.records.nomenclatures import AllocationMethod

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
