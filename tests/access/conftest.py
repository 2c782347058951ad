from contextlib import ExitStack

import pytest
from argon2 import PasswordHasher

from cradlegraph.api.services.admin import accounts, sign_in
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.graph_model.records.access import AccountRole, Visibility
from tests.access.databases import DATABASES, plant
from tests.access.people import PEOPLE, Watched
from tests.access.visitors import PASSWORD, Visitor, forget_accounts, serving


@pytest.fixture(scope="module")
def quick_hashes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sign_in, "_hasher", PasswordHasher(1, 8, 1))
        yield


@pytest.fixture(scope="session")
def planted(graph):
    """The workspace that made them. Its caches are warm with what the owner has seen."""
    workspace = Workspace(graph, resident=True)
    for database in DATABASES:
        plant(workspace, database)
    return workspace


@pytest.fixture(scope="module")
def people(planted, quick_hashes):
    """A signed-in visitor for each of PEOPLE, by name."""
    with ExitStack() as stack:
        stack.callback(forget_accounts, planted.graph)
        address = stack.enter_context(serving(planted))
        visitors = {own.name: stack.enter_context(Watched(address, own)) for own in PEOPLE}
        for person in PEOPLE:
            if person.role != "anonymous":
                accounts.add_account(planted, person.name, AccountRole(person.role), PASSWORD)
                visitors[person.name].sign_in(person.name).raise_for_status()
        for own in DATABASES:
            members = [person.name for person in PEOPLE if own in person.belongs_to]
            accounts.set_access(planted, own.name, Visibility(own.visibility), members)
            stack.callback(accounts.set_access, planted, own.name, Visibility.PRIVATE)
        yield visitors


@pytest.fixture(scope="module")
def address(graph, quick_hashes):
    with serving(Workspace(graph, resident=True)) as address:
        yield address


@pytest.fixture
def visit(address, graph):
    """Makes visitors to a server that has no account when the test begins, or after it."""
    with ExitStack() as stack:
        stack.callback(forget_accounts, graph)
        yield lambda at=address, **options: stack.enter_context(Visitor(at, **options))


@pytest.fixture
def signed_in(visit, workspace):
    """Makes an account, and a visitor who has signed in to it."""

    def make(name, role):
        accounts.add_account(workspace, name, AccountRole(role), PASSWORD)
        (visitor := visit()).sign_in(name).raise_for_status()
        return visitor

    return make


@pytest.fixture
def ada(signed_in):
    return signed_in("ada", "administrator")
