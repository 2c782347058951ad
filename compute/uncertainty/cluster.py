"""Runs the work on a Dask cluster. Each worker gets it once, also one that joins later."""

import secrets
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from cradlegraph.graph_model.errors import ClusterError
from .runners import Run, Task, in_order, perform

_CONNECTING, _PATIENCE = 10, 30


class _Holder(WorkerPlugin):
    def __init__(self, work: object) -> None:
        self.work = work


def _perform(name: str, task: Task) -> Any:
    holder = get_worker().plugins[name]
    assert isinstance(holder, _Holder)
    return perform(holder.work, task)


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address

    def _error(self, what: str) -> ClusterError:
        return ClusterError(f"The Dask scheduler at {self._address} {what}.")

    @contextmanager
    def share(self, work: object) -> Iterator[Run]:
        try:
            client: Any = Client(self._address, timeout=_CONNECTING, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise self._error("does not answer. Check the address, and that it runs") from error
        name = f"cradlegraph-{secrets.token_hex(8)}"
        with client:
            self._wait_for_workers(client)
            try:
                client.register_plugin(_Holder(work), name)
            except (ImportError, AttributeError, RuntimeError) as error:
                remedy = "Install this same version of Cradlegraph on it and on every worker"
                raise self._error(f"could not load the work. {remedy}") from error
            try:
                yield lambda tasks: self._run(client, name, tasks)
            finally:
                with suppress(OSError, KeyError, ValueError, RuntimeError):
                    if client.status == "running":
                        client.unregister_worker_plugin(name)

    def _wait_for_workers(self, client: Any) -> None:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise self._error("has no workers. Start some with `dask worker`") from None

    def _run(self, client: Any, name: str, tasks: Iterable[Task]) -> Iterator[Any]:
        def submit(task: Task) -> _WatchedFuture:
            return _WatchedFuture(self, client, client.submit(_perform, name, task, pure=False))

        try:
            yield from in_order(submit, tasks, 3 * sum(client.nthreads().values()))
        except KilledWorker as error:
            raise self._error(
                "lost every worker that took a task. Give them more memory"
            ) from error
        except (OSError, CancelledError) as error:
            raise self._error("was lost during the run. Start it, and run again") from error


class _WatchedFuture:
    """A future that does not wait for ever on a cluster with no workers left."""

    def __init__(self, cluster: Cluster, client: Any, future: Any) -> None:
        self._cluster, self._client, self._future = cluster, client, future

    def result(self) -> Any:
        while True:
            with suppress(TimeoutError):
                return self._future.result(timeout=5)
            self._cluster._wait_for_workers(self._client)

    def cancel(self) -> None:
        if self._client.status == "running":
            self._future.cancel()
