"""Finds the provider that an exchange has had until now, though either has a new node."""

from collections.abc import Container, Hashable

from cradlegraph.graph_model.records.projections.subgraph import (
    Link,
    Subgraph,
    SubgraphExchange,
    SubgraphProcess,
)
from cradlegraph.graph_model.wording import fold
from .candidates import Candidate, lowest_ranked


class PresentLinks:
    def __init__(self, subgraph: Subgraph, databases: Container[str]) -> None:
        self._by_uid = {p.uid: p for p in (*subgraph.processes, *subgraph.former)}
        self._former = {(p.database, p.key): p for p in subgraph.former}
        self._remaining = {
            (p.database, p.key) for p in subgraph.processes if p.database in databases
        }
        self._links: dict[str, dict[Hashable, Link]] = {}

    def link(self, process: SubgraphProcess, exchange: SubgraphExchange) -> Link | None:
        """Returns its link, or that of the exchange that asked for the same before an edit."""
        if process.uid not in self._links:
            earlier = self._former.get((process.database, process.key), process)
            exchanges = {each.position: each for each in earlier.exchanges}
            self._links[process.uid] = {
                _request(earlier, exchanges[link.exchange]): link
                for link in reversed(earlier.links)
                if link.exchange in exchanges and link.provider in self._by_uid
            }
        links = self._links[process.uid]
        return links.get(_request(process, exchange)) if links else None

    def remains(self, link: Link) -> bool:
        """Whether the link's provider is still there, in any version."""
        provider = self._by_uid[link.provider]
        return (provider.database, provider.key) in self._remaining

    def among(self, link: Link, candidates: list[Candidate]) -> Candidate | None:
        """Returns the link's provider or, if that has gone, the same dataset in another release."""
        old = self._by_uid[link.provider]
        same = [c for c in candidates if c.process.key == old.key]
        if self.remains(link):
            same = [c for c in same if c.process.database == old.database]
        elif not same:
            # Within a database, namesakes are different datasets. Between releases, ids may change.
            others = (c for c in candidates if c.process.database != old.database)
            same = [c for c in others if _title(c.process) == _title(old)]
            same = same if len({c.process.uid for c in same}) == 1 else []
        return next(iter(lowest_ranked(same, lambda c: c.product.flow != link.product)), None)


def _title(process: SubgraphProcess) -> tuple[str, str]:
    return fold(process.name), process.location


def _request(process: SubgraphProcess, exchange: SubgraphExchange) -> Hashable:
    """Returns all that the data says of the provider that an exchange wants."""
    number = exchange.id if process.conventions.names_provider_by_number else ""
    return exchange.flow, exchange.role, exchange.provider_id, number, exchange.location
