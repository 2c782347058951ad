"""The arguments that say what to calculate, and what to value it by."""

from typing import Annotated

import strawberry

from api.services.analysis import MeasureChoice

Product = Annotated[
    str | None, strawberry.argument(description="The product's id or name. Default: the reference.")
]
Amount = Annotated[float, strawberry.argument(description="How much of it.")]
Unit = Annotated[
    str | None, strawberry.argument(description="The unit. Default: the product's own.")
]
Depth = Annotated[
    int | None, strawberry.argument(description="1 for direct users only. Null: any depth.")
]


@strawberry.input(
    description="An impact category, or one elementary flow. With neither: climate change, where "
    "there is such a category."
)
class MeasureInput:
    category: str | None = strawberry.field(default=None, description="The category's name.")
    method: str | None = strawberry.field(
        default=None, description="Its method, where several have that category."
    )
    flow: str | None = strawberry.field(default=None, description="The flow's key, id or name.")


Measured = Annotated[MeasureInput | None, strawberry.argument(description="What to value by.")]


def chosen(measure: MeasureInput | None) -> MeasureChoice:
    return (
        MeasureChoice(measure.category, measure.method, measure.flow)
        if measure
        else MeasureChoice()
    )
