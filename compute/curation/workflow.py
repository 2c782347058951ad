"""Moves a draft from state to state, and checks that it may be."""

from collections.abc import Collection
from typing import Any

from msgspec.structs import replace

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.errors import ConflictError, InvalidRequestError
from cradlegraph.graph_model.records.curation.differences import paired_exchanges
from cradlegraph.graph_model.records.curation.drafts import (
    Comment,
    Draft,
    DraftEvent,
    DraftState,
    Proposal,
)
from cradlegraph.graph_model.records.curation.kinds import name_of
from cradlegraph.graph_model.records.process import Process

_NEXT_STEPS = {
    DraftState.DRAFT: "Its provider must submit it first.",
    DraftState.SUBMITTED: "It needs a reviewer.",
    DraftState.IN_REVIEW: "It waits for its reviewers.",
    DraftState.CHANGES_REQUESTED: "Its provider must correct it and submit it again.",
    DraftState.APPROVED: "It waits to be published.",
    DraftState.PUBLISHED: "Begin another.",
    DraftState.WITHDRAWN: "Begin another.",
}
_EDIT_EVENTS = ("Began it", "Changed it")


def apply_edit(draft: Draft, last: Proposal, proposal: Proposal, reason: str, editor: str) -> Draft:
    """Makes the draft's next edition. Any approval lapses, and a returned draft stays returned."""
    check_remark(reason, "The reason")
    is_returned = draft.state is DraftState.CHANGES_REQUESTED
    text = "Changed it, so the approval lapsed" if draft.approval else "Changed it"
    return transition(
        draft,
        editor,
        text if draft.edition else "Began it",
        draft.state if is_returned else DraftState.DRAFT,
        key=proposal.record.key,
        name=name_of(proposal.record),
        edition=draft.edition + 1,
        reason=reason.strip(),
        editors=tuple(dict.fromkeys((*draft.editors, editor))),
        reviewers=tuple(name for name in draft.reviewers if name != editor),
        is_new=proposal.base is None,
        retires=proposal.retires,
        merges=proposal.merges,
        approval=None,
        comments=tuple(_move_comment(comment, last, proposal) for comment in draft.comments),
    )


def _move_comment(comment: Comment, before: Proposal, after: Proposal) -> Comment:
    """Keeps a comment with its exchange when others are added or taken away."""
    head, _, rest = comment.field.partition("]")
    old, new = before.record, after.record
    if not (
        head.startswith("exchanges[") and isinstance(old, Process) and isinstance(new, Process)
    ):
        return comment
    at = dict(paired_exchanges(old.exchanges, new.exchanges)).get(int(head.partition("[")[2]))
    return replace(comment, field="" if at is None else f"exchanges[{at}]{rest}")


def transition(draft: Draft, by: str, text: str, state: DraftState, **changes: Any) -> Draft:
    event = DraftEvent(now(), by, text, state)
    return replace(
        draft, state=state, changed_at=event.at, events=(*draft.events, event), **changes
    )


def check_remark(text: str, what: str) -> None:
    settings.MAX_REMARK_LENGTH.check(len(text), what)


def require_state(draft: Draft, states: Collection[DraftState], verb: str) -> None:
    if draft.state not in states:
        phrases = {DraftState.DRAFT: "is a draft", DraftState.CHANGES_REQUESTED: "was returned"}
        stands = phrases.get(draft.state, f"is {draft.state.replace('_', ' ')}")
        raise InvalidRequestError(
            f'The change of "{draft.name}" ({draft.id}) {stands}, and so cannot be {verb}. '
            + _NEXT_STEPS[draft.state]
        )


def require_edition(draft: Draft, edition: int | None) -> None:
    if edition is None:
        raise InvalidRequestError(f"Give the `edition` of draft {draft.id} as you read it.")
    if edition != draft.edition:
        last = next(
            event for event in reversed(draft.events) if event.text.startswith(_EDIT_EVENTS)
        )
        raise ConflictError(
            f'{last.author} changed the draft of "{draft.name}" at {last.at}, after you read it. '
            f"Nothing was done. Read edition {draft.edition}, and go on from there."
        )
