"""Lists that come a page at a time."""

import base64
from collections.abc import Callable
from typing import Annotated, Any, Generic, Protocol, TypeVar

import msgspec
import strawberry

from cradlegraph.api.services.core.lookup import (
    Node,
    Page,
    Position,
    Related,
    check_page_size,
    list_page,
    related_pages,
)
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.record import R
from .context import Info
from .fields import argument

T = TypeVar("T")

PAGE = 50
First = Annotated[int, argument("How many items to return.")]
After = Annotated[str | None, argument("The `endCursor` of the page before.")]
NameContains = Annotated[str, argument("Only those whose name has this text, in any case.")]


@strawberry.type(description="Where a page ends.")
class PageInfo:
    has_next_page: bool = strawberry.field(description="Whether more items follow.")
    end_cursor: str | None = strawberry.field(description="Give it as `after` for the next page.")


@strawberry.type(
    description="One page of a list. Unless its field says otherwise, it is ordered by name."
)
class Connection(Generic[T]):
    nodes: list[T] = strawberry.field(description="The items of this page.")
    total_count: int = strawberry.field(description="How many items the whole list has.")
    page_info: PageInfo = strawberry.field(description="Where the page ends.")


def _encode_cursor(place: object) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(place)).decode()


def _decode_cursor(cursor: str | None, kind: type[T]) -> T | None:
    if cursor is None:
        return None
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(cursor), type=kind)
    except (ValueError, msgspec.DecodeError) as error:
        raise InvalidRequestError("`after` is not a cursor. Give a page's `endCursor`.") from error


def _position(cursor: str | None) -> Position | None:
    return _decode_cursor(cursor, tuple[str, str])


def _connection(page: Page[R], wrap: Callable[[Node[R]], T]) -> Connection[T]:
    end = _encode_cursor(page.end) if page.end else None
    return Connection(
        nodes=[wrap(node) for node in page.nodes],
        total_count=page.total,
        page_info=PageInfo(has_next_page=page.has_more, end_cursor=end),
    )


class Sliceable(Protocol[T]):
    def __len__(self) -> int: ...
    def __getitem__(self, wanted: slice, /) -> list[T]: ...


def offset_of(after: str | None) -> int:
    return max(_decode_cursor(after, int) or 0, 0)


def offset_page(nodes: list[T], start: int, total: int) -> Connection[T]:
    end = start + len(nodes)
    info = PageInfo(has_next_page=end < total, end_cursor=_encode_cursor(end) if nodes else None)
    return Connection(nodes=nodes, total_count=total, page_info=info)


def slice_page(items: Sliceable[T], first: int, after: str | None) -> Connection[T]:
    """Returns a page of a list that is worked out, not read from the graph."""
    check_page_size(first)
    start = offset_of(after)
    return offset_page(items[start : start + first], start, len(items))


async def read_page(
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


async def read_related(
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
