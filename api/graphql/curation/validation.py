"""The automatic checks: of a database, of a process, and their rules."""

from typing import Annotated, Any

import strawberry

from cradlegraph.api.graphql.core.context import Info
from cradlegraph.api.graphql.core.fields import resolver
from cradlegraph.api.graphql.core.mirror import Mirrored, mirror
from cradlegraph.api.graphql.core.paging import PAGE, After, Connection, First, sliced
from cradlegraph.api.graphql.curation.entries import ChosenProfile
from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.quality import audit
from cradlegraph.api.services.quality.audit import RecordFinding, RuleCount, Selection, audit_of
from cradlegraph.api.services.quality.due import DueProcess, due_processes
from cradlegraph.api.services.quality.rules import Rule, list_rules
from cradlegraph.api.services.quality.validation import Checks, check_stored
from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.problem import Severity


@strawberry.type(description="What the automatic checks say of a whole database.")
class Audit:
    made: strawberry.Private[audit.Audit]

    @resolver("The rules that it was checked by.")
    def profile(self) -> Profile:
        return self.made.profile

    @resolver("How many records of a kind, or of all kinds, were checked.")
    def checked(
        self,
        kind: Annotated[RecordKind | None, strawberry.argument(description="The kind.")] = None,
    ) -> int:
        return sum(count for own, count in self.made.checked.items() if kind in (None, own))

    @resolver("The rules that are broken, the gravest first.", mirror(tuple[RuleCount, ...]))
    async def rules(self, info: Info) -> tuple[RuleCount, ...]:
        return await info.context.call(lambda: self.made.counts)

    @resolver("Its findings, by weight. A slight one that many records have comes once.")
    async def findings(
        self,
        info: Info,
        rule: Annotated[str, strawberry.argument(description="Only those of this rule.")] = "",
        severity: Annotated[
            Severity | None, strawberry.argument(description="Only errors, or only warnings.")
        ] = None,
        kind: Annotated[
            RecordKind | None, strawberry.argument(description="Only those of such records.")
        ] = None,
        pattern: Annotated[
            str, strawberry.argument(description="Only those with this `pattern`.")
        ] = "",
        each: Annotated[bool, strawberry.argument(description="Whether to sum none up.")] = False,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[RecordFinding]]:
        wanted = Selection(rule, severity, kind, pattern, each)
        return sliced(await info.context.call(self.made.select, wanted), first, after)


@strawberry.type
class DatabaseValidation:
    """Fields of a database."""

    name: strawberry.Private[str]

    @resolver(
        "Checks all its records, once for each revision. Should that pass the time limit, it "
        "goes on, and asking again gets the answer."
    )
    async def audit(self, info: Info, profile: ChosenProfile = None) -> Audit | None:
        context = info.context
        return Audit(made=await context.read(audit_of, self.name, context.workspace, profile))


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
        self,
        profile: Annotated[
            Profile | None, strawberry.argument(description="Only those that it applies.")
        ] = None,
    ) -> list[Rule]:
        return list_rules(profile)


@strawberry.type
class DatabaseDue:
    """Fields of a database."""

    name: strawberry.Private[str]

    @resolver("Its processes that are due for review, the most overdue first.")
    async def due_for_review(
        self,
        info: Info,
        within_days: Annotated[
            int, strawberry.argument(description="Also those that fall due in this many days.")
        ] = 0,
        first: First = PAGE,
        after: After = None,
    ) -> Connection[Mirrored[DueProcess]]:
        return sliced(
            await info.context.derive(due_processes, self.name, within_days), first, after
        )
