"""The managed Neo4j, and the health of whichever Neo4j is in use."""

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.server.managed import ManagedServer
from cradlegraph.graph_model.store import connection
from ..core.workspace import Workspace


def managed_server(progress: Progress) -> ManagedServer:
    if settings.NEO4J_URI.get():
        raise InvalidRequestError(
            "NEO4J_URI is set, so Cradlegraph uses that server and manages none. "
            "Unset it to control the managed one."
        )
    return connection.managed_server(progress)


def check_health(workspace: Workspace) -> None:
    workspace.graph.verify()
