"""Imports a file that is sent as the body of a request."""

import re
from contextlib import ExitStack
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.importing.imports import ImportReport, import_files
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.files import temporary_folder
from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.records.record import to_builtins
from ..identity import ViewerWorkspace

router = APIRouter()


@router.post("/imports")
async def upload(
    workspace: ViewerWorkspace,
    request: Request,
    database: str,
    filename: str = "upload",
    replace: bool = False,
    wait: bool = True,
    reason: str = "",
    background: Annotated[list[str] | None, Query()] = None,
) -> JSONResponse:
    await run_in_threadpool(workspace.require_writer, database, background or ())
    limit = settings.MAX_ARCHIVE_MB
    limit.check(int(request.headers.get("content-length", 0)) / 1e6, "The upload")
    with ExitStack() as stack:
        folder = stack.enter_context(temporary_folder("The upload"))
        # The name only labels the file in the report.
        path = folder / (re.sub(r"[^\w .,()-]", "_", filename)[-60:].strip(". ") or "_")
        with path.open("wb") as file:
            async for chunk in request.stream():
                await run_in_threadpool(file.write, chunk)
                limit.check(file.tell() / 1e6, "The upload")
        uploaded = stack.pop_all()

    def import_upload(watched: Workspace) -> ImportReport:
        with uploaded:
            return import_files(
                watched, [path], database, replace=replace, backgrounds=background, reason=reason
            )

    if not wait:
        with ExitStack() as on_failure:
            on_failure.push(uploaded)
            job = workspace.start(import_upload, [database])
            on_failure.pop_all()
        return JSONResponse({"job": job.id}, 202)
    report = await run_in_threadpool(import_upload, workspace.reporting_to(SILENT))
    return JSONResponse(to_builtins(report))
