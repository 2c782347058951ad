"""Impact methods."""

from api.graphql.context import Info
from api.graphql.fields import resolver
from api.graphql.mirror import with_fields_of
from api.graphql.paging import related
from api.graphql.stored import Stored
from api.services.browsing import Related
from graph_model.records import impact


@with_fields_of(impact.ImpactCategory, without={"factors"})
class ImpactCategory(Stored):
    pass


@with_fields_of(impact.ImpactMethod)
class ImpactMethod(Stored):
    @resolver("Its categories.")
    async def categories(self, info: Info) -> list[ImpactCategory]:
        kind = impact.ImpactCategory
        return (await related(info, self.node, Related.CATEGORIES, kind, ImpactCategory.of)).nodes
