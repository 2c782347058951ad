"""Applies a scenario's choices to a model, and adds a product system's columns."""

from dataclasses import replace

import numpy as np

from cradlegraph.graph_model.errors import InvalidRequestError, NotFoundError
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.study.choices import Choices
from ..arrays import columns_with
from ..matrices.model import Model
from ..matrices.patch import Moves
from ..matrices.solved import SolvedModel
from ..results import Change, ChangeKind
from .expansion import Expansion
from .library import Library
from .overlay import Overlay, Parameters


def assemble(
    base: SolvedModel, library: Library, choices: Choices, system: SubgraphProcess | None = None
) -> SolvedModel:
    """Returns `base` with the choices applied and the product system added.

    `base` must hold every process that they may name.
    """
    model = _Assembly(base, library, choices).model(system)
    built = SolvedModel(model, base.revision, base.stale, like=base)
    if not (lost := _copies_of_left_out(built)):
        return built
    matrices = replace(model.matrices, unusable={**model.matrices.unusable, **lost})
    return SolvedModel(replace(model, matrices=matrices), base.revision, base.stale, base)


def _copies_of_left_out(solved: SolvedModel) -> dict[int, str]:
    """Returns the copies that must be left out like their originals, each with the reason.

    A faulty loop that crosses a system's boundary runs through a copy once, and would pass.
    """
    lost = {}
    changed_columns = {k for _, columns in solved.model.changes for k in columns}
    for original, why in solved.left_out.items() if solved.model.required else ():
        flow, uid = solved.columns[original].flow, solved.columns[original].process.stored_uid
        for k in set(solved.columns_of[uid]) - solved.left_out.keys():
            if solved.columns[k].flow.key != flow.key or k in changed_columns:
                continue
            _, caveats = solved.gaps_in(solved.upstream(k).tolist())
            if any(caveat.message == why.message for caveat in caveats):
                lost[k] = f'is left out for "{flow.name}" in the system too. {why.message[:-1]}'
    return lost


class _Assembly:
    def __init__(self, base: SolvedModel, library: Library, choices: Choices) -> None:
        self._overlay = Overlay(base, library)
        self._scenario = self._overlay.layer(choices)

    def model(self, system: SubgraphProcess | None) -> Model:
        overlay, scenario = self._overlay, self._scenario
        parameters = Parameters(overlay.planner.parameters, scenario.parameters(""))
        for process in overlay.library.processes(sorted(self._touched())):
            overlay.plans.append(overlay.revise(process, [scenario], parameters))
        supplied = {(plan.process.uid, p.flow) for plan in overlay.plans for p in plan.products}
        gone = [
            k
            for plan in overlay.plans
            for k in overlay.base.columns_of.get(plan.process.uid, ())
            if overlay.base.columns[k].key not in supplied
        ]
        expansion = Expansion(overlay, system, scenario) if system else None
        self._check_placed()
        moves, exempt, movers = {}, {}, {}
        for k, swap in enumerate(scenario.swaps):
            for before, after in swap.moves().items():
                moves[before], movers[before] = after, k
                exempt[before] = overlay.base.columns_of[swap.provider.process.uid]
        model = overlay.model.with_changes(Moves(moves, exempt), overlay.plans, gone)
        index = model.matrices.index
        columns = {
            plan.process.uid: [index[plan.process.uid, p.flow] for p in plan.products]
            for plan in overlay.plans
        }
        if expansion:
            stages = {k: stage for uid, stage in expansion.stages.items() for k in columns[uid]}
            matrices, required = expansion.with_boundaries(model.matrices), expansion.required()
            model = replace(model, matrices=matrices, stages=stages, required=required)
        # A process that has lost a product has changed what its buyers get.
        for plan in overlay.plans:
            stored = overlay.base.columns_of.get(plan.process.stored_uid, [])
            if len(plan.products) < len(stored):
                lost = [len(model.matrices.columns) - 1] if plan.process.scope else stored
                columns[plan.process.uid] += lost
        return replace(model, changes=self._changes(columns, movers, exempt))

    def _touched(self) -> set[str]:
        scenario, processes = self._scenario, self._overlay.directory.processes
        uids = scenario.named_uids | {u for swap in scenario.swaps for u in swap.other_buyers()}
        uids |= self._overlay.affected_by(scenario)
        return {uid for uid in uids if processes[uid].type is not ProcessType.COMPOSITE}

    def _check_placed(self) -> None:
        for layer in self._overlay.layers:
            self._overlay.check_known([parameter for parameter, _ in layer.parameters("")])
            for (kind, k), effect in layer.effects.items():
                if effect.is_placed:
                    continue
                if layer.owner:
                    raise InvalidRequestError(
                        f"{layer.owner.label} has a choice that fits none of its members: "
                        f"{effect.description} Add the member, or remove the choice."
                    )
                consumer = layer.swaps[k].consumer if kind is ChangeKind.SWAP else None
                if consumer and consumer.type is not ProcessType.COMPOSITE:
                    raise NotFoundError(
                        f"{consumer.label} has no such input or waste to swap. Name the flow as "
                        "the process has it, or its present provider."
                    )

    def _changes(
        self, columns: dict[str, list[int]], movers: dict[int, int], exempt: dict[int, list[int]]
    ) -> tuple[tuple[Change, list[int]], ...]:
        technosphere = self._overlay.model.matrices.technosphere
        changes: dict[Change, list[int]] = {}
        for layer in self._overlay.layers:
            for (kind, k), effect in layer.effects.items():
                touched = [column for uid in effect.uids for column in columns[uid]]
                is_swap = layer is self._scenario and kind is ChangeKind.SWAP
                if rows := [row for row, mover in movers.items() if is_swap and mover == k]:
                    buyers = columns_with(technosphere, rows)
                    touched += np.setdiff1d(buyers, exempt[rows[0]]).tolist()
                owner = layer.owner.name if layer.owner else ""
                change = Change(kind, k, owner, effect.description, False, effect.recycling)
                # A system that is nested twice has its choices twice.
                changes.setdefault(change, []).extend(touched)
        return tuple(changes.items())
