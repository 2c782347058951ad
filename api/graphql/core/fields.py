"""Declares resolvers, the arguments that many of them take, and the base of stored types."""

from collections.abc import Callable
from typing import Annotated, Any, Self, TypeVar, cast

import strawberry

from cradlegraph.api.services.core.lookup import Node
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from .mirror import mirror

F = TypeVar("F", bound=Callable[..., Any])


def argument(description: str) -> Any:
    return strawberry.argument(description=description)


mirror(AllocationMethod)
mirror(RecordKind)
DatabaseName = Annotated[
    str | None, argument("The database's name. Optional when there is only one.")
]
Reference = Annotated[str, argument("Its key, id or name.")]
Kind = Annotated[RecordKind, argument("The kind of record.")]
Reason = Annotated[str, argument("Why the change is made.")]
Allocation = Annotated[AllocationMethod, argument("How multi-output processes share their burden.")]


def resolver(description: str, graphql_type: Any = None) -> Callable[[F], F]:
    """Strawberry's decorator, in a form that keeps the resolver's type for the type checker."""
    field = strawberry.field(description=description, graphql_type=graphql_type)
    return cast(Callable[[F], F], field)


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
