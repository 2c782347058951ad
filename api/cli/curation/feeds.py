"""Commands for feeds. Nothing but the command line sets or runs one."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import (
    TerminalProgress,
    say,
    show,
    show_json,
    show_table,
    workspace,
)
from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.wording import counted

if TYPE_CHECKING:
    from cradlegraph.api.services.feeds.run import FeedOutcome
    from cradlegraph.graph_model.records.curation.feed import FeedRun

app = Commands("Bring changes from a path or an address as drafts.")
Name = Annotated[str, typer.Argument(metavar="FEED", help="The feed's name.")]
AnyDatabase = Annotated[
    str | None, typer.Option("--db", metavar="NAME", help="The database. Default: all.")
]


@app.command()
def save(
    name: Name,
    source: Annotated[
        str,
        typer.Argument(metavar="SOURCE", help="A path or an address. - reads it from the input."),
    ],
    database: options.Database = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="Propose to retire what it no longer delivers.")
    ] = False,
) -> None:
    """Add a feed, or change one."""
    from cradlegraph.api.services.feeds.settings import set_feed

    source = sys.stdin.readline() if source == "-" else source
    with workspace() as opened:
        feed = set_feed(opened, database, name, source, is_complete=complete)
    show(f'Saved the feed "{name}" of "{feed.database}". `cradlegraph feed run` reads it.')


@app.command("list")
def list_feeds(database: AnyDatabase = None, as_json: options.Json = False) -> None:
    """List the feeds, with their last runs."""
    from msgspec.structs import asdict

    from cradlegraph.api.services.feeds.settings import chosen_feeds, source_of

    with workspace() as opened:
        found = opened.read(lambda v: [(f, source_of(v, f)) for f in chosen_feeds(v, database)])
    rows = [
        (
            f.database,
            f.name,
            source,
            *((last.at, _summary(last)) if (last := f.last_run) else ("", "")),
        )
        for f, source in found
    ]
    if as_json:
        feeds = [asdict(feed) | {"source": source} for feed, source in found]
        show_json({"total": len(feeds), "feeds": feeds})
    elif rows:
        show_table("", ("Database", "Feed", "Source", "Last run", "Outcome"), rows)
    else:
        show("There are no feeds.")


@app.command()
def delete(name: Name, database: options.Database = None) -> None:
    """Delete a feed. Its drafts stay."""
    from cradlegraph.api.services.feeds.settings import delete_feed

    with workspace() as opened:
        show(f'Deleted the feed "{name}" of "{delete_feed(opened, database, name).database}".')


@app.command()
def run(
    name: Annotated[str | None, typer.Argument(metavar="FEED", help="Default: all.")] = None,
    database: AnyDatabase = None,
    as_json: options.Json = False,
) -> None:
    """Read the feeds, and submit their changes for review. Silent if there is nothing new."""
    from cradlegraph.api.services.core.workspace import open_workspace
    from cradlegraph.api.services.feeds.run import run_feed
    from cradlegraph.api.services.feeds.settings import chosen_feeds

    outcomes, has_failed = [], False
    with open_workspace(TerminalProgress() if sys.stderr.isatty() else SILENT) as opened:
        for feed in chosen_feeds(opened.view(), database, name):
            lead = f'Feed "{feed.name}" of "{feed.database}"'
            try:
                outcome = run_feed(opened, feed)
            except CradlegraphError as error:  # The other feeds still run.
                say(f"Error: {lead}: {error}")
                has_failed = True
                continue
            has_failed |= outcome.has_failed
            outcomes.append({"feed": outcome.feed, "drafts": [own.id for own in outcome.drafts]})
            _tell(lead, outcome, as_json=as_json)
    if as_json:
        show_json({"total": len(outcomes), "feeds": outcomes})
    if has_failed:
        raise typer.Exit(1)


def _tell(lead: str, outcome: "FeedOutcome", *, as_json: bool) -> None:
    if outcome.run.failure:
        say(f"Error: {lead}: {outcome.run.failure}")
    for problem in outcome.news:
        heading = "Skipped" if problem.severity is Severity.ERROR else "Warning"
        say(f"{heading}: {lead}: {problem.sentence.removeprefix(': ')}")
    if outcome.news and (more := outcome.run.problem_count - len(outcome.run.problems)):
        say(f"There are {more:,} more. Import the delivery into a new database to see them all.")
    if outcome.drafts and not as_json:
        show(f"{lead}: {_summary(outcome.run)}")
        rows = [(own.id, own.state, own.kind, own.name) for own in outcome.drafts]
        show_table("", ("Draft", "State", "Kind", "Name"), rows)


def _summary(run: "FeedRun") -> str:
    counts = {"begun": run.begun, "updated": run.updated, "withdrawn": run.withdrawn}
    parts = [f"{counted(count, 'draft')} {done}" for done, count in counts.items() if count]
    parts += [f"{run.returned:,} returned by the checks"] * bool(run.returned)
    parts += [counted(run.problem_count, "problem")] * bool(run.problem_count)
    return run.failure or ", ".join(parts) or "Nothing new"
