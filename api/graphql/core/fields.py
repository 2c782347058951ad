"""Declares resolvers and their arguments, and the bases of types that share fields."""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

import strawberry

from cradlegraph.api.services.core.lookup import Node

F = TypeVar("F", bound=Callable[..., Any])


def resolver(description: str, graphql_type: Any = None) -> Callable[[F], F]:
    """Strawberry's decorator, in a form that keeps the resolver's type for the type checker."""
    field = strawberry.field(description=description, graphql_type=graphql_type)
    return cast(Callable[[F], F], field)


def argument(description: str) -> Any:
    return strawberry.argument(description=description)


@strawberry.type
class DatabaseFields:
    """The base of the classes that each give `Database` the fields of one feature."""

    name: strawberry.Private[str]


@strawberry.type
class Stored:
    """The base of the types that stand for a node of the graph."""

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
