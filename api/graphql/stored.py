"""The base of the types that stand for a node."""

from typing import Any, Self

import strawberry

from cradlegraph.api.graphql.fields import resolver
from cradlegraph.api.services.browsing import Node


@strawberry.type
class Stored:
    node: strawberry.Private[Node[Any]]

    @classmethod
    def of(cls, node: Node[Any]) -> Self:
        return cls(node=node)

    @property
    def record(self) -> Any:
        return self.node.record

    @resolver("What identifies it in its database, from one import to the next.")
    def key(self) -> str:
        return self.node.key
