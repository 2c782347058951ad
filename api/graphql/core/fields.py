"""Strawberry's decorator for resolvers, in a form that keeps their types for the type checker."""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

import strawberry

from cradlegraph.api.services.core.lookup import Node

F = TypeVar("F", bound=Callable[..., Any])


def resolver(description: str, graphql_type: Any = None) -> Callable[[F], F]:
    field = strawberry.field(description=description, graphql_type=graphql_type)
    return cast(Callable[[F], F], field)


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
