"""Builds models in which each roll-up and average that is not frozen follows its members.

Nothing is written. A roll-up buys its product from its chain. Where a pin or a choice changes its
own exchanges, it is summed up again instead, and an average is always averaged again.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from cradlegraph.graph_model.errors import CradlegraphError, UnsolvableError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, Direction, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import LinkRule, SubgraphProcess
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
from .opening import buying, copied_chain
from .restating import Restated, check_same_product, restate

_OUT_OF_REACH = (
    "keeps the amounts that it was stored with, since its members are not all here. "
    "Import them, or make it again"
)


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


@dataclass(frozen=True)
class _Chain:
    """A roll-up's chain under its own choices and the scenario's."""

    assembly: Assembly
    solved: SolvedModel
    builder: RollUpBuilder
    is_circular: bool  # whether it holds the stored sum of one that was being made


class Follower(LibraryWrapper):
    """A library whose roll-ups and averages have their present amounts under a scenario."""

    def __init__(self, base: SolvedModel, library: Library, choices: Choices = NO_CHOICES) -> None:
        super().__init__(library)
        self.base, self._choices = base.base or base, choices
        self.derived, self.out_of_reach = self.base.memoize(Follower, self._find_derived)
        self._restated: dict[str, Restated] = {}
        self._chains: dict[str, _Chain] = {}
        self._reached: dict[str, set[EffectKey]] = {}  # the scenario's choices that act inside each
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
            process = self.derived[uid]
            if average := process.calculation_inputs.average:
                averaged, _ = self.average(average.recipe, process.database, uid)
                fresh, providers = averaged.process, averaged.providers
                reference = fresh.exchanges[0]
                is_treatment = reference.direction is Direction.INPUT
                unit = reference.flow.reference_unit
                check_same_product(self._column(uid), unit, is_treatment=is_treatment)
            else:
                builder = self._chain(uid).builder
                if self._chain(uid).is_circular:
                    raise UnsolvableError("It lies in its own chain, which cannot be summed up.")
                fresh = builder.build(process.key, process.name, None)
                providers = builder.summed.providers
            stored = self._library.whole([uid])[uid]
            self._restated[uid] = restate(stored, process, fresh, providers)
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
        return average_members(self.base, members, recipe), members

    @contextmanager
    def _making(self, uid: str) -> Iterator[None]:
        if uid in self._within:
            raise UnsolvableError(f"{self.derived[uid].label} is a member of itself.")
        self._within.append(uid)
        try:
            yield
        finally:
            self._within.pop()

    def _column(self, uid: str) -> Column:
        return self.base.columns[self.base.columns_of[uid][0]]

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
        check_same_product(
            self._column(uid), flow.reference_unit, is_treatment=product.is_treatment
        )
        return root

    def _chain(self, uid: str) -> _Chain:
        if uid not in self._chains:
            process, (source, recipe) = self.derived[uid], self._source(uid)
            with self._making(uid):
                assembly = self.assembly()
                choices = _allocating(recipe.allocation).then(recipe.choices)
                assembly.put_under(choices, self._directory(process.database), process)
                system = source if source.type is ProcessType.COMPOSITE else None
                solved = self.solve(assembly, system, source.uid)
            self._root(uid, solved)
            record = self._library.record(source.uid)
            builder = RollUpBuilder(solved, source.uid, record, recipe, lenient=True)
            inside = {solved.model.matrices.index[c.key] for c in builder.summed.inside}
            self._reached[uid] = {
                (change.kind, change.index)
                for change, columns in solved.model.changes
                if not change.system and inside.intersection(columns)
            }
            is_circular = not {uid, *self._within}.isdisjoint(builder.members.values())
            self._chains[uid] = _Chain(assembly, solved, builder, is_circular)
        return self._chains[uid]

    def solve(
        self, assembly: Assembly, system: SubgraphProcess | None, source: str = ""
    ) -> SolvedModel:
        """Plans and solves. With a `source`, only what lies upstream of that is followed."""
        plans, faults = assembly.overlay.plans, dict[str, str]()
        assembly.plan(system, skipping=self.derived.keys())
        for k, plan in enumerate(plans):
            if plan.process.stored_uid in self.derived:
                plans[k] = self._as_member(assembly, plan, faults)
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
        try:
            if opened := self._opened(assembly, process):
                return opened
            restated = self.restated(process.uid)
        except CradlegraphError as error:
            faults[process.uid] = str(error)
            return [assembly.revise(process)]
        return [self._noted(assembly, assembly.revise(restated.process if restated else process))]

    def _opened(self, assembly: Assembly, process: SubgraphProcess) -> list[Plan] | None:
        """Plans a roll-up as a buyer of its chain, unless it needs exchanges of its own."""
        uid, is_pinned = process.uid, any(k.rule is LinkRule.PINNED for k in process.links)
        is_changed = is_pinned or assembly.names(uid)
        if not process.calculation_inputs.roll_up or uid in self.out_of_reach or is_changed:
            return None
        source, recipe = self._source(uid)
        is_system = source.type is ProcessType.COMPOSITE
        if not (is_system or recipe.choices or _allocating(recipe.allocation)):
            root = self.base.columns[self._root(uid, self.base)]
            return [buying(process, root, assembly.overlay.flows)]
        chain = self._chain(uid)
        root_number, inside = self._root(uid, chain.solved), chain.builder.summed.inside
        plans = copied_chain(process, chain.assembly, chain.solved, root_number, inside)
        if plans is None:
            return None
        assembly.overlay.functions |= chain.assembly.overlay.functions
        _, caveats = chain.solved.gaps_in(chain.solved.upstream(root_number).tolist())
        plans[0].caveats += [caveat for caveat in caveats if caveat.kind is CaveatKind.BOUNDARY]
        assembly.scenario.extend(self._reached[uid], uid)
        return plans

    def _noted(self, assembly: Assembly, plan: Plan) -> Plan:
        """Notes how a plan with exchanges of its own has come by them."""
        if (uid := plan.process.stored_uid) in self.out_of_reach:
            plan.note(CaveatKind.STALE, _OUT_OF_REACH)
        else:
            assembly.scenario.extend(self._reached[uid], plan.process.uid)
        return plan

    def _as_member(self, assembly: Assembly, plan: Plan, faults: dict[str, str]) -> Plan:
        """Lets a system's copy of a roll-up buy from the original, unless the system changes it."""
        uid = plan.process.stored_uid
        try:
            restated = self.restated(uid)
        except CradlegraphError as error:
            faults[uid] = str(error)
            return plan
        if restated and plan.process.calculation_inputs.roll_up:
            alone = self.assembly().revise(restated.process)
            if all(getattr(plan, part) == getattr(alone, part) for part in _PARTS):
                return buying(plan.process, self._column(uid), assembly.overlay.flows)
        return self._noted(assembly, plan)

    def _solved(self, assembly: Assembly, faults: dict[str, str]) -> SolvedModel:
        """Solves, and leaves out those that cannot be made, or whose chain has no result."""
        stated: dict[str, StatedByPosition] = {
            uid: stated_in(self._restated[uid].record) if uid in self._restated else {}
            for uid in self.derived.keys() - self.out_of_reach
        }
        model = replace(assembly.model(), restated=stated)
        columns, index = model.matrices.columns, model.matrices.index
        sources = {
            index[plan.process.uid, plan.products[0].flow]: index[link.provider, link.product]
            for plan in model.plans
            if plan.process.calculation_inputs.roll_up and plan.process.type is ProcessType.UNIT
            for link in plan.links.values()
        }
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


_PARTS = ("products", "burdens", "links", "shares")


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
