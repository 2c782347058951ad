"""What processes share: flows, technologies, sources, actors, places and sectors."""

from typing import TYPE_CHECKING, Annotated

import strawberry

from cradlegraph.api.graphql.analysis import Downstream
from cradlegraph.api.graphql.core.arguments import Allocation
from cradlegraph.api.graphql.core.context import Info
from cradlegraph.api.graphql.core.fields import Stored, resolver
from cradlegraph.api.graphql.core.mirror import with_fields_of
from cradlegraph.api.graphql.core.paging import PAGE, After, Connection, First, related
from cradlegraph.api.graphql.demands import Depth, Measured, chosen
from cradlegraph.api.services.calculation.analysis import downstream_of_flow
from cradlegraph.api.services.core.lookup import Related
from cradlegraph.graph_model.records import process
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.reference import flow, places, provenance, sectors, technology
from cradlegraph.graph_model.records.reference.units import usual_units

if TYPE_CHECKING:
    from cradlegraph.api.graphql.processes import Process

Processes = Connection[Annotated["Process", strawberry.lazy("cradlegraph.api.graphql.processes")]]


async def processes_of(
    owner: Stored, info: Info, relation: Related, first: int, after: str | None
) -> Processes:
    from cradlegraph.api.graphql.processes import Process

    return await related(info, owner.node, relation, process.Process, Process.of, first, after)


@with_fields_of(flow.Flow)
class Flow(Stored):
    @resolver("The processes that supply or treat it.")
    async def providers(self, info: Info, first: First = PAGE, after: After = None) -> Processes:
        return await processes_of(self, info, Related.FLOW_PROVIDERS, first, after)

    @resolver("The processes that use, emit, discard or avoid it.")
    async def consumers(self, info: Info, first: First = PAGE, after: After = None) -> Processes:
        return await processes_of(self, info, Related.FLOW_CONSUMERS, first, after)

    @resolver("The name of its database.")
    def database(self) -> str:
        return self.node.database

    @resolver("The units that its amounts can be given in.")
    def units(self) -> list[str]:
        return list(usual_units(self.record.reference_unit))

    @resolver("The products of its database whose supply chains have it.")
    async def downstream(
        self,
        info: Info,
        measure: Measured = None,
        depth: Depth = None,
        allocation: Allocation = AllocationMethod.DEFAULT,
    ) -> Downstream:
        used, found = await info.context.derive(
            downstream_of_flow, self.node, chosen(measure), allocation, depth
        )
        return Downstream(found=found, measure=used)


@strawberry.type
class Referenced(Stored):
    @resolver("The processes that refer to it, or to any part of it.")
    async def processes(self, info: Info, first: First = PAGE, after: After = None) -> Processes:
        return await processes_of(self, info, Related.REFERRERS, first, after)


@with_fields_of(technology.Technology)
class Technology(Referenced):
    pass


@with_fields_of(provenance.Source)
class Source(Referenced):
    pass


@with_fields_of(provenance.Actor)
class Actor(Referenced):
    pass


@with_fields_of(places.Location)
class Location(Referenced):
    pass


@with_fields_of(sectors.Sector, without={"key"})
class Sector(Referenced):
    pass
