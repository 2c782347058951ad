"""What the server has done, for Prometheus. No label takes its value from a user."""

from collections.abc import Iterator

from fastapi import APIRouter, Response
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    PlatformCollector,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from ..services.core.jobs import JobState
from ..services.core.workspace import Workspace
from .identity import ViewerWorkspace

_PROCESS = CollectorRegistry()
ProcessCollector(registry=_PROCESS)
PlatformCollector(registry=_PROCESS)
REQUESTS = Counter(
    "cradlegraph_requests", "Requests answered.", ["method", "route", "status"], registry=_PROCESS
)
SECONDS = Histogram(
    "cradlegraph_request_seconds",
    "How long HTTP requests took.",
    ["route"],
    buckets=(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300),
    registry=_PROCESS,
)
GRAPHQL_ERRORS = Counter(
    "cradlegraph_graphql_errors", "Errors in GraphQL answers.", ["code"], registry=_PROCESS
)


class _Work(Collector):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def collect(self) -> Iterator[Metric]:
        yield from _PROCESS.collect()
        jobs = self._workspace.jobs.counts()
        running = jobs[JobState.RUNNING]
        yield GaugeMetricFamily("cradlegraph_jobs_running", "Jobs that run or wait.", running)
        ended = CounterMetricFamily("cradlegraph_jobs_ended", "Jobs that ended.", labels=["state"])
        for state in JobState:
            if state is not JobState.RUNNING:
                ended.add_metric([state], jobs[state])
        yield ended
        built = CounterMetricFamily("cradlegraph_systems_built", "Systems built.", labels=["kind"])
        for kind in ("database", "modelled"):
            built.add_metric([kind], self._workspace.cache.builds[kind])
        yield built


def exposition(workspace: Workspace) -> bytes:
    return generate_latest(_Work(workspace))


router = APIRouter()


@router.get("/metrics")
def metrics(workspace: ViewerWorkspace) -> Response:
    workspace.require_administrator()
    headers = {"Cache-Control": "no-store"}
    return Response(exposition(workspace), media_type=CONTENT_TYPE_LATEST, headers=headers)
