"""Search by words and facets."""

from collections.abc import Callable
from typing import Annotated, TypeVar

import strawberry

from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.search import FacetCounts, SearchQuery, facet_counts, search
from cradlegraph.graph_model.records import process
from cradlegraph.graph_model.records.projections.index_entry import Facet
from cradlegraph.graph_model.records.record import R
from cradlegraph.graph_model.records.reference import flow, provenance, technology
from ..core.context import Info
from ..core.fields import argument, resolver
from ..core.mirror import mirror
from ..core.paging import PAGE, After, Connection, First, offset_of, offset_page
from .processes import Flow, Process, Processes, Source, Technology

T = TypeVar("T")
mirror(Facet)


@strawberry.input(description="Keeps the processes that have any of these values of one facet.")
class FacetFilter:
    facet: Facet = strawberry.field(description="Which facet.")
    values: list[str] = strawberry.field(
        description="Keys, codes or names, or words of names. A region or a sector takes in all "
        "that lie within it."
    )


@strawberry.type(description="What fits a search. Each list has the best fit first.")
class Search:
    query: strawberry.Private[SearchQuery]

    @resolver("The processes that fit the text and every filter.")
    async def processes(self, info: Info, first: First = PAGE, after: After = None) -> Processes:
        return await self._page(info, process.Process, Process.of, first, after)

    @resolver("The flows that fit the text.")
    async def flows(self, info: Info, first: First = PAGE, after: After = None) -> Connection[Flow]:
        return await self._page(info, flow.Flow, Flow.of, first, after)

    @resolver("The technologies that fit the text.")
    async def technologies(
        self, info: Info, first: First = PAGE, after: After = None
    ) -> Connection[Technology]:
        return await self._page(info, technology.Technology, Technology.of, first, after)

    @resolver("The sources that fit the text.")
    async def sources(
        self, info: Info, first: First = PAGE, after: After = None
    ) -> Connection[Source]:
        return await self._page(info, provenance.Source, Source.of, first, after)

    @resolver("How the processes divide by each facet.", mirror(tuple[FacetCounts, ...]))
    async def facets(
        self, info: Info, first: Annotated[int, argument("How many values of each.")] = 10
    ) -> list[FacetCounts]:
        return await info.context.derive(facet_counts, self.query, first)

    async def _page(
        self, info: Info, kind: type[R], wrap: Callable[[Node[R]], T], first: int, after: str | None
    ) -> Connection[T]:
        start = offset_of(after)
        nodes, total = await info.context.derive(search, self.query, kind, first, start)
        return offset_page([wrap(node) for node in nodes], start, total)
