"""The automatic checks of a database or a process, their rules, and what is due for review."""

from typing import Annotated, Any

import strawberry

from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.quality import validation
from cradlegraph.api.services.quality.due import DueProcess, due_processes
from cradlegraph.api.services.quality.rules import Rule, list_rules
from cradlegraph.api.services.quality.validation import (
    Checks,
    RecordFinding,
    RuleCount,
    Selection,
    audit_of,
    check_stored,
)
from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.problem import Severity
from ..core.context import Info
from ..core.fields import DatabaseFields, argument, resolver
from ..core.mirror import Mirrored, mirror
from ..core.paging import PAGE, After, Connection, First, slice_page
from .entries import ChosenProfile


@strawberry.type(description="What the automatic checks say of a whole database.")
class Audit:
    outcome: strawberry.Private[validation.Audit]

    @resolver("The rules that it was checked by.")
    def profile(self) -> Profile:
        return self.outcome.profile

    @resolver("How many records of a kind, or of all kinds, were checked.")
    def checked(self, kind: Annotated[RecordKind | None, argument("The kind.")] = None) -> int:
        return sum(count for each, count in self.outcome.checked.items() if kind in (None, each))

    @resolver("The rules that are broken, the gravest first.", mirror(tuple[RuleCount, ...]))
    async def rules(self, info: Info) -> tuple[RuleCount, ...]:
        return await info.context.call(lambda: self.outcome.counts)

    @resolver("Its findings, by weight. A slight one that many records have comes once.")
    async def findings(
        self,
        info: Info,
        rule: Annotated[str, argument("Only those of this rule.")] = "",
        severity: Annotated[Severity | None, argument("Only errors, or only warnings.")] = None,
        kind: Annotated[RecordKind | None, argument("Only those of such records.")] = None,
        pattern: Annotated[str, argument("Only those with this `pattern`.")] = "",
        each: Annotated[bool, argument("Whether to sum none up.")] = False,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[RecordFinding]]:
        selection = Selection(rule, severity, kind, pattern, each)
        return slice_page(await info.context.call(self.outcome.select, selection), first, after)


@strawberry.type
class DatabaseValidation(DatabaseFields):
    @resolver(
        "Checks all its records, once for each revision. Should that pass the time limit, it "
        "goes on, and asking again gets the answer."
    )
    async def audit(self, info: Info, profile: ChosenProfile = None) -> Audit | None:
        context = info.context
        return Audit(outcome=await context.read(audit_of, self.name, context.workspace, profile))


@strawberry.type
class ProcessValidation:
    """Fields of a process."""

    node: strawberry.Private[Node[Any]]

    @resolver("What the automatic checks say of it and of its flows.", mirror(Checks | None))
    async def checks(self, info: Info, profile: ChosenProfile = None) -> Checks:
        return await info.context.batched(check_stored, self.node, info.context.workspace, profile)


@strawberry.type
class ValidationQueries:
    @resolver("The rules of the automatic checks.", mirror(tuple[Rule, ...]))
    def rules(
        self, profile: Annotated[Profile | None, argument("Only those that it applies.")] = None
    ) -> list[Rule]:
        return list_rules(profile)


@strawberry.type
class DatabaseDue(DatabaseFields):
    @resolver("Its processes that are due for review, the most overdue first.")
    async def due_for_review(
        self,
        info: Info,
        within_days: Annotated[int, argument("Also those that fall due in this many days.")] = 0,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[DueProcess]]:
        due = await info.context.derive(due_processes, self.name, within_days)
        return slice_page(due, first, after)
