"""What is due for review."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import strawberry

from api.graphql.context import Info
from api.graphql.fields import resolver
from api.graphql.mirror import mirror
from api.graphql.paging import PAGE, After, Connection, First, sliced
from api.services.curation.due import due_processes
from compute.quality.due import DueProcess

if TYPE_CHECKING:
    DueProcessType = DueProcess
else:
    DueProcessType = mirror(DueProcess)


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
    ) -> Connection[DueProcessType]:
        service = partial(due_processes, info.context.workspace)
        return sliced(await info.context.read(service, self.name, within_days), first, after)
