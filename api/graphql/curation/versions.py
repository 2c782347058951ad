"""Versions of records, the log of a database, and its feeds."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.feeds.settings import list_feeds
from cradlegraph.api.services.history import versions
from cradlegraph.api.services.history.restore import restore_version
from cradlegraph.graph_model.records.curation.differences import FieldChange
from cradlegraph.graph_model.records.curation.feed import Feed
from cradlegraph.graph_model.records.curation.history import (
    ChangedRecord,
    LoggedRevision,
    RecordVersion,
)
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from ..core.context import Info
from ..core.fields import DatabaseFields, DatabaseName, Kind, Reason, Reference, argument, resolver
from ..core.mirror import Mirrored, mirror
from ..core.paging import (
    PAGE,
    After,
    Connection,
    First,
    NameContains,
    offset_of,
    offset_page,
    slice_page,
)
from .drafts import Draft


@strawberry.type
class DatabaseVersions(DatabaseFields):
    @resolver("The life of a record, even a retired one, the last step first.")
    async def versions(
        self, info: Info, kind: Kind, id: Reference, first: First = PAGE, after: After = None
    ) -> Connection[Mirrored[RecordVersion]]:
        items = await info.context.read(versions.versions_of, self.name, kind, id)
        return slice_page(items, first, after)

    @resolver("How a record differs between two revisions.", mirror(list[FieldChange]))
    async def version_changes(
        self,
        info: Info,
        kind: Kind,
        id: Reference,
        earlier: Annotated[int | None, argument("Null: before its last change by `later`.")] = None,
        later: Annotated[int | None, argument("Null: now.")] = None,
    ) -> list[FieldChange]:
        service = versions.version_changes
        return await info.context.read(service, self.name, kind, id, earlier, later)

    @resolver("Its revisions, the last first.")
    async def log(
        self, info: Info, first: First = PAGE, after: After = None
    ) -> Connection[Mirrored[LoggedRevision]]:
        start = offset_of(after)
        items, total = await info.context.read(versions.database_log, self.name, first, start)
        return offset_page(items, start, total)

    @resolver("The records that one revision added, changed or retired, processes first.")
    async def changed_records(
        self,
        info: Info,
        revision: Annotated[int, argument("The revision's number.")],
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[ChangedRecord]]:
        items = await info.context.read(versions.changed_records, self.name, revision)
        return slice_page(items, first, after)

    @resolver("The records that it had and no longer has, the last retired first.")
    async def retired_records(
        self,
        info: Info,
        kind: Annotated[RecordKind | None, argument("Null: all.")] = None,
        name_contains: NameContains = "",
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[ChangedRecord]]:
        items = await info.context.read(versions.retired_records, self.name, kind, name_contains)
        return slice_page(items, first, after)

    @resolver("Its feeds. For its providers and validators.", mirror(list[Feed]))
    async def feeds(self, info: Info) -> list[Feed]:
        return await info.context.read(list_feeds, self.name)


@strawberry.type
class VersionMutations:
    @resolver("Proposes an old version of a record as its next. With no accounts it is published.")
    async def restore_version(
        self,
        info: Info,
        kind: Kind,
        id: Reference,
        revision: Annotated[
            int | None, argument("As it was then. Null: before its last change.")
        ] = None,
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> Draft:
        draft = await info.context.write(restore_version, database, kind, id, revision, reason)
        return Draft(record=draft)
