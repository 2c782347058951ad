"""Serves the web app that the package build made from api/web."""

from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exception_handlers import http_exception_handler
from fastapi.responses import HTMLResponse
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles
from starlette.types import Scope
from strawberry.fastapi import GraphQLRouter

from cradlegraph.api.services.core.workspace import Workspace

BUILT = Path(__file__).parents[2] / "web" / "dist"
_PAGES = (
    "/",
    "/account",
    "/administration",
    "/compare",
    "/curation",
    "/curation/{tab}",
    "/draft",
    "/edit",
    "/flow",
    "/inbox",
    "/links",
    "/process",
    "/process/{tab}",
    "/region",
    "/sign-in",
    "/source",
    "/system",
    "/technology",
)
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data: blob:; "
    "font-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def add_explorer(app: FastAPI) -> None:
    """Adds the app's routes. Every page is one document, which reads its view from the address."""
    for path in _PAGES:
        app.add_route(path, lambda _: _page(), methods=["GET"])
    app.mount("/assets", GZipMiddleware(_Files("assets", "public, max-age=31536000, immutable")))
    for name in ("icon.svg", "licences.md"):
        app.add_route(f"/{name}", _Files("", "no-cache"), methods=["GET"])  # type: ignore[arg-type]

    @app.exception_handler(404)
    async def not_found(request: Request, error: HTTPException) -> Response:
        if request.method == "GET" and "text/html" in request.headers.get("accept", ""):
            return _page(404)
        return await http_exception_handler(request, error)


class GraphQLWithEditor(GraphQLRouter[dict[str, Workspace], None]):
    """Shows browsers the bundled GraphiQL. Strawberry's own loads from a CDN."""

    async def render_graphql_ide(self, request: Request) -> HTMLResponse:
        # Its dialogs add style elements.
        return _page(styles="'self' 'unsafe-inline'")


class _Files(StaticFiles):
    def __init__(self, folder: str, caching: str) -> None:
        super().__init__(directory=BUILT / folder, check_dir=False)
        self._caching = caching

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = self._caching
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response


def _page(status: int = 200, styles: str = "'self'") -> HTMLResponse:
    headers = {
        "Content-Security-Policy": f"{_POLICY}; style-src {styles}",
        "Cache-Control": "no-cache",
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
    }
    try:
        return HTMLResponse((BUILT / "index.html").read_bytes(), status, headers)
    except FileNotFoundError:
        remedy = "The explorer has not been built. Install Cradlegraph again with pip or uv."
        return HTMLResponse(remedy, 503, headers)
