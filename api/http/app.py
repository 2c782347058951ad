"""Puts the routes and the middleware together."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL

from cradlegraph.graph_model import errors
from cradlegraph.graph_model.records.access import ANONYMOUS
from ..graphql.schema import schema
from ..services.admin.server import check_health
from ..services.core.error_redaction import redact_error
from ..services.core.workspace import Workspace
from . import metrics
from .error_responses import error_response
from .identity import ViewerWorkspace, presumed_viewer
from .middleware.body_limits import BodyLimits
from .middleware.observing import Observing
from .middleware.same_origin import SameOrigin, public_host
from .routes import downloads, sessions, uploads
from .routes.explorer import add_explorer
from .routes.graphql_transport import GraphQLTransport


def create_app(workspace: Workspace, *, loopback_only: bool = True) -> FastAPI:
    # FastAPI's own pages load from a CDN.
    app = FastAPI(title="Cradlegraph", docs_url=None, redoc_url=None, openapi_url=None)
    # Each wraps those before it.
    app.add_middleware(SameOrigin, loopback_only=loopback_only)
    app.add_middleware(BodyLimits)
    app.add_middleware(Observing)

    # No route can reach more than a stranger does, but by asking whom the request is from.
    workspace = app.state.workspace = workspace.seen_by(ANONYMOUS)
    app.state.is_alone = loopback_only and not public_host()
    app.state.last_local_viewer = ANONYMOUS

    async def context(viewed: ViewerWorkspace, response: Response) -> dict[str, Workspace]:
        response.headers["Cache-Control"] = "no-store"  # An answer is for one viewer.
        return {"workspace": viewed}

    graphql = GraphQLTransport(
        schema, context_getter=context, subscription_protocols=(GRAPHQL_TRANSPORT_WS_PROTOCOL,)
    )
    app.include_router(graphql, prefix="/graphql")
    app.include_router(uploads.router)
    app.include_router(downloads.router)
    app.include_router(metrics.router)
    app.include_router(sessions.router)
    add_explorer(app)

    @app.get("/healthz")
    def health() -> dict[str, str]:
        check_health(workspace)
        return {"status": "ok"}

    @app.exception_handler(errors.CradlegraphError)
    def explain(request: Request, error: errors.CradlegraphError) -> JSONResponse:
        error = redact_error(presumed_viewer(request), error)
        if request.url.path == "/graphql":  # It failed before GraphQL began.
            formatted = {"message": str(error), "extensions": {"code": error.code}}
            return error_response(error, data=None, errors=[formatted])
        return error_response(error)

    @app.exception_handler(RequestValidationError)
    def explain_invalid(_: Request, error: RequestValidationError) -> JSONResponse:
        # Without what was sent, which FastAPI would repeat and which may be a password.
        faults = [f"`{fault['loc'][-1]!s:.80}`: {fault['msg']}." for fault in error.errors()[:5]]
        message = " ".join(faults).encode(errors="replace").decode()
        return error_response(errors.InvalidRequestError(message))

    return app
