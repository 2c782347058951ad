"""Comments on a draft's fields, and action items."""

from msgspec.structs import replace

from cradlegraph.compute.curation.workflow import check_remark
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.errors import ForbiddenError, InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.curation.drafts import Comment, Draft
from cradlegraph.graph_model.records.curation.fields import field_label, is_field
from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.wording import listed
from ..core.workspace import View, Workspace
from .curators import curators
from .drafts import change_draft, proposal_of


class NewComment(Record, frozen=True):
    """A new comment."""

    text: str
    """What it says."""
    field: str = ""
    """The path of the field that it is about, such as exchanges[2].amount. Empty: none."""
    reply_to: int | None = None
    """The number of the comment that it answers."""
    assignee: str = ""
    """The account that is to act on it, which makes it an action item."""


def add_comment(workspace: Workspace, database: str | None, id: str, remark: NewComment) -> Draft:
    def add(view: View, draft: Draft) -> Draft:
        check_remark(remark.text, "The comment")
        settings.MAX_COMMENTS.check(len(draft.comments) + 1, "One more comment")
        if not remark.text.strip():
            raise InvalidRequestError("The comment is empty. Say something.")
        if remark.reply_to is not None:
            _find_comment(draft, remark.reply_to)
        if not is_field(RECORD_TYPES[draft.kind], remark.field):
            raise InvalidRequestError(
                f'A {draft.kind} has no field "{remark.field[:100]}". Give a path such as "name".'
            )
        label = remark.field and field_label(proposal_of(view, draft).record, remark.field)
        comment = Comment(
            len(draft.comments) + 1,
            now(),
            workspace.author,
            remark.text.strip(),
            draft.edition,
            remark.field,
            label,
            remark.reply_to,
            remark.assignee and _find_assignee(view, draft, remark.assignee),
        )
        return replace(draft, comments=(*draft.comments, comment), changed_at=comment.at)

    return change_draft(workspace, database, id, add)


def settle_action_item(
    workspace: Workspace, database: str | None, id: str, number: int, done: bool = True
) -> Draft:
    def settle(view: View, draft: Draft) -> Draft:
        item, who = _find_comment(draft, number), workspace.author
        if not item.assignee:
            raise InvalidRequestError(f"Comment {number} has no assignee, so it is no action item.")
        if not (
            view.viewer.is_administrator or who in (item.author, item.assignee, *draft.reviewers)
        ):
            raise ForbiddenError(
                f"Action item {number} is for {item.assignee}, its author or a reviewer to settle."
            )
        settled = replace(item, done_by=who if done else "")
        comments = tuple(settled if comment is item else comment for comment in draft.comments)
        return replace(draft, comments=comments, changed_at=now())

    return change_draft(workspace, database, id, settle)


def _find_comment(draft: Draft, number: int) -> Comment:
    if 1 <= number <= len(draft.comments):
        return draft.comments[number - 1]
    raise NotFoundError(f"Draft {draft.id} has no comment {number}. They count from 1.")


def _find_assignee(view: View, draft: Draft, name: str) -> str:
    names = {curator.name.casefold(): curator.name for curator in curators(view, draft.database)}
    if name.casefold() not in names:
        raise InvalidRequestError(
            f'"{name[:100]}" does not work on the drafts of "{draft.database}". '
            f"Choose from {listed([*names.values()], 20) or 'the accounts, once there are any'}."
        )
    return names[name.casefold()]
