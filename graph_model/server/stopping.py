"""Stops the server in the way that keeps its data readable."""

from contextlib import suppress

from cradlegraph.graph_model.errors import ServerError
from cradlegraph.graph_model.server.folder import ServerFolder, State
from cradlegraph.graph_model.server.process import ServerProcess
from cradlegraph.graph_model.server.readiness import has_halted


def shut_down(folder: ServerFolder, server: ServerProcess) -> None:
    """The caller holds the control lock."""
    # Should we be killed meanwhile, the next command must not adopt a server on its way out.
    # On a full disk the note cannot be written, and stopping matters more.
    with suppress(OSError):
        folder.write_state(State(server.pid, phase="stopping"))
    with suppress(ServerError):  # A lost password must not keep it from being stopped.
        if has_halted(folder, server):
            # A clean stop would write the failed commit's first bytes again, after themselves.
            # Neo4j recovers from a log that is cut short, but not from that.
            server.kill()
    server.terminate()
    folder.clear_state()
