"""A table or an archive that is read again and again, and whose changes become drafts."""

from ..problem import Problem
from ..record import Record


class FeedRun(Record, frozen=True, omit_defaults=False):
    """What one reading of a feed did."""

    at: str
    """When, in ISO 8601."""
    failure: str = ""
    """Why nothing could be read. Empty if the delivery was read."""
    processes: int = 0
    """How many processes the delivery held."""
    begun: int = 0
    """How many drafts it began."""
    updated: int = 0
    """How many open drafts it updated."""
    withdrawn: int = 0
    """How many it withdrew, since the delivery no longer has their change."""
    returned: int = 0
    """How many of the begun and the updated failed the automatic checks."""
    problem_count: int = 0
    """How many things it could not take, or warns of."""
    problems: tuple[Problem, ...] = ()
    """The first of those, errors first."""


class Feed(Record, frozen=True, omit_defaults=False):
    """A source of changes that an administrator has set on the command line."""

    name: str
    """Unique in its database."""
    database: str
    """The database's name."""
    is_complete: bool = False
    """Whether each delivery has all its processes, so that one that is missing is to be retired."""
    last_run: FeedRun | None = None
    """Its last run. Null if there was none."""
    changed_at: str = ""
    """When a run last changed a draft, in ISO 8601."""
