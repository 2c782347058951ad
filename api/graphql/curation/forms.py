"""The form in which a record is entered."""

from typing import Annotated

import strawberry

from cradlegraph.api.graphql.core.arguments import Kind
from cradlegraph.api.graphql.core.context import Info
from cradlegraph.api.graphql.core.fields import resolver
from cradlegraph.api.graphql.core.mirror import mirror
from cradlegraph.api.services.forms.forms import Form, form_in
from cradlegraph.graph_model.records.curation.kinds import Profile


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
