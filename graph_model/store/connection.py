"""Finds the Neo4j that the settings ask for, and opens it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from graph_model import settings
from graph_model.progress import SILENT, Progress
from graph_model.server.managed import ManagedServer
from graph_model.store.graph import Graph
from graph_model.store.schema import prepare


def managed_server(progress: Progress = SILENT) -> ManagedServer:
    return ManagedServer(settings.HOME.get(), settings.CACHE.get(), progress)


@contextmanager
def connect(progress: Progress = SILENT) -> Iterator[Graph]:
    with ExitStack() as stack:
        if uri := settings.NEO4J_URI.get():
            graph = Graph(
                uri,
                settings.NEO4J_USERNAME.get(),
                settings.NEO4J_PASSWORD.get(),
                settings.NEO4J_DATABASE.get() or None,
            )
        else:
            address = stack.enter_context(managed_server(progress).lease())
            graph = Graph(address.uri, address.username, address.password, "neo4j")
        stack.enter_context(closing(graph))
        graph.verify()
        prepare(graph)
        yield graph
