"""The form in which a record is entered."""

from typing import Annotated

import strawberry

from cradlegraph.api.graphql.arguments import Kind
from cradlegraph.api.graphql.context import Info
from cradlegraph.api.graphql.fields import resolver
from cradlegraph.api.graphql.mirror import mirror
from cradlegraph.api.services.curation.forms import Form, form_in
from cradlegraph.graph_model.records.curation import Profile


@strawberry.type
class FormQueries:
    @resolver("The fields of a kind of record, and what each wants.", mirror(Form))
    async def form(
        self,
        info: Info,
        kind: Kind,
        profile: Annotated[
            Profile, strawberry.argument(description="The rules that say which are needed.")
        ] = Profile.GENERAL,
    ) -> Form:
        return await info.context.read(form_in, kind, profile)
