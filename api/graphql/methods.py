"""Impact methods."""

from cradlegraph.api.graphql.context import Info
from cradlegraph.api.graphql.fields import resolver
from cradlegraph.api.graphql.mirror import with_fields_of
from cradlegraph.api.graphql.paging import related
from cradlegraph.api.graphql.stored import Stored
from cradlegraph.api.services.browsing import Related
from cradlegraph.graph_model.records import impact


@with_fields_of(impact.ImpactCategory, without={"factors"})
class ImpactCategory(Stored):
    pass


@with_fields_of(impact.ImpactMethod)
class ImpactMethod(Stored):
    @resolver("Its categories.")
    async def categories(self, info: Info) -> list[ImpactCategory]:
        kind = impact.ImpactCategory
        return (await related(info, self.node, Related.CATEGORIES, kind, ImpactCategory.of)).nodes
