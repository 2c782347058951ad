"""Who may do what with a database."""

from collections.abc import Collection
from enum import IntEnum, StrEnum

from .record import Record


class AccountRole(StrEnum):
    """What someone may do in the databases that they belong to.

    A MEMBER sees the numbers. A VALIDATOR also reviews drafts. A PROVIDER changes the numbers, and
    makes databases. An ADMINISTRATOR may do everything everywhere. ANONYMOUS has not signed in.
    """

    ANONYMOUS = "anonymous"
    MEMBER = "member"
    PROVIDER = "provider"
    VALIDATOR = "validator"
    ADMINISTRATOR = "administrator"


class Visibility(StrEnum):
    """What of a database those who do not belong to it see: all, the documentation, or nothing."""

    PUBLIC = "public"
    DOCUMENTATION = "documentation"
    PRIVATE = "private"


class Access(IntEnum):
    """What one may do with a database. Each level includes those before it."""

    NONE = 0
    DOCUMENTATION = 1
    NUMBERS = 2
    WRITE = 3
    ADMINISTER = 4


_OPEN = {
    Visibility.PUBLIC: Access.NUMBERS,
    Visibility.DOCUMENTATION: Access.DOCUMENTATION,
    Visibility.PRIVATE: Access.NONE,
}


class Viewer(Record, frozen=True):
    """Whoever a request is from."""

    name: str
    role: AccountRole
    credential: str = ""  # the uid of the session or token that says so

    @property
    def is_administrator(self) -> bool:
        return self.role is AccountRole.ADMINISTRATOR

    @property
    def remedy(self) -> str:
        """What an error tells them to do when they are denied."""
        return "Ask an administrator" if self.name else "Sign in"

    def access(self, visibility: Visibility, members: Collection[str]) -> Access:
        """Returns their access to one database, whatever it links into."""
        if self.is_administrator:
            return Access.ADMINISTER
        if self.name and self.name in members:
            return Access.WRITE if self.role is AccountRole.PROVIDER else Access.NUMBERS
        return _OPEN[visibility]


# Whoever runs the command line has Neo4j's password, and alone on a laptop there is no one else.
OWNER = Viewer("", AccountRole.ADMINISTRATOR)
ANONYMOUS = Viewer("", AccountRole.ANONYMOUS)


class Account(Record, frozen=True):
    """Someone who can sign in."""

    name: str
    """Unique, in any case."""
    role: AccountRole
    """What they may do."""
    created_at: str
    """When it was made, in ISO 8601."""


class Token(Record, frozen=True):
    """An API token, without its secret. It acts as its account."""

    id: str
    """What to revoke it by."""
    account: str
    """The account's name."""
    label: str
    """What it is for."""
    created_at: str
    """When it was made, in ISO 8601."""
    expires_at: str | None
    """When it stops working. Null: when it is revoked."""
