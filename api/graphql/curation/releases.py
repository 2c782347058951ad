"""Two databases as releases of one."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.history import releases
from cradlegraph.graph_model.records.curation import releases as records
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.curation.releases import (
    ComparedRecord,
    ReleaseChange,
    ReleaseCounts,
)
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from ..core.context import Info
from ..core.fields import Allocation, DatabaseFields, Kind, Reference, argument, resolver
from ..core.mirror import Mirrored, mirror, with_fields_of
from ..core.paging import PAGE, After, Connection, First, NameContains, slice_page


@with_fields_of(records.ScoreComparison, without=("moved", "uncompared"))
class ScoreComparison:
    record: strawberry.Private[records.ScoreComparison]

    @resolver("The scores that differ, the greatest relative change first.")
    def moved(
        self, first: First = PAGE, after: After = None
    ) -> Connection[Mirrored[records.MovedScore]]:
        return slice_page([*self.record.moved], first, after)

    @resolver("The products of matched processes that have no pair of scores.")
    def uncompared(
        self, first: First = PAGE, after: After = None
    ) -> Connection[Mirrored[records.UncomparedProduct]]:
        return slice_page([*self.record.uncompared], first, after)


@strawberry.type(description="Two databases, with their records matched by key, id or name.")
class ReleaseComparison:
    earlier: str = strawberry.field(description="The earlier release's database.")
    later: str = strawberry.field(description="The later release's.")

    async def _compared(self, info: Info, kind: RecordKind) -> releases.RecordComparison:
        return await info.context.derive(releases.compare_records, self.earlier, self.later, kind)

    @resolver("How many records of a kind differ.", mirror(ReleaseCounts))
    async def counts(self, info: Info, kind: Kind = RecordKind.PROCESS) -> ReleaseCounts:
        return (await self._compared(info, kind)).counts

    @resolver("The records that differ: the most changed first, then the added and the removed.")
    async def records(
        self,
        info: Info,
        kind: Kind = RecordKind.PROCESS,
        change: Annotated[ReleaseChange | None, argument("Null: all.")] = None,
        name_contains: NameContains = "",
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[records.ReleaseDifference]]:
        compared = await self._compared(info, kind)
        return slice_page(compared.chosen(change, name_contains), first, after)

    @resolver("How one record of either release differs, field by field.", mirror(ComparedRecord))
    async def record(
        self, info: Info, id: Reference, kind: Kind = RecordKind.PROCESS
    ) -> ComparedRecord:
        return await info.context.read(releases.release_changes, self.earlier, self.later, kind, id)

    @resolver("Which scores moved, in a category that both have.")
    async def scores(
        self,
        info: Info,
        category: Annotated[str | None, argument("Null: climate change.")] = None,
        method: Annotated[str | None, argument("The category's method.")] = None,
        allocation: Allocation = AllocationMethod.DEFAULT,
    ) -> ScoreComparison:
        record = await info.context.derive(
            releases.compare_release_scores, self.earlier, self.later, category, method, allocation
        )
        return ScoreComparison(record=record)


@strawberry.type
class DatabaseReleases(DatabaseFields):
    @resolver("How it differs from an earlier release, which is another database.")
    async def compared_with(
        self, info: Info, earlier: Annotated[str, argument("That database's name.")]
    ) -> ReleaseComparison | None:
        old, new = await info.context.read(releases.readable_releases, earlier, self.name)
        return ReleaseComparison(earlier=old, later=new)
