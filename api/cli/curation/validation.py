"""Commands that check records, list the rules, and set the policy that applies them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from msgspec.structs import asdict, replace

from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.wording import counted, listed
from ..core import call, options
from ..core.commands import Commands
from ..core.terminal import show, show_json, show_list, show_table

if TYPE_CHECKING:
    from cradlegraph.api.services.core.workspace import View
    from cradlegraph.api.services.quality.levels import Quality
    from cradlegraph.api.services.quality.validation import Audit, Balance, RecordFinding

app = Commands()
_PLURALS = {RecordKind.PROCESS: "processes", RecordKind.TECHNOLOGY: "technologies"}
ChosenProfile = Annotated[
    Profile | None,
    typer.Option(case_sensitive=False, help="The rules to check by. Default: the policy's."),
]


@app.command()
def validate(
    process: options.AnyProcess = None,
    database: options.Database = None,
    profile: ChosenProfile = None,
    rule: Annotated[str, typer.Option(metavar="NAME", help="Only this rule's findings.")] = "",
    severity: Annotated[
        Severity | None, typer.Option(case_sensitive=False, help="Only errors, or only warnings.")
    ] = None,
    kind: Annotated[
        RecordKind | None, typer.Option(case_sensitive=False, help="Only this kind of record.")
    ] = None,
    each: Annotated[bool, typer.Option("--each", help="Sum no findings up.")] = False,
    limit: options.Shown = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each chosen finding to this file.")
    ] = None,
    fail_on: Annotated[
        Severity | None,
        typer.Option(case_sensitive=False, help="Exit with 1 if a chosen finding is this grave."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Check a database or one process, and give quality levels."""
    from cradlegraph.api.services.core.lookup import choose_database
    from cradlegraph.api.services.quality import validation as audits

    selection = audits.Selection(rule, severity, kind, each=each)
    selection.check()
    balances: Sequence[Balance] = ()
    quality: Quality | None = None
    levels: Mapping[str, int] = {}
    with call.workspace() as workspace:
        name = choose_database(workspace.view(), database).name

        def audit_all(view: "View") -> tuple["Audit", dict[str, int]]:
            audit = audits.audit_of(view, name, workspace, profile)
            return audit, audits.levels_by_key(view, name, workspace)

        if process is None:
            audit, levels = workspace.read(audit_all)
        else:
            audit, balances, quality = workspace.read(
                lambda view: audits.audit_process(view, name, workspace, process, profile)
            )
    findings = audit.select(selection)
    if csv:
        audits.write_findings(csv, audit.select(replace(selection, each=True)))
    if as_json:
        more = {"balances": balances, "quality": quality} if process else {"quality_levels": levels}
        show_json({"database": name, **_as_json(audit, findings, limit), **more})
    else:
        _show_findings(name, audit, findings, options.SHOWN if limit is None else limit)
        if process is None:
            _show_database(audit, levels)
        else:
            _show_process(balances, quality)
    if fail_on and any(item.finding.severity in (fail_on, Severity.ERROR) for item in findings):
        raise typer.Exit(1)


def _as_json(
    audit: "Audit", findings: Sequence["RecordFinding"], limit: int | None
) -> dict[str, object]:
    return {
        "profile": audit.profile,
        "checked": {kind.value: count for kind, count in audit.checked.items()},
        "errors": sum(count.errors for count in audit.counts),
        "warnings": sum(count.warnings for count in audit.counts),
        "rules": audit.counts,
        "total": len(findings),
        "findings": [
            {**asdict(item.record), **asdict(item.finding), "records": item.records}
            for item in findings[:limit]
        ],
    }


def _records(count: int, kind: RecordKind) -> str:
    return counted(count, kind.value, _PLURALS.get(kind, ""))


def _show_findings(
    name: str, audit: "Audit", findings: Sequence["RecordFinding"], limit: int
) -> None:
    checked = listed([_records(count, kind) for kind, count in audit.checked.items() if count], 5)
    errors = counted(sum(count.errors for count in audit.counts), "error")
    warnings = counted(sum(count.warnings for count in audit.counts), "warning")
    by = f"by the profile {audit.profile}"
    show(f'Checked {checked or "nothing"} in "{name}" {by}: {errors}, {warnings}.')
    is_one = len(audit.checked) == 1
    for item in findings[:limit]:
        record, finding = item.record, item.finding
        details = ", ".join(filter(None, (record.detail, record.key)))
        many = f"{_records(item.records, record.kind)}, such as " if item.records > 1 else ""
        about = "" if is_one else f': {many}"{record.name}" ({details})'
        show(f"\n{finding.weight:.2f} {finding.severity}{about}")
        show(f"     {finding.label}: {finding.cause}")
        show(f"     {finding.remedy} [{finding.rule}]")
    if len(findings) > limit:
        show(f"\nThere are {len(findings) - limit:,} more. --limit, --rule or --csv lists them.")


def _show_database(audit: "Audit", levels: Mapping[str, int]) -> None:
    from cradlegraph.api.services.quality.levels import BEST, level_name

    rows = [(count.rule, count.errors, count.warnings, count.summary) for count in audit.counts]
    show_table("Findings by rule", ("Rule", "Errors", "Warnings", "Demands"), rows)
    counts = Counter(levels.values())
    by_level = [(level_name(level), counts[level]) for level in range(BEST, -1, -1)]
    show_table("Quality levels", ("Level", "Processes"), by_level)


def _show_process(balances: Sequence["Balance"], quality: "Quality | None") -> None:
    from cradlegraph.api.services.quality.levels import level_name

    rows = [(b.quantity, b.inputs, b.outputs, b.gap, b.unit, len(b.unknown)) for b in balances]
    show_table("Balances", ("Of", "In", "Out", "Gap", "Unit", "Exchanges unknown"), rows)
    if quality:
        title = f"Quality: {level_name(quality.level).lower()}"
        grades = [(g.criterion, g.level, f"{g.measured} {g.shortfall}") for g in quality.grades]
        show_table(title, ("Criterion", "Level", "Why"), grades)


@app.command()
def rules(
    profile: Annotated[
        Profile | None, typer.Option(case_sensitive=False, help="Only those that it applies.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List the rules that `validate` applies."""
    from cradlegraph.api.services.quality.rules import list_rules

    def among(profiles: Sequence[Profile]) -> str:
        return "all" if len(profiles) == len(Profile) else " ".join(profiles)

    items = list_rules(profile)
    header = ("Rule", "Profiles", "An error in", "Demands")
    rows = [(rule.name, among(rule.profiles), among(rule.error_in), rule.summary) for rule in items]
    show_list("rules", items, header, rows, "There are no such rules.", as_json)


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

    current = call.run(set_policy, database, profile, reviewed_only, review_years)
    if as_json:
        show_json(current)
        return
    show(f"Profile:        {current.profile}")
    show(f"Reviewed only:  {'yes' if current.reviewed_only else 'no'}")
    show(f"Review after:   {current.review_years:g} years")
