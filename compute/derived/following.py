"""Builds models in which each roll-up and average that is not frozen follows its members.

Nothing is written. A roll-up buys its product from its chain. Where a choice changes its own
amounts, it is summed up again instead, and an average is always averaged again.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from cradlegraph.graph_model.errors import CradlegraphError, UnsolvableError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, Direction, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import LinkRule, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.average import AverageRecipe
from cradlegraph.graph_model.records.study.choices import NO_CHOICES, AllocationChoice, Choices
from cradlegraph.graph_model.records.study.contents import RollUpRecipe
from ..arrays import upstream_of
from ..averages.average import Averaged, average_members, choose_members
from ..averages.members import Member
from ..calculation.demand import choose_column
from ..columns import Column, Directory, columns_for
from ..matrices.solved import SolvedModel
from ..modelling.assembly import Assembly
from ..modelling.layers import EffectKey
from ..modelling.library import Library, LibraryWrapper, directory_of
from ..modelling.product_systems import contents_of
from ..modelling.roll_up import RollUpBuilder
from ..planning.plan import Plan
from ..results import CaveatKind
from ..uncertainty.variables import StatedByPosition, stated_in
from .opening import Redirects, RolledUpChain, buying, redirects_of, sources_in
from .restating import Restated, restate

_OUT_OF_REACH = "keeps the amounts that it was stored with, since its members are not all here"


def followed_model(
    base: SolvedModel,
    library: Library,
    choices: Choices = NO_CHOICES,
    system: SubgraphProcess | None = None,
) -> SolvedModel:
    """Returns the stored model under `base` with the choices applied and the system added.

    It must hold every process that the choices, the roll-ups and the averages may name.
    """
    follower = Follower(base, library, choices)
    if not (choices or system or follower.derived):
        return follower.base
    return follower.solve(follower.assembly(), system)


class Follower(LibraryWrapper):
    """A library whose roll-ups and averages have their present amounts under a scenario."""

    def __init__(self, base: SolvedModel, library: Library, choices: Choices = NO_CHOICES) -> None:
        super().__init__(library)
        self.base, self._choices = base.base or base, choices
        self.derived, self.out_of_reach = self.base.memoize(Follower, self._find_derived)
        self._restated: dict[str, Restated] = {}
        self._chains: dict[str, RolledUpChain] = {}
        self._reached: dict[str, set[EffectKey]] = {}  # the scenario's choices that act inside each
        self._alternatives = dict(self.base.model.alternatives)
        self._within: list[str] = []  # those being made, from the outermost

    def _find_derived(self) -> tuple[dict[str, SubgraphProcess], set[str]]:
        """Returns those that are not frozen, and which of them came or stayed without a chain."""
        uids = [c.process.uid for c in self.base.columns if c.process.calculation_inputs.follows]
        if not uids:
            return {}, set()
        derived = {process.uid: process for process in self._library.processes(uids)}
        detached = self._library.detached(uids)

        def is_out_of_reach(process: SubgraphProcess) -> bool:
            stored = process.calculation_inputs.derived
            if stored and stored.fingerprint and process.uid not in detached:
                return False
            directory, members = self._directory(process.database), self._members(process.uid)
            return not all(directory.with_key(key, process.database) for key in members)

        return derived, {uid for uid, process in derived.items() if is_out_of_reach(process)}

    def _members(self, uid: str) -> Sequence[str]:
        return contents_of(self._library.record(uid)).members

    def _directory(self, database: str) -> Directory:
        """Returns what a database can name, so that no namesake in a foreground stands in."""
        return directory_of(self.base, self._library.with_backgrounds(database))

    def assembly(self) -> Assembly:
        assembly = Assembly(self.base, self, self._choices)
        assembly.scenario.applied_within = self._restated
        return assembly

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        processes = self._library.processes(uids)
        for k, process in enumerate(processes):
            with suppress(CradlegraphError):  # `solve` leaves it out, with the reason.
                if restated := self.restated(process.uid):
                    processes[k] = restated.process
        return processes

    def restated(self, uid: str) -> Restated | None:
        """Returns a process as its members make it now, or None if it follows none."""
        if uid not in self.derived or uid in self.out_of_reach:
            return None
        if uid not in self._restated:
            process, guessed = self.derived[uid], {}
            if average := process.calculation_inputs.average:
                averaged, _ = self.average(average.recipe, process.database, uid)
                fresh, providers, guessed = averaged.process, averaged.providers, averaged.guessed
                flow, side = fresh.exchanges[0].flow, fresh.exchanges[0].direction
                self._check_product(uid, flow, is_treatment=side is Direction.INPUT)
            elif (chain := self._chain(uid)).is_circular:
                raise UnsolvableError("It lies in its own chain, which cannot be summed up.")
            else:
                fresh = chain.builder.build(process.key, process.name, None)
                providers = chain.builder.summed.providers
            stored = self._library.whole([uid])[uid]
            self._restated[uid] = restated = restate(stored, process, fresh, providers, guessed)
            for at, (member, link) in restated.guessed.items():
                if (tied := self._alternatives.get((member, link.exchange))) is not None:
                    self._alternatives[uid, at] = tuple((p, f, s * link.sign) for p, f, s in tied)
        return self._restated[uid]

    def average(
        self, recipe: AverageRecipe, database: str, uid: str = ""
    ) -> tuple[Averaged, list[Member]]:
        """Averages the members as they are now. `uid` is the average's, if it is stored."""
        with self._making(uid):
            columns = choose_members(self._directory(database), recipe)
            uids = [column.process.uid for column in columns]
            records = dict(self._library.whole(uids))
            records |= {each: new.record for each in uids if (new := self.restated(each))}
            assembly = self.assembly()
            assembly.put_under(_allocating(recipe.allocation), self._directory(database))
            plans = {process.uid: assembly.revise(process) for process in self.processes(uids)}
        members = [_member(records[c.process.uid], c, plans[c.process.uid]) for c in columns]
        self._reached[uid] = assembly.scenario.acting_on(uids).union(
            *(self._reached.get(each, ()) for each in uids)
        )
        return average_members(self.base, members, recipe, with_link_gaps=not uid), members

    @contextmanager
    def _making(self, uid: str) -> Iterator[None]:
        if uid in self._within:
            raise UnsolvableError(f"{self.derived[uid].label} is a member of itself.")
        self._within.append(uid)
        try:
            yield
        finally:
            self._within.pop()

    def _check_product(self, uid: str, flow: Flow, *, is_treatment: bool) -> None:
        stored = self.base.columns[self.base.columns_of[uid][0]]
        if (stored.flow.reference_unit, stored.product.is_treatment) != (
            flow.reference_unit,
            is_treatment,
        ):
            raise UnsolvableError(f'They no longer supply "{stored.flow.name}" in the same unit.')

    def _source(self, uid: str) -> tuple[SubgraphProcess, RollUpRecipe]:
        process = self.derived[uid]
        assert process.calculation_inputs.roll_up
        recipe = process.calculation_inputs.roll_up.recipe
        source = self._directory(process.database).with_key(recipe.process, process.database)
        if not source:
            raise UnsolvableError(f"The process that it sums up, {recipe.process}, is gone.")
        return source, recipe

    def _root(self, uid: str, solved: SolvedModel) -> int:
        source, recipe = self._source(uid)
        root = choose_column(solved, source.uid, recipe.product or None)
        flow, product = solved.columns[root].flow, solved.columns[root].product
        self._check_product(uid, flow, is_treatment=product.is_treatment)
        return root

    def _chain(self, uid: str) -> RolledUpChain:
        if uid not in self._chains:
            process, (source, recipe) = self.derived[uid], self._source(uid)
            with self._making(uid):
                assembly = self.assembly()
                choices = _allocating(recipe.allocation).then(recipe.choices)
                assembly.put_under(choices, self._directory(process.database), process)
                system = source if source.type is ProcessType.COMPOSITE else None
                solved = self.solve(assembly, system, source.uid)
            root, record = self._root(uid, solved), self._library.record(source.uid)
            builder = RollUpBuilder(solved, source.uid, record, recipe, lenient=True)
            inside = {solved.model.matrices.index[c.key] for c in builder.summed.inside}
            self._reached[uid] = {
                (change.kind, change.index)
                for change, columns in solved.model.changes
                if not change.system and inside.intersection(columns)
            }
            is_circular = not {uid, *self._within}.isdisjoint(builder.members.values())
            self._chains[uid] = RolledUpChain(assembly, solved, root, builder, is_circular)
        return self._chains[uid]

    def solve(
        self, assembly: Assembly, system: SubgraphProcess | None, source: str = ""
    ) -> SolvedModel:
        """Plans and solves. With a `source`, only what lies upstream of that is followed."""
        plans, faults = assembly.overlay.plans, dict[str, str]()
        assembly.plan(system, skipping=self.derived.keys())
        members = [plan for plan in plans if plan.process.stored_uid in self.derived]
        plans[:] = [plan for plan in plans if plan.process.stored_uid not in self.derived]
        for plan in members:
            plans += self._planned(assembly, plan, faults)
        waiting = set(self.derived) - set(self._within)
        while uids := self._needed(assembly, waiting, source):
            waiting -= uids
            for uid in sorted(uids):
                plans += self._plans(assembly, self.derived[uid], faults)
        if not source:
            assembly.check_placed()
        return self._solved(assembly, faults)

    def _needed(self, assembly: Assembly, waiting: set[str], source: str) -> set[str]:
        if not (source and waiting):
            return set(waiting)
        matrices = assembly.model().matrices
        roots = [k for k, column in enumerate(matrices.columns) if column.process.uid == source]
        upstream = (k for root in roots for k in upstream_of(matrices.technosphere, root).tolist())
        return waiting & {matrices.columns[k].process.uid for k in upstream}

    def _plans(
        self, assembly: Assembly, process: SubgraphProcess, faults: dict[str, str]
    ) -> list[Plan]:
        uid, is_pinned = process.uid, any(k.rule is LinkRule.PINNED for k in process.links)
        needs_sum = is_pinned or assembly.names(uid) or uid in self.out_of_reach
        with suppress(CradlegraphError):  # `_planned` meets it again.
            if process.calculation_inputs.roll_up and not needs_sum:
                source, recipe = self._source(uid)
                is_system = source.type is ProcessType.COMPOSITE
                if not (is_system or recipe.choices or _allocating(recipe.allocation)):
                    root = self.base.columns[self._root(uid, self.base)]
                    return [buying(process, root, assembly.overlay.flows)]
                if plans := self._opened(assembly, process, {}):
                    return plans
        return self._planned(assembly, assembly.revise(self.processes([uid])[0]), faults)

    def _planned(self, assembly: Assembly, plan: Plan, faults: dict[str, str]) -> list[Plan]:
        """Takes the plan of a present sum. A roll-up buys from its chain instead, if it can."""
        uid = plan.process.stored_uid
        try:
            restated = self.restated(uid)
        except CradlegraphError as error:
            faults[uid] = str(error)
            return [plan]
        if not restated:
            plan.note(CaveatKind.STALE, _OUT_OF_REACH)
            return [plan]
        redirects = redirects_of(plan, restated) if uid in self._chains else None
        if redirects is not None and (plans := self._opened(assembly, plan.process, redirects)):
            return plans
        assembly.scenario.extend(self._reached[uid], plan.process.uid)
        return [plan]

    def _opened(
        self, assembly: Assembly, roll_up: SubgraphProcess, redirects: Redirects
    ) -> list[Plan] | None:
        chain = self._chain(roll_up.stored_uid)
        assembly.overlay.functions |= chain.assembly.overlay.functions
        assembly.scenario.extend(self._reached[roll_up.stored_uid], roll_up.uid)
        return chain.plans(roll_up, redirects)

    def _solved(self, assembly: Assembly, faults: dict[str, str]) -> SolvedModel:
        """Solves, and leaves out those that cannot be made, or whose chain has no result."""
        stated: dict[str, StatedByPosition] = {
            uid: stated_in(self._restated[uid].record) if uid in self._restated else {}
            for uid in self.derived.keys() - self.out_of_reach
        }
        model = replace(assembly.model(), restated=stated, alternatives=self._alternatives)
        columns, sources = model.matrices.columns, sources_in(model)
        lost = {
            k: faults[uid] for k, c in enumerate(columns) if (uid := c.process.stored_uid) in faults
        }
        while True:
            reasons = {k: _cannot_follow(why) for k, why in lost.items()}
            solved = assembly.solve(model.leaving_out(reasons))
            left_out = solved.left_out
            more = {
                k: left_out[at].message
                for k, at in sources.items()
                if at in left_out and k not in left_out
            }
            if not more:
                return solved
            lost |= more


def _cannot_follow(why: str) -> str:
    return (
        f"has no result, since it cannot be made from its members as they are now. {why} "
        "Restore or mend the member, or make it again without"
    )


def _allocating(method: AllocationMethod) -> Choices:
    if method is AllocationMethod.DEFAULT:
        return NO_CHOICES
    return Choices(allocations=(AllocationChoice(method),))


def _member(record: Process, stored: Column, plan: Plan) -> Member:
    for column in columns_for(plan.process, plan.products, plan.flows):
        if column.key == stored.key:
            return Member(record, column, plan)
    raise UnsolvableError(f"{stored.label} no longer has an amount of its product.")
