"""Strawberry's decorator for resolvers, in a form that keeps their types for the type checker."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import strawberry

F = TypeVar("F", bound=Callable[..., Any])


def resolver(description: str, graphql_type: Any = None) -> Callable[[F], F]:
    field = strawberry.field(description=description, graphql_type=graphql_type)
    return cast(Callable[[F], F], field)
