"""Imports a file that is sent as the body of a request."""

import re
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import msgspec
from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from api.services.importing import ImportReport, import_files
from api.services.workspace import Workspace
from graph_model import settings
from graph_model.progress import SILENT, Progress


def router(workspace: Workspace) -> APIRouter:
    routes = APIRouter()

    @routes.post("/imports")
    async def upload(
        request: Request,
        database: str,
        filename: str = "upload",
        replace: bool = False,
        wait: bool = True,
        background: Annotated[list[str] | None, Query()] = None,
    ) -> JSONResponse:
        limit = settings.MAX_ARCHIVE_MB
        limit.check(int(request.headers.get("content-length", 0)) / 1e6, "The upload")
        with ExitStack() as stack:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            # The name only labels the file in the report.
            path = Path(folder) / (re.sub(r"[^\w .,()-]", "_", filename)[-60:].strip(". ") or "_")
            with path.open("wb") as file:
                async for chunk in request.stream():
                    await run_in_threadpool(file.write, chunk)
                    limit.check(file.tell() / 1e6, "The upload")
            uploaded = stack.pop_all()

        def importing(progress: Progress) -> ImportReport:
            with uploaded:
                watched = workspace.reporting_to(progress)
                return import_files(
                    watched, [path], database, replace=replace, backgrounds=background
                )

        if not wait:
            return JSONResponse({"job": workspace.jobs.start(importing).id}, 202)
        return JSONResponse(msgspec.to_builtins(await run_in_threadpool(importing, SILENT)))

    return routes
