"""The providers that a link could have had, where it was picked from a tie."""

from collections.abc import Callable, Iterable
from functools import cache

from cradlegraph.graph_model.records.projections.subgraph import LinkRule, Subgraph, SubgraphProcess
from .linker import Linker

# By a process's uid and an exchange's position: each provider's uid, its product and its sign.
# There are none where the exchange would now be cut off.
Alternatives = dict[tuple[str, int], tuple[tuple[str, str, int], ...]]


def has_ties(processes: Iterable[SubgraphProcess]) -> bool:
    return any(link.rule is LinkRule.AMBIGUOUS for p in processes for link in p.links)


def find_alternatives(
    technosphere: Subgraph, uids: Iterable[str], linker_of: Callable[[str], Linker]
) -> tuple[Alternatives, set[str]]:
    """Returns the alternatives upstream of those processes, and all processes that they reach.

    `linker_of` gives the linker of a database.
    """
    processes, linker_of = {p.uid: p for p in technosphere.processes}, cache(linker_of)
    alternatives: Alternatives = {}
    reached = set(uids)
    waiting = list(reached)
    for process in map(processes.__getitem__, waiting):
        providers = {link.provider for link in process.links}
        ties = {link.exchange for link in process.links if link.rule is LinkRule.AMBIGUOUS}
        for exchange in (e for e in process.exchanges if e.position in ties) if ties else ():
            linker, flow = linker_of(process.database), technosphere.flows[exchange.flow]
            options = tuple(
                (each.process.uid, each.product.flow, each.sign(process, exchange, flow))
                for each in linker.alternatives(process, exchange)
            ) or tuple(  # The rules may decide what was a tie when it was stored.
                (link.provider, link.product, link.sign)
                for link in linker.links(process)
                if link.exchange == exchange.position
            )
            alternatives[process.uid, exchange.position] = options
            providers.update(uid for uid, _, _ in options)
        waiting += providers - reached
        reached |= providers
    return alternatives, reached
