"""What is due for review."""

from typing import Annotated

import strawberry

from cradlegraph.api.graphql.core.context import Info
from cradlegraph.api.graphql.core.fields import resolver
from cradlegraph.api.graphql.core.mirror import Mirrored
from cradlegraph.api.graphql.core.paging import PAGE, After, Connection, First, sliced
from cradlegraph.api.services.quality.due import DueProcess, due_processes


@strawberry.type
class DatabaseDue:
    """Fields of a database."""

    name: strawberry.Private[str]

    @resolver("Its processes that are due for review, the most overdue first.")
    async def due_for_review(
        self,
        info: Info,
        within_days: Annotated[
            int, strawberry.argument(description="Also those that fall due in this many days.")
        ] = 0,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[DueProcess]]:
        return sliced(
            await info.context.derive(due_processes, self.name, within_days), first, after
        )
