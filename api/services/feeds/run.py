"""One run of a feed. Only the command line may call it."""

from contextlib import closing
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.errors import (
    DiskFullError,
    InvalidDataError,
    LimitError,
    NotFoundError,
)
from cradlegraph.graph_model.records.curation.drafts import Draft
from cradlegraph.graph_model.records.curation.feed import Feed, FeedRun
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.store.read.records import all_of
from cradlegraph.graph_model.store.unversioned import feeds
from cradlegraph.graph_model.store.write.shared_records import SHARED_TYPES
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.shared_records import SharedRecord
from cradlegraph.loaders.feeds.delivery import Delivery, read_delivery
from cradlegraph.loaders.feeds.fetching import fetch
from cradlegraph.loaders.formats.ilcd.placeholders import fill_placeholders
from ..core.lookup import choose_database
from ..core.workspace import View, Workspace
from ..importing.imports import stored_for_ilcd
from .drafts import Intake
from .settings import select_feeds

_MAX_PROBLEMS = 100
_FEED_CODES = ("held_back", "not_taken")  # They come before the readers' many warnings.
_UNUSABLE = (
    "The delivery holds no usable process. Check that it is in a format that can be imported."
)


@dataclass(frozen=True)
class FeedOutcome:
    feed: Feed  # with this run as its last
    run: FeedRun
    drafts: list[Draft]
    news: list[Problem]  # the errors, and the warnings that the run before did not give

    @property
    def has_failed(self) -> bool:
        return bool(self.run.failure) or any(p.severity is Severity.ERROR for p in self.news)


def run_feed(workspace: Workspace, chosen: Feed) -> FeedOutcome:
    """Fetches a delivery and makes drafts. A concurrent run waits, and then finds nothing new."""
    workspace.require_administrator()
    state = choose_database(workspace.view(), chosen.database)
    with feeds.feed_lock(workspace.graph, state, chosen.name) as confirm:
        [feed] = select_feeds(workspace.view(), state.name, chosen.name)
        source, handled = feeds.source_and_handled(workspace.view(), feed)
        run, problems, drafts = FeedRun(now()), [], []
        try:
            delivery, stored = _read_delivery(workspace, feed, source)
        except (DiskFullError, NotFoundError):  # Their messages have paths, and curators read runs.
            raise
        except (InvalidDataError, LimitError) as error:
            run = replace(run, failure=str(error))
        else:
            if delivery.processes:
                intake = Intake(workspace, feed, delivery, stored, handled)
                run, drafts = intake.take(run, confirm), intake.drafts
            else:
                run = replace(run, failure=_UNUSABLE)
            problems = [*delivery.problems, *delivery.shared_records.problems()]
        problems.sort(key=lambda p: (p.severity is not Severity.ERROR, p.code not in _FEED_CODES))
        run = replace(run, problem_count=len(problems), problems=tuple(problems[:_MAX_PROBLEMS]))
        reported = feed.last_run.problems if feed.last_run else ()
        news = [p for p in run.problems if p.severity is Severity.ERROR or p not in reported]
        feed = replace(feed, last_run=run, changed_at=run.at if drafts else feed.changed_at)
        confirm()
        feeds.put_feed(workspace.graph, state, feed, handled=handled)
    return FeedOutcome(feed, run, drafts, news)


def _read_delivery(
    workspace: Workspace, feed: Feed, source: str
) -> tuple[Delivery, list[SharedRecord]]:
    def shared(view: View) -> list[SharedRecord]:
        return [node.record for kind in SHARED_TYPES for node in all_of(view, feed.database, kind)]

    with fetch(source) as path, closing(registry.read([path], workspace.progress)) as readings:
        stored = workspace.read(shared)
        # As for a replacing import, so that no stored process counts as delivered.
        ilcd_context = stored_for_ilcd(workspace.view(), feed.database, stored, replace=True)
        return read_delivery(fill_placeholders(readings, ilcd_context), stored), stored
