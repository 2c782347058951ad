"""Drafts, and what waits in the inbox."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.curation import curators, drafts, entries, inbox
from cradlegraph.api.services.curation import review as reviewing
from cradlegraph.api.services.curation.previews import preview_of
from cradlegraph.api.services.quality.validation import Checks
from cradlegraph.graph_model.records.curation import drafts as review
from cradlegraph.graph_model.records.curation.differences import FieldChange
from cradlegraph.graph_model.records.curation.drafts import DraftState, Entry
from cradlegraph.graph_model.records.curation.kinds import Policy
from cradlegraph.graph_model.records.curation.moves import LinkChange, Moves
from cradlegraph.graph_model.records.record import Attachment
from ..core.context import Info
from ..core.fields import DatabaseFields, argument, resolver
from ..core.mirror import Mirrored, mirror, with_fields_of
from ..core.paging import PAGE, After, Connection, First, offset_of, offset_page, slice_page

mirror(inbox.Task)
DraftId = Annotated[str, argument("The draft's id.")]


@with_fields_of(review.Draft, without={"moves"})
class Draft:
    record: strawberry.Private[review.Draft]

    @resolver("What it proposes, as `saveEntry` takes it to go on with it.", mirror(Entry))
    async def entry(self, info: Info) -> Entry:
        return await info.context.read(entries.entry_of, self.record)

    @resolver("The published record that it began from. Null if it is new.", mirror(Entry | None))
    async def began_from(self, info: Info) -> Entry | None:
        return await info.context.read(entries.base_entry_of, self.record)

    @resolver("What it changes in that record.", mirror(list[FieldChange]))
    async def changes(self, info: Info) -> list[FieldChange]:
        return await info.context.read(drafts.changes_of, self.record)

    @resolver("All its fields, as if it were new.", mirror(list[FieldChange]))
    async def contents(self, info: Info) -> list[FieldChange]:
        return await info.context.read(drafts.changes_of, self.record, whole=True)

    @resolver("The files that it holds.", mirror(list[Attachment]))
    async def attachments(self, info: Info) -> list[Attachment]:
        return await info.context.read(drafts.attachments_of, self.record)

    @resolver("What the automatic checks say of it now, under the policy.", mirror(Checks))
    async def checks(self, info: Info) -> Checks:
        return await info.context.derive(reviewing.draft_checks, self.record)

    @resolver("Why the database as it is now cannot take it, as after another's change. Else null.")
    async def obstacle(self, info: Info) -> str | None:
        return await info.context.read(reviewing.publish_blocker, self.record)

    @resolver(
        "The exchanges whose provider would change if it were published now, in every database "
        "that you may see, its own first. Empty once it is closed."
    )
    async def link_changes(
        self, info: Info, first: First = PAGE, after: After = None
    ) -> Connection[Mirrored[LinkChange]]:
        preview = await info.context.derive(preview_of, self.record)
        return slice_page(list(preview.link_changes), first, after)

    @resolver(
        "The links that publishing it changed and the results that it moved, in every database "
        "that you may see. While it is open, what publishing it now would do.",
        mirror(list[Moves]),
    )
    async def moves(
        self,
        info: Info,
        preview: Annotated[bool, argument("False: nothing while it is open, at no cost.")] = True,
    ) -> tuple[Moves, ...]:
        if not preview and self.record.state is not DraftState.PUBLISHED:
            return ()
        return (await info.context.derive(preview_of, self.record)).moves

    @resolver("The accounts that could be assigned to review it.")
    async def possible_reviewers(self, info: Info) -> list[str]:
        return await info.context.read(reviewing.possible_reviewers, self.record)


@strawberry.type(description="A draft that waits for you.")
class InboxItem:
    task: inbox.Task = strawberry.field(description="What it waits for.")
    draft: Draft = strawberry.field(description="The draft.")


@strawberry.type
class InboxQueries:
    @resolver("The drafts that wait for you, in all databases, the most pressing first.")
    async def inbox(self, info: Info) -> list[InboxItem]:
        items = await info.context.read(inbox.inbox)
        return [InboxItem(task=item.task, draft=Draft(record=item.draft)) for item in items]


@strawberry.type
class DatabaseDrafts(DatabaseFields):
    @resolver("How it is curated.", mirror(Policy))
    async def policy(self, info: Info) -> Policy:
        return await info.context.read(curators.policy_of, self.name)

    @resolver("Whether you may see its drafts.")
    async def is_curator(self, info: Info) -> bool:
        return await info.context.read(curators.is_curator, self.name)

    @resolver("The accounts that work on its drafts. For those who do.")
    async def curators(self, info: Info) -> list[str]:
        return [account.name for account in await info.context.read(curators.curators, self.name)]

    @resolver("Its drafts, the last changed first. For its providers and validators.")
    async def drafts(
        self,
        info: Info,
        states: Annotated[list[DraftState] | None, argument("Null: all that are open.")] = None,
        key: Annotated[str | None, argument("Only those of the record with this key.")] = None,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Draft]:
        start, wanted = offset_of(after), drafts.OPEN if states is None else states
        page, total = await info.context.read(
            drafts.list_drafts, self.name, wanted, key, first, start
        )
        return offset_page([Draft(record=draft) for draft in page], start, total)

    @resolver("One draft. Null, with an error, if there is none.")
    async def draft(self, info: Info, id: DraftId) -> Draft | None:
        return Draft(record=await info.context.read(drafts.find_draft, self.name, id))
