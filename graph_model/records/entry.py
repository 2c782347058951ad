"""What an editor sends: a record's fields, and which version it began from."""

from typing import Any

from cradlegraph.graph_model.records.curation import RecordKind
from cradlegraph.graph_model.records.record import Record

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
