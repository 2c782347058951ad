"""Entering records: their forms, reading one in order to change it, and saving it."""

from typing import Annotated

import strawberry

from cradlegraph.api.services.curation.entries import entry_for
from cradlegraph.api.services.curation.replacing import replace_process
from cradlegraph.api.services.curation.saving import (
    EntryPreview,
    preview_entry,
    retire_record,
    save_entry,
)
from cradlegraph.api.services.forms.forms import Form, form_in
from cradlegraph.api.services.linking.relink import RelinkReport
from cradlegraph.graph_model.records.curation.drafts import Entry
from cradlegraph.graph_model.records.curation.kinds import Profile
from ..core.context import Info
from ..core.fields import DatabaseFields, DatabaseName, Kind, Reason, Reference, argument, resolver
from ..core.mirror import Input, from_input, mirror
from .drafts import Draft

mirror(Profile)
Entered = Annotated[Input[Entry], argument("The record, whole.")]
ChosenProfile = Annotated[Profile | None, argument("The rules to check by. Null: the policy's.")]


@strawberry.type
class DatabaseEntries(DatabaseFields):
    @resolver("A published record, as `saveEntry` takes it back.", mirror(Entry | None))
    async def entry(
        self,
        info: Info,
        kind: Kind,
        id: Reference,
        copy: Annotated[bool, argument("Whether to make a new record like it.")] = False,
    ) -> Entry:
        return await info.context.read(entry_for, self.name, kind, id, copy=copy)

    @resolver("Works out and checks an entry, and stores nothing.", mirror(EntryPreview | None))
    async def entry_preview(
        self, info: Info, entry: Entered, profile: ChosenProfile = None
    ) -> EntryPreview:
        return await info.context.derive(
            preview_entry, self.name, from_input(entry, Entry), profile
        )


@strawberry.type
class EntryMutations:
    @resolver("Saves a record as a draft. With no accounts it is published, if it has no `faults`.")
    async def save_entry(self, info: Info, entry: Entered, database: DatabaseName = None) -> Draft:
        given = from_input(entry, Entry)
        return Draft(record=await info.context.write(save_entry, database, given))

    @resolver("Proposes to take a record out. Its versions stay. With no accounts it is done.")
    async def retire_record(
        self,
        info: Info,
        kind: Kind,
        id: Reference,
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> Draft:
        return Draft(record=await info.context.write(retire_record, database, kind, id, reason))

    @resolver("Retires a process, and hands its customers and pins on.", mirror(RelinkReport))
    async def replace_process(
        self,
        info: Info,
        id: Reference,
        successor: Annotated[str, argument("The id or name of the process that takes its place.")],
        reason: Reason = "",
        database: DatabaseName = None,
    ) -> RelinkReport:
        return await info.context.write(replace_process, database, id, successor, reason)


@strawberry.type
class FormQueries:
    @resolver("The fields of a kind of record, and what each wants.", mirror(Form))
    async def form(
        self,
        info: Info,
        kind: Kind,
        profile: Annotated[
            Profile, argument("The rules that say which are needed.")
        ] = Profile.GENERAL,
    ) -> Form:
        return await info.context.read(form_in, kind, profile)
