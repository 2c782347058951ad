"""The command for how a database is curated."""

from typing import Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import show, show_json, workspace
from cradlegraph.graph_model.records.curation.kinds import Profile

app = Commands()


@app.command()
def policy(
    database: options.Database = None,
    profile: Annotated[
        Profile | None, typer.Option(case_sensitive=False, help="What a submission must pass.")
    ] = None,
    reviewed_only: Annotated[
        bool | None,
        typer.Option("--reviewed-only/--not-reviewed-only", help="Whether providers need review."),
    ] = None,
    review_years: Annotated[
        float | None, typer.Option(help="How long a dataset stands before it is due for review.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Show or change how a database is curated."""
    from cradlegraph.api.services.curation.curators import set_policy

    with workspace() as opened:
        now = set_policy(opened, database, profile, reviewed_only, review_years)
    if as_json:
        show_json(now)
        return
    show(f"Profile:        {now.profile}")
    show(f"Reviewed only:  {'yes' if now.reviewed_only else 'no'}")
    show(f"Review after:   {now.review_years:g} years")
