"""The steps of a review."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.curation import comments, curators, review
from cradlegraph.api.services.curation.comments import NewComment
from cradlegraph.graph_model.records.curation.drafts import Verification
from cradlegraph.graph_model.records.curation.kinds import Policy, Profile
from ..core.context import Info
from ..core.fields import DatabaseName, argument, resolver
from ..core.mirror import Input, from_input, mirror
from .drafts import Draft, DraftId

Edition = Annotated[int, argument("The edition that you have read.")]


@strawberry.type
class ReviewMutations:
    @resolver("Runs the automatic checks. With errors the draft is returned, and else it waits.")
    async def submit_draft(
        self, info: Info, id: DraftId, edition: Edition, database: DatabaseName = None
    ) -> Draft:
        return Draft(record=await info.context.write(review.submit_draft, database, id, edition))

    @resolver("Sets the reviewers of a submitted draft. For validators.")
    async def assign_reviewers(
        self,
        info: Info,
        id: DraftId,
        reviewers: Annotated[list[str], argument("Their accounts.")],
        database: DatabaseName = None,
    ) -> Draft:
        service = review.assign_reviewers
        return Draft(record=await info.context.write(service, database, id, reviewers))

    @resolver("Adds a comment or an action item to a draft.")
    async def add_comment(
        self,
        info: Info,
        id: DraftId,
        comment: Annotated[Input[NewComment], argument("The comment.")],
        database: DatabaseName = None,
    ) -> Draft:
        given = from_input(comment, NewComment)
        return Draft(record=await info.context.write(comments.add_comment, database, id, given))

    @resolver("Marks an action item as done, or opens it again.")
    async def settle_action_item(
        self,
        info: Info,
        id: DraftId,
        number: Annotated[int, argument("The comment's number.")],
        done: Annotated[bool, argument("False opens it again.")] = True,
        database: DatabaseName = None,
    ) -> Draft:
        service = comments.settle_action_item
        return Draft(record=await info.context.write(service, database, id, number, done))

    @resolver("Returns a draft to its provider. For its reviewers.")
    async def request_changes(
        self,
        info: Info,
        id: DraftId,
        text: Annotated[str, argument("What is to be changed.")],
        database: DatabaseName = None,
    ) -> Draft:
        return Draft(record=await info.context.write(review.request_changes, database, id, text))

    @resolver("Approves one edition of a draft. For its reviewers.")
    async def approve_draft(
        self,
        info: Info,
        id: DraftId,
        edition: Edition,
        verification: Annotated[Input[Verification], argument("What you checked.")],
        database: DatabaseName = None,
    ) -> Draft:
        given, service = from_input(verification, Verification), review.approve_draft
        return Draft(record=await info.context.write(service, database, id, edition, given))

    @resolver("Publishes approved drafts, all in one revision.")
    async def publish_drafts(
        self,
        info: Info,
        ids: Annotated[list[str], argument("One, or several of processes.")],
        unreviewed: Annotated[bool, argument("Even if not approved. For administrators.")] = False,
        database: DatabaseName = None,
    ) -> list[Draft]:
        service = review.publish_drafts
        published = await info.context.write(service, database, ids, unreviewed=unreviewed)
        return [Draft(record=draft) for draft in published]

    @resolver("Closes a draft without publishing it. It can still be read.")
    async def withdraw_draft(self, info: Info, id: DraftId, database: DatabaseName = None) -> Draft:
        return Draft(record=await info.context.write(review.withdraw_draft, database, id))

    @resolver("Changes how a database is curated. For administrators.", mirror(Policy))
    async def set_policy(
        self,
        info: Info,
        database: DatabaseName = None,
        profile: Annotated[Profile | None, argument("Null: as is.")] = None,
        reviewed_only: Annotated[bool | None, argument("Null: as is.")] = None,
        review_years: Annotated[float | None, argument("Null: as is.")] = None,
    ) -> Policy:
        service = curators.set_policy
        return await info.context.write(service, database, profile, reviewed_only, review_years)
