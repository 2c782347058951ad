"""Hides the addresses and paths in a server fault's message from all but administrators."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from cradlegraph.graph_model.errors import (
    ClusterError,
    CradlegraphError,
    DiskFullError,
    ServerError,
)
from cradlegraph.graph_model.records.access import Viewer

_log = logging.getLogger("cradlegraph")
_CAUSES = {
    ServerError: "Neo4j does not answer, or cannot do this now.",
    ClusterError: "The cluster does not answer, or cannot do this now.",
    DiskFullError: "The server's disk is full.",
}
_REMEDY = "Try again later, or tell an administrator. The server's log has the details."


def redact_error(viewer: Viewer, error: CradlegraphError) -> CradlegraphError:
    for kind, cause in _CAUSES.items():
        if isinstance(error, kind) and not viewer.is_administrator:
            if _REMEDY not in str(error):
                _log.warning("%s", error)
            return type(error)(f"{cause} {_REMEDY}")
    return error


@contextmanager
def redacting_errors(viewer: Viewer) -> Iterator[None]:
    try:
        yield
    except tuple(_CAUSES) as error:
        if viewer.is_administrator:
            raise
        raise redact_error(viewer, error) from error
