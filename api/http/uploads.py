"""Imports a file that is sent as the body of a request."""

import re
import tempfile
from pathlib import Path
from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from api.services.importing import import_files
from api.services.workspace import Workspace
from graph_model import settings


def router(workspace: Workspace) -> APIRouter:
    routes = APIRouter()

    @routes.post("/imports")
    async def upload(
        request: Request,
        database: str,
        filename: str = "upload",
        replace: bool = False,
        background: Annotated[list[str] | None, Query()] = None,
    ) -> JSONResponse:
        limit = settings.MAX_ARCHIVE_MB
        limit.check(int(request.headers.get("content-length", 0)) / 1e6, "The upload")
        with tempfile.TemporaryDirectory() as folder:
            # The name only labels the file in the report.
            path = Path(folder) / (re.sub(r"[^\w .,()-]", "_", filename)[-60:].strip(". ") or "_")
            with path.open("wb") as file:
                async for chunk in request.stream():
                    await run_in_threadpool(file.write, chunk)
                    limit.check(file.tell() / 1e6, "The upload")
            report = await run_in_threadpool(
                import_files, workspace, [path], database, replace=replace, backgrounds=background
            )
        return JSONResponse(msgspec.to_builtins(report))

    return routes
