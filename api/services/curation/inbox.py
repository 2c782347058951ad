"""What waits for someone. It is read from the drafts, so it is never out of date."""

from dataclasses import dataclass
from enum import StrEnum

from cradlegraph.graph_model.records.access import AccountRole, Viewer
from cradlegraph.graph_model.records.curation.drafts import Draft, DraftState
from cradlegraph.graph_model.store.unversioned import drafts
from ..core.workspace import View
from .curators import is_alone, is_curator
from .drafts import OPEN


class Task(StrEnum):
    """What a draft waits for from you.

    CORRECT: it failed the automatic checks. REVISE: a reviewer asked for changes. ACT: you have an
    action item. ASSIGN: it needs a reviewer. FINISH: it is yours, and not submitted.
    """

    CORRECT = "correct"
    REVISE = "revise"
    ACT = "act"
    REVIEW = "review"
    ASSIGN = "assign"
    PUBLISH = "publish"
    FINISH = "finish"


@dataclass(frozen=True)
class InboxItem:
    task: Task
    draft: Draft


def inbox(view: View) -> list[InboxItem]:
    """Lists what waits for the viewer, the most pressing first."""
    # Every page asks, so it must not cost a query for each database.
    waiting = drafts.databases_with(view, OPEN)
    names = [name for name in view.databases if name in waiting and is_curator(view, name)]
    alone = bool(names) and is_alone(view)
    items = [
        InboxItem(task, draft)
        for name in names
        for draft in drafts.drafts(view, name, OPEN)[0]
        if (task := _task(view.viewer, draft, alone=alone))
    ]
    return sorted(items, key=lambda item: list(Task).index(item.task))


def _task(viewer: Viewer, draft: Draft, *, alone: bool) -> Task | None:
    reviews = viewer.role is not AccountRole.PROVIDER
    # A feed has no inbox, so those who may change its drafts get them.
    is_unowned = bool(draft.feed) and len(draft.editors) == 1
    is_editor = (
        not viewer.name
        or viewer.name in draft.editors
        or (is_unowned and viewer.role is not AccountRole.VALIDATOR)
    )
    if is_editor and draft.state is DraftState.CHANGES_REQUESTED:
        return Task.CORRECT if draft.failed_checks else Task.REVISE
    if any(comment.is_open and comment.assignee == viewer.name for comment in draft.comments):
        return Task.ACT
    if draft.state is DraftState.DRAFT:
        return Task.FINISH if is_editor else None
    if alone or (is_editor and draft.state is DraftState.APPROVED):
        return Task.PUBLISH
    if draft.state is DraftState.IN_REVIEW and viewer.name in draft.reviewers:
        return Task.REVIEW
    return Task.ASSIGN if reviews and draft.state is DraftState.SUBMITTED else None
