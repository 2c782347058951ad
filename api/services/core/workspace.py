"""What a command or a web server holds while it works: the graph, the cache and the jobs."""

import getpass
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from copy import copy
from typing import TypeVar

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import ForbiddenError
from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.records.access import OWNER, Access, AccountRole, Viewer
from cradlegraph.graph_model.store.connection import connect
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.overrides import set_owner
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.revisions.transaction import write_transaction
from cradlegraph.graph_model.store.revisions.view import (
    ATTEMPTS,
    View,
    concurrent_change_error,
    read_consistently,
)
from .cache import Cache
from .error_redaction import redacting_errors
from .jobs import Job, Jobs

__all__ = ["ATTEMPTS", "View", "Workspace", "concurrent_change_error", "open_workspace"]

T = TypeVar("T")


class Workspace:
    """One viewer's access to the graph. A `resident` one lasts, so it caches whole models."""

    def __init__(
        self, graph: Graph, progress: Progress = SILENT, *, resident: bool = False
    ) -> None:
        self.graph, self.progress, self.resident = graph, progress, resident
        self.viewer = OWNER
        self.cache = Cache()
        self.jobs = Jobs()

    def reporting_to(self, progress: Progress) -> "Workspace":
        same = copy(self)
        same.progress = progress
        return same

    def seen_by(self, viewer: Viewer) -> "Workspace":
        same = copy(self)
        same.viewer = viewer
        return same

    def view(self) -> View:
        return View(self.graph, viewer=self.viewer)

    def read(self, reading: Callable[[View], T]) -> T:
        return read_consistently(self.graph, reading, self.viewer)

    def require_administrator(self) -> None:
        if not self.viewer.is_administrator:
            raise ForbiddenError("Only an administrator may do this. Sign in as one.")

    def require_writer(self, database: str, backgrounds: Collection[str] = ()) -> View:
        """Checks that the viewer may change or create the database, and see the backgrounds."""
        view = self.view()
        if view.exists(database) or self.viewer.role is not AccountRole.PROVIDER:
            view.require(database, Access.WRITE)
        for name in backgrounds:
            view.require(name, Access.NUMBERS)
        return view

    @property
    def author(self) -> str:
        """The name under which changes are logged. No account's name has brackets."""
        try:
            return self.viewer.name or f"{getpass.getuser()} (local)"
        except (KeyError, OSError):  # A container's user may have no name.
            return "(local)"

    @contextmanager
    def writing(
        self,
        database: str,
        *,
        relinks: bool = False,
        new_backgrounds: Collection[str] = (),
        reason: str = "",
        reviewed: bool = False,
    ) -> Iterator[Revision]:
        """Checks access, locks the database and stages a revision. Every change begins here.

        A write that `relinks` may change links, so it also stages the database's dependants.
        Its `new_backgrounds` are locked too. A `reviewed` write needs no further review.
        """

        def check_access() -> View:
            view = self.require_writer(database, new_backgrounds)
            state = view.databases.get(database)
            is_exempt = reviewed or self.viewer.is_administrator
            if state and state.policy.reviewed_only and not is_exempt:
                raise ForbiddenError(
                    f'"{database}" takes only reviewed changes. Submit yours from the editor, work '
                    "in a database of your own with this one as its background, or ask an "
                    "administrator."
                )
            return view

        check_access()
        if not reviewed:  # Drafts' reasons were checked one by one.
            settings.MAX_REMARK_LENGTH.check(len(reason), "The reason")
        # Its notes name the databases that link into this one.
        progress = self.progress if self.viewer.is_administrator else SILENT
        with write_transaction(
            self.graph, database, progress, relinks=relinks, new_backgrounds=new_backgrounds
        ) as revision:
            # Asked again, since members and policy may have changed during the wait for the lock.
            if not check_access().exists(database):
                set_owner(revision, self.viewer.name)
            revision.author, revision.reason = self.author, reason
            yield revision

    def start(self, work: Callable[["Workspace"], object], databases: Collection[str]) -> Job:
        """Starts a background job, whose outcome holds data of `databases`."""
        starter = self.viewer.name
        if not self.viewer.is_administrator:
            settings.MAX_JOBS.check(self.jobs.running(starter) + 1, "One more at a time")

        def working(job: Progress) -> object:
            with redacting_errors(self.viewer):
                return work(self.reporting_to(job))

        is_stranger = self.viewer.role is AccountRole.ANONYMOUS
        return self.jobs.start(working, starter, databases, is_stranger=is_stranger)

    def job(self, job_id: str) -> Job:
        """Returns a job to whoever started it, for as long as they may see its databases."""
        if self.viewer.is_administrator:
            return self.jobs.find(job_id)
        job, view = self.jobs.find(job_id, self.viewer.name), self.view()
        for name in filter(view.exists, job.databases):
            view.require(name, Access.NUMBERS)
        return job


@contextmanager
def open_workspace(progress: Progress = SILENT, *, resident: bool = False) -> Iterator[Workspace]:
    with connect(progress, resident=resident) as graph:
        workspace = Workspace(graph, progress, resident=resident)
        try:
            yield workspace
        finally:
            workspace.jobs.cancel_all()
