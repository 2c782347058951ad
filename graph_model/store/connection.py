"""Finds the Neo4j that the settings ask for, and opens it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from .. import settings
from ..errors import HaltedError
from ..progress import SILENT, Progress
from ..server.managed import Address, ManagedServer, Revival
from .graph import Graph
from .schema import prepare


def managed_server(progress: Progress = SILENT) -> ManagedServer:
    return ManagedServer(settings.HOME.get(), settings.CACHE.get(), progress)


@contextmanager
def connect(progress: Progress = SILENT, *, resident: bool = False) -> Iterator[Graph]:
    """Opens the graph. For a `resident` app, it restarts a managed server that goes down."""
    with ExitStack() as stack:
        if uri := settings.NEO4J_URI.get():
            graph = Graph(
                uri,
                settings.NEO4J_USERNAME.get(),
                settings.NEO4J_PASSWORD.get(),
                settings.NEO4J_DATABASE.get() or None,
            )
            stack.enter_context(closing(graph)).verify()
        else:
            graph = stack.enter_context(_managed(managed_server(progress), resident=resident))
        prepare(graph, progress)
        yield graph


@contextmanager
def _managed(server: ManagedServer, *, resident: bool) -> Iterator[Graph]:
    with (
        server.lease() as address,
        closing(Graph(address.uri, address.username, address.password, "neo4j")) as graph,
    ):

        def move(to: Address) -> None:
            graph.move(to.uri, to.username, to.password)

        try:
            graph.verify()
        except HaltedError:
            move(server.revive())
        if resident:
            graph.remedy = Revival(server, move).begin
        else:
            graph.remedy = lambda: "Run the command again, which starts it again."
        yield graph
