"""Lists that come a page at a time."""

import base64
from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar

import msgspec
import strawberry

from api.graphql.context import Info
from api.services.browsing import Node, Page, Position, Related, list_page, related_pages
from graph_model.errors import InvalidRequestError
from graph_model.records.record import R

T = TypeVar("T")

PAGE = 50
First = Annotated[int, strawberry.argument(description="How many items to return.")]
After = Annotated[
    str | None, strawberry.argument(description="The `endCursor` of the page before.")
]
NameContains = Annotated[
    str, strawberry.argument(description="Only those whose name has this text, in any case.")
]


@strawberry.type(description="Where a page ends.")
class PageInfo:
    has_next_page: bool = strawberry.field(description="Whether more items follow.")
    end_cursor: str | None = strawberry.field(description="Give it as `after` for the next page.")


@strawberry.type(description="One page of a list, which is ordered by name.")
class Connection(Generic[T]):
    nodes: list[T] = strawberry.field(description="The items of this page.")
    total_count: int = strawberry.field(description="How many items the whole list has.")
    page_info: PageInfo = strawberry.field(description="Where the page ends.")


def _position(cursor: str | None) -> Position | None:
    if cursor is None:
        return None
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(cursor), type=tuple[str, str])
    except (ValueError, msgspec.DecodeError) as error:
        raise InvalidRequestError("`after` is not a cursor. Give a page's `endCursor`.") from error


def _connection(page: Page[R], wrap: Callable[[Node[R]], T]) -> Connection[T]:
    end = base64.urlsafe_b64encode(msgspec.json.encode(page.end)).decode() if page.end else None
    return Connection(
        nodes=[wrap(node) for node in page.nodes],
        total_count=page.total,
        page_info=PageInfo(has_next_page=page.has_more, end_cursor=end),
    )


async def listed(
    info: Info,
    database: str,
    kind: type[R],
    wrap: Callable[[Node[R]], T],
    first: int,
    after: str | None,
    containing: str = "",
    /,
    **equal: str | None,
) -> Connection[T]:
    given = {name: str(value) for name, value in equal.items() if value is not None}
    page = await info.context.read(
        list_page, database, kind, first, _position(after), containing, given
    )
    return _connection(page, wrap)


async def related(
    info: Info,
    node: Node[Any],
    relation: Related,
    kind: type[R],
    wrap: Callable[[Node[R]], T],
    first: int | None = None,
    after: str | None = None,
) -> Connection[T]:
    page = await info.context.batched(related_pages, node, relation, kind, first, _position(after))
    return _connection(page, wrap)
