"""Averages of like processes."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.modelling import averages
from cradlegraph.api.services.modelling.averages import AveragePreview
from cradlegraph.graph_model.records.study.average import AverageRecipe
from ..core.context import Info
from ..core.fields import DatabaseFields, DatabaseName, Reason, Reference, argument, resolver
from ..core.mirror import Input, from_input, mirror
from ..core.paging import PAGE, After, First, slice_page
from ..curation.drafts import Draft
from ..data.processes import Process, Processes

Recipe = Annotated[Input[AverageRecipe], argument("What to average, and how.")]


@strawberry.type
class DatabaseAverages(DatabaseFields):
    @resolver("Its averages of like processes. `staleBecause` tells if their members have changed.")
    async def averages(self, info: Info, first: First = PAGE, after: After = None) -> Processes:
        nodes = await info.context.read(averages.list_averages, self.name)
        return slice_page([Process.of(node) for node in nodes], first, after)

    @resolver("Works out an average, and stores nothing.", mirror(AveragePreview | None))
    async def average_preview(self, info: Info, recipe: Recipe) -> AveragePreview:
        return await info.context.derive(
            averages.preview_average, self.name, from_input(recipe, AverageRecipe)
        )


@strawberry.type
class AverageMutations:
    @resolver("Proposes an average as a draft. With no accounts it is published.")
    async def save_average(
        self,
        info: Info,
        name: Annotated[str, argument("Its name. It replaces an average of that name.")],
        recipe: Recipe,
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> Draft:
        given = from_input(recipe, AverageRecipe)
        draft = await info.context.write(averages.save_average, database, name, given, reason)
        return Draft(record=draft)

    @resolver("Proposes an average anew, from its members as they are now.")
    async def refresh_average(
        self, info: Info, process: Reference, reason: Reason = "", database: DatabaseName = None
    ) -> Draft:
        draft = await info.context.write(averages.refresh_average, database, process, reason)
        return Draft(record=draft)
