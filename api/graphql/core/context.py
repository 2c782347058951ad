"""One request's view of the graph, and its batching of reads."""

import asyncio
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Concatenate, ParamSpec, TypeVar

import strawberry
from strawberry.dataloader import DataLoader
from strawberry.types.nodes import SelectedField

from cradlegraph.api.services.core.error_redaction import redacting_errors
from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.core.workspace import View, Workspace
from .deadline import in_time

P = ParamSpec("P")
T = TypeVar("T")


class Context:
    """Calls services for one request. They block, so each call goes to a thread."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.has_written = False
        self._view: asyncio.Future[View] | None = None
        self._loaders: dict[Hashable, DataLoader[str, Any]] = {}

    async def call(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Runs work that needs no view and writes nothing."""
        with redacting_errors(self.workspace.viewer):
            return await asyncio.to_thread(work, *args, **kwargs)

    async def read(
        self, service: Callable[Concatenate[View, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        if self._view is None:
            self._view = asyncio.ensure_future(self.call(self.workspace.view))
        return await self.call(in_time(service), await self._view, *args, **kwargs)

    async def derive(
        self,
        service: Callable[Concatenate[Workspace, View, P], T],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> T:
        """Reads with a service that also uses the workspace's cache, as for matrices."""
        return await self.read(lambda view: service(self.workspace, view, *args, **kwargs))

    async def write(
        self, service: Callable[Concatenate[Workspace, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Runs a service that writes. What is read afterwards sees the write."""
        self.has_written = True
        outcome = await self.call(service, self.workspace, *args, **kwargs)
        self._view, self._loaders = None, {}
        return outcome

    async def batched(
        self, service: Callable[..., Mapping[str, T]], node: Node[Any], *options: Hashable
    ) -> T:
        """Calls `service(view, database, uids, *options)` once for all the nodes that ask alike."""

        async def load(uids: list[str]) -> list[T]:
            by_uid = await self.read(service, node.database, uids, *options)
            return [by_uid[uid] for uid in uids]

        key = (service, node.database, options)
        if key not in self._loaders:
            self._loaders[key] = DataLoader(load)
        answer: T = await self._loaders[key].load(node.uid)
        return answer

    async def saw_one_revision(self) -> bool:
        if self._view is None or not self._view.done() or self._view.exception():
            return True
        return await self.call(self._view.result().is_current)


Info = strawberry.Info[Context, None]


def unselected(info: Info, *names: str) -> set[str]:
    """Returns those of the named fields that the query does not ask for, at any depth."""
    missing = set(names)
    waiting = [inner for field in info.selected_fields for inner in field.selections]
    for selection in waiting:
        if isinstance(selection, SelectedField):
            missing.discard(selection.name)
        waiting += selection.selections
    return missing
