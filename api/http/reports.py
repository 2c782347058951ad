"""Sends a product system's study report."""

import re

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from cradlegraph.api.http.identity import Acting
from cradlegraph.api.http.parameters import Allocation
from cradlegraph.api.services.analysis import MeasureChoice
from cradlegraph.api.services.demands import Demand
from cradlegraph.api.services.reporting.rendering import content_policy
from cradlegraph.api.services.reporting.reports import find_report
from cradlegraph.api.services.scenarios import choices_from_json
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod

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
