"""Signing in and out."""

from typing import Annotated

from fastapi import APIRouter, Body, Request
from fastapi.responses import JSONResponse

from cradlegraph.api.services.admin.sign_in import csrf_token, identify, sign_in, sign_out
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.access import OWNER, Viewer
from ..identity import COOKIE, ViewerWorkspace

router = APIRouter()


def _session(viewer: Viewer, cookie: str | None) -> JSONResponse:
    has_session = cookie and viewer.credential.startswith("session/")
    about = {
        "account": viewer.name or None,
        "role": viewer.role,
        "is_alone": viewer == OWNER,
        "csrf": csrf_token(cookie) if cookie and has_session else None,
    }
    return JSONResponse(about, headers={"Cache-Control": "no-store"})


@router.get("/session")
def whoami(request: Request, workspace: ViewerWorkspace) -> JSONResponse:
    return _session(workspace.viewer, request.cookies.get(COOKIE))


@router.post("/session")
def begin(
    request: Request, name: Annotated[str, Body()], password: Annotated[str, Body()]
) -> JSONResponse:
    # Another site's form cannot send this type, and so cannot sign a visitor in as someone else.
    if not request.headers.get("content-type", "").startswith("application/json"):
        raise InvalidRequestError("Send the name and the password as application/json.")
    workspace = request.app.state.workspace
    cookie = sign_in(workspace, name, password, request.client.host if request.client else "")
    if old := request.cookies.get(COOKIE):
        sign_out(workspace, old)
    response = _session(identify(workspace, None, cookie, is_local=False), cookie)
    is_secure = "https" in (request.url.scheme, settings.PUBLIC_URL.get()[:5].lower())
    seconds = int(settings.SESSION_DAYS.get() * 86400)
    response.set_cookie(COOKIE, cookie, seconds, secure=is_secure, httponly=True, samesite="lax")
    return response


@router.delete("/session")
def end(request: Request, workspace: ViewerWorkspace) -> JSONResponse:
    if cookie := request.cookies.get(COOKIE):
        sign_out(workspace, cookie)
    response = JSONResponse({})
    response.delete_cookie(COOKIE)
    return response
