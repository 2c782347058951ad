"""Who works on a database's drafts, and under which policy."""

from msgspec.structs import replace

from cradlegraph.graph_model.errors import ForbiddenError, InvalidRequestError
from cradlegraph.graph_model.records.access import Access, AccountRole, Viewer
from cradlegraph.graph_model.records.curation.kinds import Policy, Profile
from cradlegraph.graph_model.store.read import records
from cradlegraph.graph_model.store.revisions.view import DatabaseState
from cradlegraph.graph_model.store.unversioned import accounts
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace


def is_curator(view: View, database: str, viewer: Viewer | None = None) -> bool:
    """Whether the viewer works on the database's drafts, which are never public."""
    viewer = viewer or view.viewer
    return viewer.is_administrator or (
        viewer.role in (AccountRole.PROVIDER, AccountRole.VALIDATOR)
        and view.access_of(viewer, database) >= Access.NUMBERS
        and viewer.name in view.databases[database].members
    )


def curated_database(view: View, name: str | None) -> DatabaseState:
    state = choose_database(view, name)
    if not is_curator(view, state.name):
        raise ForbiddenError(
            f'The drafts of "{state.name}" are for its providers and validators. '
            f"{view.viewer.remedy}."
        )
    return state


def curators(view: View, database: str) -> list[Viewer]:
    state = curated_database(view, database)
    everyone = (Viewer(account.name, account.role) for account in accounts.accounts(view.graph))
    return [viewer for viewer in everyone if is_curator(view, state.name, viewer)]


def is_alone(view: View) -> bool:
    """Whether there are no accounts, so that a change needs no review."""
    return view.viewer.is_administrator and not accounts.any_account(view.graph)


def policy_of(view: View, database: str | None) -> Policy:
    return choose_database(view, database).policy


def set_policy(
    workspace: Workspace,
    database: str | None,
    profile: Profile | None = None,
    reviewed_only: bool | None = None,
    review_years: float | None = None,
) -> Policy:
    """Changes the settings that are given, and leaves those that are None."""
    name = choose_database(workspace.view(), database).name
    workspace.require_administrator()
    if review_years is not None and not 0 < review_years <= 100:
        raise InvalidRequestError(
            f"A dataset cannot stand for {review_years:g} years. Give more than 0, and up to 100."
        )
    given = {"profile": profile, "reviewed_only": reviewed_only, "review_years": review_years}
    if not (changes := {field: value for field, value in given.items() if value is not None}):
        return policy_of(workspace.view(), name)
    with workspace.writing(name) as revision:
        policy = replace(policy_of(workspace.view(), name), **changes)
        records.set_policy(revision, policy)
    return policy
