"""A proposed change to one record, and its way through review."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from ..problem import Finding
from ..record import Record
from ..reference.provenance import Actor
from .kinds import CuratedRecord, RecordKind
from .moves import Moves


@dataclass(frozen=True)
class Proposal:
    record: CuratedRecord
    base: CuratedRecord | None = None  # the published record that it was made from, unless new
    related: tuple[CuratedRecord, ...] = ()  # what it refers to, added where the database lacks it
    retires: bool = False
    merges: tuple[str, ...] = ()  # the keys of the technologies that it takes the place of
    original: CuratedRecord | None = None  # what it was copied from, or was when it arrived


class DraftState(StrEnum):
    """Where a draft stands. PUBLISHED and WITHDRAWN are final."""

    DRAFT = "draft"
    SUBMITTED = "submitted"
    IN_REVIEW = "in_review"
    CHANGES_REQUESTED = "changes_requested"
    APPROVED = "approved"
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"


CLOSED = (DraftState.PUBLISHED, DraftState.WITHDRAWN)


class DraftEvent(Record, frozen=True):
    """One step in the life of a draft."""

    at: str
    """When, in ISO 8601."""
    author: str
    """Who took it."""
    text: str
    """What was done."""
    state: DraftState
    """The state that it led to."""


class Comment(Record, frozen=True):
    """A remark on a draft. With an assignee it is an action item."""

    number: int
    """Counts from 1 in its draft."""
    at: str
    """When it was made, in ISO 8601."""
    author: str
    """Who made it."""
    text: str
    """What it says."""
    edition: int
    """The edition that it was made on."""
    field: str = ""
    """The path of the field that it is about, in the draft as it is now. Empty: none."""
    label: str = ""
    """That field in words, as it was then."""
    reply_to: int | None = None
    """The comment that it answers."""
    assignee: str = ""
    """Who is to act on it."""
    done_by: str = ""
    """Who marked the action item as done. Empty while it is open."""

    @property
    def is_open(self) -> bool:
        return bool(self.assignee and not self.done_by)


class Verification(Record, frozen=True):
    """What a reviewer checked (R-0434), and how to reach them (R-0435)."""

    references_checked: float
    """The percentage of flows whose references were verified."""
    recalculated: float
    """The percentage of flows that were recalculated independently."""
    compared_with_published: float
    """The percentage of flows that were compared with other published data."""
    procedure: str = ""
    """The tests that were made."""
    result: str = ""
    """Their outcome."""
    name: str = ""
    """The reviewer's full name. Empty: the account's."""
    address: str = ""
    """Their postal address."""
    email: str = ""
    """Their email address."""
    telephone: str = ""
    """Their telephone number."""
    credentials: tuple[str, ...] = ()
    """Their qualifications, such as LCACP."""

    def verifier(self, id: str) -> Actor:
        return Actor(
            id,
            self.name,
            address=self.address,
            email=self.email,
            telephone=self.telephone,
            credentials=self.credentials,
        )


class Approval(Record, frozen=True):
    """A reviewer's word for one edition."""

    author: str
    """The reviewer."""
    at: str
    """When, in ISO 8601."""
    verification: Verification
    """What they checked."""


class Draft(Record, frozen=True):
    """A change to one record. It counts for nothing until it is published."""

    id: str
    """Names it in its database."""
    database: str
    """The database's name."""
    kind: RecordKind
    """The kind of record."""
    key: str
    """The record's key."""
    name: str
    """The record's name."""
    state: DraftState
    """Where it stands."""
    edition: int
    """Counts up with each change of its content. Give it back, to act on what you have seen."""
    reason: str
    """Why the change is made."""
    editors: tuple[str, ...]
    """Its author, then all others who changed it. None of them may review it."""
    changed_at: str
    """When anything last happened to it, in ISO 8601."""
    is_new: bool = False
    """Whether it adds a record."""
    retires: bool = False
    """Whether it takes the record out of the database."""
    merges: tuple[str, ...] = ()
    """The keys of the technologies that it takes the place of."""
    feed: str = ""
    """The feed that brought it, if one did."""
    reviewers: tuple[str, ...] = ()
    """Those who are to review it."""
    faults: tuple[Finding, ...] = ()
    """What could not be worked out when it was saved. With an error here it is never published."""
    failed_checks: tuple[Finding, ...] = ()
    """The errors for which it was last returned."""
    comments: tuple[Comment, ...] = ()
    """Its comments and action items."""
    events: tuple[DraftEvent, ...] = ()
    """All that happened to it, from the first."""
    approval: Approval | None = None
    """The approval of this edition."""
    revision: int | None = None
    """The database's revision in which it was published."""
    relinked: tuple[str, ...] = ()
    """Which other processes of the database got another provider, or lost one, in that revision."""
    moves: tuple[Moves, ...] = ()
    """The links that publishing it changed and the results that it moved, in every database."""


Fields = dict[str, Any]


class RelatedEntry(Record, frozen=True):
    """A new source, actor or technology that a process refers to, and is published with."""

    kind: RecordKind
    """The kind of record."""
    record: dict[str, Any]
    """Its fields. A source or an actor needs the `id` by which the process refers to it."""


class Entry(Record, frozen=True):
    """A record as someone has entered or changed it."""

    kind: RecordKind
    """The kind of record."""
    record: dict[str, Any]
    """All its fields, named as `form` lists them. What is left out is cleared or worked out."""
    key: str = ""
    """The published record that it changes. Empty for a new one."""
    base: str = ""
    """The stamp of that record as it was read. If it has changed since, nothing is saved."""
    reason: str = ""
    """Why the change is made."""
    draft: str = ""
    """The draft that it goes on with. Empty: it begins one."""
    edition: int | None = None
    """The edition of that draft as it was read. If it has changed since, nothing is saved."""
    related: tuple[RelatedEntry, ...] = ()
    """New records that it refers to. New flows are given in their exchanges."""
    merges: tuple[str, ...] = ()
    """For a technology: the names of others that it takes the place of, in all their processes."""
    copy_of: str = ""
    """For a new record: the key of the one that it was copied from."""
