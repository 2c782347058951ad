"""The upstream tree. At every node, direct + children + remainder = total."""

import math

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.record import Record
from .chain import Chain, Supplier, check_cutoff, in_own_unit, supplier


class TreeNode(Record, frozen=True):
    """One product at one place in the tree. Its total is direct + its children's + remainder."""

    path: str
    """The suppliers' ids from below the root to here, joined by slashes. Empty for the root."""
    depth: int
    """How many tiers it lies below the root."""
    supplier: Supplier
    """The process and its product."""
    amount: float
    """How much of it this branch needs. Negative where it is avoided."""
    total: float
    """The value of the whole branch."""
    direct: float
    """The value of the process's own elementary flows."""
    remainder: float
    """The value of the inputs that are not listed."""
    share: float
    """The total as a share of the root's absolute total. Negative for a credit."""
    hidden: int
    """How many inputs are not listed. Ask for the tree from this path to see them."""
    repeats: bool
    """Whether the same supplier stands above it, which closes a loop."""


def tree(chain: Chain, depth: int, cutoff: float, path: str = "") -> list[TreeNode]:
    """Returns the node at `path` and `depth` tiers below it, each node before its children."""
    check_cutoff(cutoff)
    if depth < 0:
        raise InvalidRequestError(f"A tree cannot be {depth} tiers deep. Ask for 0 or more.")
    settings.MAX_TREE_DEPTH.check(depth + path.count("/"), "The depth of the tree")
    solved, value, limit = chain.solved, chain.value, settings.MAX_TREE_NODES.get()
    nodes: list[TreeNode] = []
    waiting = [(*_descend(chain, path), depth)]
    while waiting:
        columns, ids, amount, levels = waiting.pop()
        column = columns[-1]
        shown: list[tuple[int, float]] = []
        hidden: list[tuple[int, float]] = []
        for provider, needed in chain.inputs(column, amount):
            is_shown = levels and chain.passes(chain.weight(provider, needed), cutoff)
            (shown if is_shown else hidden).append((provider, needed))
        if len(nodes) + len(waiting) + len(shown) >= limit:
            raise settings.MAX_TREE_NODES.error("A tree of this depth and cut-off")
        total = amount * float(value.total[column])
        nodes.append(
            TreeNode(
                "/".join(ids),
                len(ids),
                supplier(solved, column),
                in_own_unit(solved, column, amount),
                total,
                amount * float(value.direct[column]),
                math.fsum(needed * value.total[provider] for provider, needed in hidden),
                chain.share(total),
                len(hidden),
                column in columns[:-1],
            )
        )
        waiting += [
            ((*columns, provider), (*ids, supplier(solved, provider).id), needed, levels - 1)
            for provider, needed in reversed(shown)
        ]
    return nodes


def _descend(chain: Chain, path: str) -> tuple[tuple[int, ...], tuple[str, ...], float]:
    ids = tuple(filter(None, path.split("/")))
    columns, amount = [chain.root], chain.amount
    for step in ids:
        inputs = chain.inputs(columns[-1], amount)
        branch = next((pair for pair in inputs if supplier(chain.solved, pair[0]).id == step), None)
        if not branch:
            raise NotFoundError("The tree has no such branch any more. Start again from its root.")
        columns.append(branch[0])
        amount = branch[1]
    return tuple(columns), ids, amount
