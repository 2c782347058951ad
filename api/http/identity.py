"""Tells whom a request is from. Every route that touches data gets its workspace here."""

import hmac
from typing import Annotated

from fastapi import Depends, WebSocketException
from starlette.requests import HTTPConnection

from cradlegraph.graph_model.errors import CradlegraphError, ForbiddenError, UnauthenticatedError
from cradlegraph.graph_model.records.access import ANONYMOUS, OWNER, Viewer
from ..services.admin.sign_in import csrf_token, identify
from ..services.core.workspace import Workspace

COOKIE = "cradlegraph_session"
CSRF_HEADER = "Cradlegraph-CSRF"
_FORWARDING = (
    "forwarded",
    "x-forwarded-for",
    "x-forwarded-host",
    "x-forwarded-proto",
    "x-real-ip",
    "via",
)


def _token(connection: HTTPConnection) -> str | None:
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def _check_csrf(connection: HTTPConnection, cookie: str) -> None:
    # A WebSocket can send no header of its own. It only watches jobs, and its origin is checked.
    if connection.scope["type"] == "http" and connection.scope["method"] not in ("GET", "HEAD"):
        given = connection.headers.get(CSRF_HEADER, "").encode("latin-1")
        if not hmac.compare_digest(given, csrf_token(cookie).encode()):
            raise ForbiddenError(
                f"A request with a session needs the {CSRF_HEADER} header. Load the page again, "
                "or take its value from GET /session."
            )


def _is_local(connection: HTTPConnection) -> bool:
    # What a proxy passes on comes from loopback too, but not from this machine's user.
    is_forwarded = any(name in connection.headers for name in _FORWARDING)
    return connection.app.state.is_alone and not is_forwarded


def presumed_viewer(connection: HTTPConnection) -> Viewer:
    """Guesses the viewer, only to word an error, since with Neo4j down no one can be identified."""
    is_alone = _is_local(connection) and connection.app.state.last_local_viewer == OWNER
    return getattr(connection.state, "viewer", OWNER if is_alone else ANONYMOUS)


def viewer_workspace(connection: HTTPConnection) -> Workspace:
    """Identifies the sender, and returns the workspace as they may see it."""
    state = connection.app.state
    workspace: Workspace = state.workspace
    token, cookie = _token(connection), connection.cookies.get(COOKIE)
    is_local = _is_local(connection)
    try:
        viewer = identify(workspace, token, cookie, is_local=is_local)
    except CradlegraphError as error:
        if connection.scope["type"] == "websocket":
            code = 1008 if isinstance(error, UnauthenticatedError) else 1013
            raise WebSocketException(code) from error
        raise
    connection.state.viewer, connection.state.account = viewer, viewer.name
    if is_local:
        state.last_local_viewer = viewer
    if cookie and token is None and viewer.name:
        _check_csrf(connection, cookie)
    return workspace.seen_by(viewer)


ViewerWorkspace = Annotated[Workspace, Depends(viewer_workspace)]
