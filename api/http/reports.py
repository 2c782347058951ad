"""Sends a product system's study report."""

import re

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from api.http.identity import Acting
from api.http.parameters import Allocation
from api.services.analysis import MeasureChoice
from api.services.demands import Demand
from api.services.reporting.rendering import content_policy
from api.services.reporting.reports import find_report
from api.services.scenarios import choices_from_json
from graph_model.records.nomenclatures import AllocationMethod

router = APIRouter()


@router.get("/reports")
def report(
    workspace: Acting,
    process: str,
    database: str = "",
    allocation: Allocation = AllocationMethod.DEFAULT,
    scenario: str = "",
    choices: str = "",
    category: str = "",
    method: str = "",
    download: bool = False,
) -> HTMLResponse:
    chosen = choices_from_json(choices or "{}")
    demand = Demand(allocation=allocation, scenario=scenario, choices=chosen)
    measure = MeasureChoice(category, method)
    made = find_report(workspace, database or None, process, demand, measure)
    name = re.sub(r"[^A-Za-z0-9]+", "-", f"{made.name[:80]} report").strip("-")
    disposition = "attachment" if download else "inline"
    headers = {
        "Content-Security-Policy": f"{content_policy()}; frame-ancestors 'none'",
        "Content-Disposition": f'{disposition}; filename="{name}.html"',
        "Cache-Control": "no-store",
        "Referrer-Policy": "no-referrer",
        "X-Content-Type-Options": "nosniff",
    }
    return HTMLResponse(made.html, headers=headers)
