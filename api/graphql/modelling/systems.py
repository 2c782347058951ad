"""Saving and deleting product systems, roll-ups and scenarios."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.modelling.product_systems import delete_system, save_system
from cradlegraph.api.services.modelling.roll_ups import refresh_roll_ups, save_roll_up
from cradlegraph.api.services.modelling.scenarios import delete_scenario, save_scenario
from cradlegraph.graph_model.records.study.choices import Scenario
from cradlegraph.graph_model.records.study.contents import RollUpRecipe, SystemDefinition
from ..calculation.demands import Saved
from ..core.context import Info
from ..core.fields import DatabaseName, Reason, Reference, argument, resolver
from ..core.mirror import Input, from_input, mirror
from ..data.processes import Process


@strawberry.type
class ModellingMutations:
    @resolver("Stores a product system. One that cannot be calculated is refused.")
    async def save_system(
        self,
        info: Info,
        system: Annotated[Input[SystemDefinition], argument("What it is.")],
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> Process:
        given = from_input(system, SystemDefinition)
        return Process.of(await info.context.write(save_system, database, given, reason))

    @resolver("Stores a supply chain as one process, in place of any roll-up of that name.")
    async def save_roll_up(
        self,
        info: Info,
        recipe: Annotated[Input[RollUpRecipe], argument("The chain and boundary.")],
        name: Annotated[str | None, argument("Default: the process's, with the scope.")] = None,
        scenario: Saved = None,
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> Process:
        given = from_input(recipe, RollUpRecipe)
        node = await info.context.write(save_roll_up, database, given, name, scenario, reason)
        return Process.of(node)

    @resolver("Makes roll-ups again from their chains as they are now, and returns them.")
    async def refresh_roll_ups(
        self,
        info: Info,
        process: Annotated[str | None, argument("The roll-up. Null: every stale one.")] = None,
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> list[Process]:
        nodes = await info.context.write(refresh_roll_ups, database, process, reason)
        return [Process.of(node) for node in nodes]

    @resolver("Deletes a product system or a roll-up but not its members, and returns its key.")
    async def delete_system(
        self, info: Info, process: Reference, reason: Reason = "", database: DatabaseName = None
    ) -> str:
        return (await info.context.write(delete_system, database, process, reason)).key

    @resolver("Saves choices under a name, in place of any of that name.", mirror(Scenario))
    async def save_scenario(
        self,
        info: Info,
        scenario: Annotated[Input[Scenario], argument("What to save.")],
        database: DatabaseName = None,
    ) -> Scenario:
        given = from_input(scenario, Scenario)
        return await info.context.write(save_scenario, database, given)

    @resolver("Deletes a saved scenario, and returns its name.")
    async def delete_scenario(
        self, info: Info, name: Annotated[str, argument("Its name.")], database: DatabaseName = None
    ) -> str:
        return (await info.context.write(delete_scenario, database, name)).name
