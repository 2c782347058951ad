"""Impact methods."""

from cradlegraph.api.graphql.core.context import Info
from cradlegraph.api.graphql.core.fields import Stored, resolver
from cradlegraph.api.graphql.core.mirror import with_fields_of
from cradlegraph.api.graphql.core.paging import read_related
from cradlegraph.api.services.core.lookup import Related
from cradlegraph.graph_model.records.reference import impact


@with_fields_of(impact.ImpactCategory, without={"factors"})
class ImpactCategory(Stored):
    pass


@with_fields_of(impact.ImpactMethod)
class ImpactMethod(Stored):
    @resolver("Its categories.")
    async def categories(self, info: Info) -> list[ImpactCategory]:
        kind = impact.ImpactCategory
        return (
            await read_related(info, self.node, Related.CATEGORIES, kind, ImpactCategory.of)
        ).nodes
