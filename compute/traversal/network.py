"""The supply network: each supplier once, and every link between those shown."""

import heapq
import math

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.record import Record
from .chain import Chain, Supplier, check_cutoff, in_own_unit, supplier


class NetworkNode(Record, frozen=True):
    """All that one supplier makes for the demand. Its total is direct + links in + remainder."""

    supplier: Supplier
    """The process and its product."""
    tier: int
    """The fewest shown links between it and the demand."""
    amount: float
    """How much of it the whole supply chain needs."""
    total: float
    """The value of that amount. In a loop, it counts what goes round, and may pass 100%."""
    direct: float
    """The value of the process's own elementary flows."""
    remainder: float
    """The value of its inputs from suppliers that are not shown."""
    share: float
    """The total as a share of the demand's absolute total."""


class NetworkLink(Record, frozen=True):
    """What one supplier delivers to another, or to itself."""

    source: str
    """The id of the supplier that delivers."""
    target: str
    """The id of the supplier that receives."""
    amount: float
    """How much, in the unit of the source."""
    value: float
    """The value of that amount. Negative for a credit."""
    share: float
    """The value as a share of the demand's absolute total."""


class Network(Record, frozen=True):
    """The weightiest part of a supply chain."""

    nodes: tuple[NetworkNode, ...]
    """The suppliers, beginning with the one that meets the demand."""
    links: tuple[NetworkLink, ...]
    """Every link between them, loops included."""


def network(chain: Chain, size: int, cutoff: float) -> Network:
    check_cutoff(cutoff)
    if size < 1:
        raise InvalidRequestError(f"A network cannot have {size} nodes. Ask for 1 or more.")
    settings.MAX_TREE_NODES.check(size, f"A network of {size:,}")
    solved, value = chain.solved, chain.value
    inputs = _weightiest(chain, size, cutoff)
    suppliers = {column: supplier(solved, column) for column in inputs}
    tiers, queue = {chain.root: 0}, [chain.root]
    for column in queue:
        for provider, _ in inputs[column]:
            if provider in inputs and provider not in tiers:
                tiers[provider] = tiers[column] + 1
                queue.append(provider)
    nodes, links = [], []
    for column, providers in inputs.items():
        amount, hidden = float(chain.supply[column]), []
        for provider, needed in providers:
            worth = needed * float(value.total[provider])
            if provider in inputs:
                source, target = suppliers[provider].id, suppliers[column].id
                delivered = in_own_unit(solved, provider, needed)
                links.append(NetworkLink(source, target, delivered, worth, chain.share(worth)))
            else:
                hidden.append(worth)
        total = amount * float(value.total[column])
        nodes.append(
            NetworkNode(
                suppliers[column],
                tiers[column],
                in_own_unit(solved, column, amount),
                total,
                amount * float(value.direct[column]),
                math.fsum(hidden),
                chain.share(total),
            )
        )
    return Network(tuple(nodes), tuple(links))


def _weightiest(chain: Chain, size: int, cutoff: float) -> dict[int, list[tuple[int, float]]]:
    """Picks suppliers, with their inputs, from the demand outwards, so each is joined to it."""
    inputs: dict[int, list[tuple[int, float]]] = {}
    waiting = [(0.0, chain.root)]
    while waiting and len(inputs) < size:
        _, column = heapq.heappop(waiting)
        if column in inputs:
            continue
        inputs[column] = chain.inputs(column, float(chain.supply[column]))
        for provider, needed in inputs[column]:
            # Its deliveries may cancel in sum, and each may be small.
            weight = chain.weight(provider, max(abs(needed), abs(float(chain.supply[provider]))))
            if chain.passes(weight, cutoff):
                heapq.heappush(waiting, (-weight, provider))
    return inputs
