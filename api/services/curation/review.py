"""The steps from a draft to its publication."""

from collections.abc import Sequence

from cradlegraph.compute.curation.workflow import (
    check_remark,
    require_edition,
    require_state,
    transition,
)
from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.errors import ConflictError, ForbiddenError, InvalidRequestError
from cradlegraph.graph_model.records.access import Access, AccountRole
from cradlegraph.graph_model.records.curation.drafts import (
    CLOSED,
    Approval,
    Draft,
    DraftState,
    Proposal,
    Verification,
)
from cradlegraph.graph_model.records.curation.fields import words_for
from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.wording import counted, listed
from ..core.workspace import View, Workspace
from ..quality.validation import Checks
from .curators import curators, is_alone
from .drafts import change_draft, lock_drafts, proposal_of
from .preconditions import check_publishable
from .proposals import Prepared, checks_of
from .publishing import write_drafts

_WAITING = (DraftState.SUBMITTED, DraftState.IN_REVIEW)
_REVIEWING = (AccountRole.VALIDATOR, AccountRole.ADMINISTRATOR)
_CHECKER = "Automatic checks"


def draft_checks(workspace: Workspace, view: View, draft: Draft) -> Checks:
    return checks_of(workspace, view, draft.database, _stored_proposal(view, draft))


def _stored_proposal(view: View, draft: Draft) -> Prepared:
    return Prepared(proposal_of(view, draft), draft.faults)


def publish_blocker(view: View, draft: Draft) -> str | None:
    try:
        if draft.state not in CLOSED:
            check_publishable(view, draft.database, proposal_of(view, draft))
    except ConflictError as conflict:
        return str(conflict)
    return None


def submit_draft(workspace: Workspace, database: str | None, id: str, edition: int) -> Draft:
    def submit(view: View, draft: Draft) -> Draft:
        view.require(draft.database, Access.WRITE)
        require_edition(draft, edition)
        require_state(draft, (DraftState.DRAFT, DraftState.CHANGES_REQUESTED), "submitted")
        if not draft.reason:
            raise InvalidRequestError("Say why the change is made: save the draft with a reason.")
        prepared = _stored_proposal(view, draft)
        if not prepared.errors:
            check_publishable(view, draft.database, prepared.proposal)
        return check_and_submit(workspace, view, draft, prepared, workspace.author)

    return change_draft(workspace, database, id, submit)


def check_and_submit(
    workspace: Workspace, view: View, draft: Draft, prepared: Prepared, by: str
) -> Draft:
    """Submits a draft, and returns it to its provider if it fails the automatic checks."""
    findings = checks_of(workspace, view, draft.database, prepared).findings
    errors = tuple(finding for finding in findings if finding.severity is Severity.ERROR)
    state = DraftState.IN_REVIEW if draft.reviewers and not errors else DraftState.SUBMITTED
    draft = transition(draft, by, "Submitted it", state, failed_checks=errors)
    if not errors:
        return draft
    text = f"Returned it with {counted(len(errors), 'error')}"
    return transition(draft, _CHECKER, text, DraftState.CHANGES_REQUESTED)


def possible_reviewers(view: View, draft: Draft) -> list[str]:
    able = (viewer.name for viewer in curators(view, draft.database) if viewer.role in _REVIEWING)
    return [name for name in able if name not in draft.editors]


def assign_reviewers(
    workspace: Workspace, database: str | None, id: str, names: Sequence[str]
) -> Draft:
    """Assigns reviewers, in place of those that the draft has."""

    def assign(view: View, draft: Draft) -> Draft:
        _require_reviewing_role(view)
        require_state(draft, _WAITING, "given reviewers")
        able = {name.casefold(): name for name in possible_reviewers(view, draft)}
        if unable := [name for name in names if name.casefold() not in able]:
            raise InvalidRequestError(
                f'"{unable[0][:100]}" cannot review this. A reviewer is a validator of '
                f'"{draft.database}" or an administrator, and has not edited the draft. '
                + (f"Choose from {listed([*able.values()], 20)}." if able else "There is none.")
            )
        chosen = tuple(dict.fromkeys(able[name.casefold()] for name in names))
        text = f"Assigned {listed([*chosen], 20)}" if chosen else "Took the reviewers off"
        state = DraftState.IN_REVIEW if chosen else DraftState.SUBMITTED
        return transition(draft, workspace.author, text, state, reviewers=chosen)

    return change_draft(workspace, database, id, assign)


def request_changes(workspace: Workspace, database: str | None, id: str, text: str) -> Draft:
    def request(view: View, draft: Draft) -> Draft:
        _require_reviewer(view, draft)
        require_state(draft, (DraftState.IN_REVIEW, DraftState.APPROVED), "returned")
        check_remark(text, "The request")
        if not text.strip():
            raise InvalidRequestError("Say what is to be changed.")
        event = f"Requested changes: {text.strip()}"
        return transition(
            draft, workspace.author, event, DraftState.CHANGES_REQUESTED, approval=None
        )

    return change_draft(workspace, database, id, request)


def approve_draft(
    workspace: Workspace, database: str | None, id: str, edition: int, checked: Verification
) -> Draft:
    def approve(view: View, draft: Draft) -> Draft:
        _require_reviewer(view, draft)
        require_edition(draft, edition)
        require_state(draft, (DraftState.IN_REVIEW,), "approved")
        _check_verification(checked)
        _require_no_open_item(draft, "approved")
        check_publishable(view, draft.database, proposal_of(view, draft))
        # The policy or the database may have changed since it was submitted.
        _require_no_error(draft, draft_checks(workspace, view, draft), "approved")
        approval = Approval(workspace.author, now(), checked)
        return transition(
            draft, approval.author, "Approved it", DraftState.APPROVED, approval=approval
        )

    return change_draft(workspace, database, id, approve)


def publish_drafts(
    workspace: Workspace, database: str | None, ids: Sequence[str], *, unreviewed: bool = False
) -> list[Draft]:
    """Publishes drafts together. An administrator may do so `unreviewed`, which is recorded."""
    if not ids:
        raise InvalidRequestError("Name at least one draft to publish.")
    with lock_drafts(workspace, database, ids) as (view, drafts, confirm):
        view.require(drafts[0].database, Access.WRITE)
        if unreviewed:
            workspace.require_administrator()
        closing: list[tuple[Draft, Proposal]] = []
        alone = is_alone(view)
        for draft in drafts:
            prepared, is_approved = (
                _stored_proposal(view, draft),
                draft.state is DraftState.APPROVED,
            )
            if not (alone or unreviewed):
                require_state(draft, (DraftState.APPROVED,), "published")
                _require_no_open_item(draft, "published")
                # What it cites may have been retired since its approval.
                _require_no_error(draft, draft_checks(workspace, view, draft), "published")
            _require_no_error(draft, Checks(prepared.faults), "published")
            text = "Published it" if is_approved or alone else "Published it without review"
            draft = transition(draft, workspace.author, text, DraftState.PUBLISHED)
            closing.append((draft, prepared.proposal))
        return write_drafts(workspace, drafts[0].database, closing, confirm)


def withdraw_draft(workspace: Workspace, database: str | None, id: str) -> Draft:
    def withdraw(view: View, draft: Draft) -> Draft:
        view.require(draft.database, Access.WRITE)
        if not (view.viewer.is_administrator or draft.feed or workspace.author in draft.editors):
            raise ForbiddenError("Only its editors or an administrator may withdraw a draft.")
        return transition(draft, workspace.author, "Withdrew it", DraftState.WITHDRAWN)

    return change_draft(workspace, database, id, withdraw)


def _require_reviewing_role(view: View) -> None:
    if view.viewer.role not in _REVIEWING:
        raise ForbiddenError("Only validators and administrators review. Ask one of them.")


def _require_reviewer(view: View, draft: Draft) -> None:
    _require_reviewing_role(view)
    if view.viewer.name in draft.editors:
        raise ForbiddenError("Nobody reviews their own data. Assign another reviewer.")
    if view.viewer.name not in draft.reviewers:
        raise ForbiddenError("Only its reviewers may decide on a draft. Have yourself assigned.")


def _require_no_open_item(draft: Draft, verb: str) -> None:
    if numbers := [str(comment.number) for comment in draft.comments if comment.is_open]:
        raise InvalidRequestError(
            f'The change of "{draft.name}" cannot be {verb} while action items are open: '
            f"{listed(numbers, 20)}. Have them done first."
        )


def _require_no_error(draft: Draft, checks: Checks, verb: str) -> None:
    if errors := [f.sentence for f in checks.findings if f.severity is Severity.ERROR]:
        lead = f'The change of "{draft.name}" ({draft.id}) cannot be {verb} with these errors:'
        raise InvalidRequestError("\n".join([lead, *errors[:5]]))


def _check_verification(checked: Verification) -> None:
    for name in ("references_checked", "recalculated", "compared_with_published"):
        if not 0 <= getattr(checked, name) <= 100:
            raise InvalidRequestError(f'Give "{words_for(name)}" as a percentage from 0 to 100.')
    check_remark(repr(checked), "The record of the review")
