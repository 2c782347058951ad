"""Impact methods."""

from cradlegraph.api.services.core.lookup import Related
from cradlegraph.graph_model.records.reference import impact
from ..core.context import Info
from ..core.fields import Stored, resolver
from ..core.mirror import with_fields_of
from ..core.paging import read_related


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
