"""Puts the routes together."""

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL

from api.graphql.schema import schema
from api.http import downloads, metrics, reports, uploads
from api.http.explorer import add_explorer
from api.http.graphql_transport import GraphQLTransport
from api.http.safeguards import add_safeguards
from api.http.same_origin import SameOrigin
from api.services.server import check_health
from api.services.workspace import Workspace
from graph_model import errors

_STATUS = {
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.LimitError: 413,
    errors.ServerError: 503,
    errors.HaltedError: 503,
    errors.DiskFullError: 507,
}


def create_app(workspace: Workspace, *, loopback_only: bool = True) -> FastAPI:
    # FastAPI's own pages load from a CDN.
    app = FastAPI(title="Cradlegraph", docs_url=None, redoc_url=None, openapi_url=None)
    app.add_middleware(SameOrigin, loopback_only=loopback_only)

    async def context() -> dict[str, Workspace]:
        return {"workspace": workspace}

    graphql = GraphQLTransport(
        schema, context_getter=context, subscription_protocols=(GRAPHQL_TRANSPORT_WS_PROTOCOL,)
    )
    app.include_router(graphql, prefix="/graphql")
    app.include_router(uploads.router(workspace))
    app.include_router(downloads.router(workspace))
    app.include_router(reports.router(workspace))
    app.include_router(metrics.router(workspace))
    add_explorer(app)

    @app.get("/healthz")
    def health() -> dict[str, str]:
        check_health(workspace)
        return {"status": "ok"}

    @app.exception_handler(errors.CradlegraphError)
    def explain(_: Request, error: errors.CradlegraphError) -> JSONResponse:
        body = {"code": error.code, "message": str(error)}
        return JSONResponse(body, _STATUS.get(type(error), 400))

    add_safeguards(app)
    return app
