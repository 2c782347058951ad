"""Searches a database. The index is cached, so that words and facets cost no query."""

from collections.abc import Callable
from dataclasses import dataclass

from cradlegraph.compute.search.index import FacetCounts, Filters, SearchIndex
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry
from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.store.read import browsing, search_entries
from .core.cache import Cached
from .core.lookup import Node, check_page_size
from .core.workspace import View, Workspace
from .quality.levels import levels_of

__all__ = ["FacetCounts"]

_ENTRIES: dict[type[Record], Callable[[View, str], list[IndexEntry]]] = {
    Process: search_entries.process_entries,
    Flow: search_entries.flow_entries,
    Technology: search_entries.technology_entries,
    Source: search_entries.source_entries,
}
_INDEXES = Cached[SearchIndex]("search index", 40, Access.DOCUMENTATION)


@dataclass(frozen=True)
class SearchQuery:
    database: str
    text: str
    filters: Filters

    def __post_init__(self) -> None:
        values = (text for texts in self.filters.values() for text in texts)
        settings.MAX_SEARCH_LENGTH.check(len(self.text) + sum(map(len, values)), "The search")


def index_of(workspace: Workspace, view: View, database: str, kind: type[Record]) -> SearchIndex:
    def build() -> SearchIndex:
        return SearchIndex(_ENTRIES[kind](view, database))

    # A change of amounts leaves the words as they are.
    return workspace.cache.get(
        _INDEXES, view, [database], build, key=kind, update=lambda index, _: index
    )


def search(
    workspace: Workspace, view: View, query: SearchQuery, kind: type[R], first: int, offset: int = 0
) -> tuple[list[Node[R]], int]:
    """Returns a page of the best fits, and how many there are. Only processes are filtered."""
    check_page_size(first)
    index = index_of(workspace, view, query.database, kind)
    filters = query.filters if kind is Process else {}
    levels = levels_of(workspace, view, query.database) if filters.get(Facet.QUALITY) else None
    uids, total = index.search(query.text, filters, levels, slice(offset, offset + first))
    return browsing.nodes(view, query.database, kind, uids), total


def facet_counts(
    workspace: Workspace, view: View, query: SearchQuery, limit: int
) -> list[FacetCounts]:
    """Counts the processes that fit by each facet. Quality levels need access to the numbers."""
    check_page_size(limit)
    index = index_of(workspace, view, query.database, Process)
    has_levels = query.filters.get(Facet.QUALITY) or view.access(query.database) >= Access.NUMBERS
    levels = levels_of(workspace, view, query.database) if has_levels else None
    return index.facet_counts(query.text, query.filters, levels, limit)
