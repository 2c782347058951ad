"""A model with a scenario's choices applied, and with a product system's columns added."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
from msgspec.structs import replace as changed

from compute.columns import Directory
from compute.model import Model
from compute.modelling.formulas import Definitions, Globals, formulas_of
from compute.modelling.layers import Layer
from compute.modelling.plan import Plan
from compute.modelling.planning import Planner
from compute.modelling.product_systems import (
    Function,
    Wiring,
    contents_of,
    members_of,
    redefinitions,
)
from compute.modelling.revising import Changed, Parameters, revise, uses_any
from compute.results import CaveatKind
from compute.splicing import with_providers
from compute.study_results import Change, ChangeKind, RequiredProduct
from compute.system import System
from compute.wording import listed
from graph_model import settings
from graph_model.errors import InvalidRequestError, NotFoundError, UnsolvableError
from graph_model.formulas.dialects import OPENLCA
from graph_model.formulas.parsing import names_in
from graph_model.records.choices import Choices
from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import Format, ProcessType
from graph_model.records.parameter import Parameter
from graph_model.records.process import Process
from graph_model.records.references import ProcessReference, ProductReference
from graph_model.records.subgraph import SubgraphProcess

_DEEPEST = 30


class Library(Protocol):
    """Reads what a model does not hold."""

    def processes(self, uids: Sequence[str]) -> list[SubgraphProcess]:
        """With their exchanges and links."""

    def record(self, uid: str) -> Process:
        """With its documentation."""


def directory_of(base: System) -> Directory:
    return base.remembered(Directory, base.model.directory)


def assembled(
    base: System, library: Library, choices: Choices, system: SubgraphProcess | None = None
) -> System:
    """`base` must hold every process that the choices or the product system may name."""
    model = _Assembly(base, library, choices).model(system)
    return System(model, base.basis, base.revision, base.stale, like=base)


class _Assembly:
    def __init__(self, base: System, library: Library, choices: Choices) -> None:
        self._base, self._library, self._directory = base, library, directory_of(base)
        self._functions: dict[str, Flow] = {}
        self._flows = ChainMap(self._functions, base.model.flows)  # type: ignore[arg-type]
        self._planner = Planner(self._flows, Globals(base.model.parameters), self._directory)
        self._model = replace(base.model, flows=self._flows)
        self._scenario = Layer(choices, self._model, self._directory)
        self._layers = [self._scenario]
        self._plans: list[Plan] = []
        self._stages: dict[str, str] = {}
        self._parameters = {p.key: p.name for own in base.model.parameters.values() for p in own}

    def model(self, system: SubgraphProcess | None) -> Model:
        old, scenario = self._model.matrices, self._scenario
        changes = scenario.parameters("")
        parameters = Parameters(self._planner.parameters, changes)
        for process in self._library.processes(sorted(self._touched())):
            self._plans.append(self._revise(process, [scenario], parameters))
        supplied = {(p.process.uid, own.flow) for p in self._plans for own in p.products}
        gone = [
            k
            for plan in self._plans
            for k in self._base.columns_of.get(plan.process.uid, ())
            if old.columns[k].key not in supplied
        ]
        if system:
            self._expand(system, [], [scenario], changes, "")
        self._check_placed()
        moves, exempt, movers = {}, {}, {}
        for k, swap in enumerate(scenario.swaps):
            for before, after in swap.moves().items():
                moves[before], movers[before] = after, k
                exempt[before] = self._base.columns_of[swap.provider.process.uid]
        model = replace(self._model, matrices=with_providers(old, moves, exempt))
        model = model.with_plans(self._plans, gone) if self._plans else model
        columns = {
            plan.process.uid: [
                model.matrices.index[plan.process.uid, p.flow] for p in plan.products
            ]
            for plan in self._plans
        }
        return replace(
            model,
            stages={k: stage for uid, stage in self._stages.items() for k in columns[uid]},
            changes=tuple(self._changes(columns, movers, exempt)),
            plans=self._plans,
            moves=moves,
            exempt=exempt,
            required=self._required(self._plans[-1]) if system else (),
        )

    def _touched(self) -> set[str]:
        scenario, processes = self._scenario, self._directory.processes
        uids = scenario.named_uids | {u for swap in scenario.swaps for u in swap.other_buyers()}
        if changes := [parameter for parameter, _ in scenario.parameters("")]:
            users = self._base.remembered(
                "formulas", lambda: [p for p in processes.values() if any(formulas_of(p))]
            )
            uids |= {p.uid for p in users if uses_any(p, self._planner.parameters, changes)}
        if scenario.naming(ChangeKind.ALLOCATION, ""):
            uids |= {
                uid
                for uid, own in self._base.columns_of.items()
                if len(own) > 1 or processes[uid].allocation.factors
            }
        return {uid for uid in uids if processes[uid].type is not ProcessType.COMPOSITE}

    def _revise(self, process: SubgraphProcess, layers: list[Layer], outer: Parameters) -> Plan:
        return revise(self._planner, process, layers, outer, self._model.allocation)

    def _expand(
        self,
        system: SubgraphProcess,
        above: list[str],
        outer: list[Layer],
        outer_changes: Changed,
        stage: str,
    ) -> Function:
        """`above` has the keys of the systems round this one, and `stage` is theirs for it."""
        if system.key in above or len(above) > _DEEPEST:
            raise UnsolvableError(
                f"{system.label} contains itself, or lies more than {_DEEPEST} systems deep. "
                "Take it out of one of them."
            )
        record, path = self._library.record(system.uid), [*above, system.key]
        contents, scope = contents_of(record), "/".join(path)
        outlines = members_of(system, contents, self._directory)
        settings.MAX_MEMBERS.check(len(self._plans) + len(outlines), f"{system.label}")
        redefined, own_choices, unplaced = redefinitions(record, outlines)
        own = Layer(own_choices.then(contents.choices), self._model, self._directory, system)
        layers = [own, *outer]
        self._layers.append(own)
        self._parameters |= {parameter.key: parameter.name for parameter in redefined}
        addressed = [pair for layer in layers for pair in layer.parameters(system.uid)]
        self._check_known([parameter for parameter, _ in addressed])
        changes = [*((p, None) for p in redefined), *own.parameters(""), *outer_changes, *addressed]

        stages = {} if stage else {member.process: member.stage for member in contents.stages}
        nested = {
            key: self._expand(member, path, layers, changes, stage or stages.get(key, ""))
            for key, member in outlines.items()
            if member.type is ProcessType.COMPOSITE
        }
        uids = [member.uid for key, member in outlines.items() if key not in nested]
        members = {process.key: process for process in self._library.processes(uids)}
        wiring = Wiring(system, record, members, nested, self._flows)
        parameters = Parameters(self._planner.parameters, changes)
        copies = (changed(wiring.linked(m), uid=f"{scope}/{m.uid}") for m in members.values())
        plans = [self._revise(copy, layers, parameters) for copy in copies]
        function = wiring.function(parameters.now.scope(system.database, OPENLCA))
        if function.offer.flow.key not in self._flows:
            self._functions[function.offer.flow.key] = function.offer.flow
        uid = "/".join([*above, system.uid])
        itself = self._revise(changed(function.process, uid=uid), layers, parameters)
        itself.stages = {} if stage else function.stages
        formulas = enumerate((flow.formula.strip() for flow in contents.reference_flows), 1)
        if calculated := tuple((at, text) for at, text in formulas if text):
            itself.definitions = Definitions(
                parameters.now, system.database, Format.NATIVE, calculated
            )
        for what in unplaced:
            itself.note(CaveatKind.FORMULA, what)
        used = {
            name for flow in contents.reference_flows for name in names_in(flow.formula, OPENLCA)
        }
        for parameter, effect in changes:
            if effect and used & parameters.now.reached_by([parameter], system.database, OPENLCA):
                effect.uids.add(uid)

        inside = {member.uid for member in outlines.values()}
        for plan in (*plans, itself):
            for at, link in plan.links.items():
                if link.provider in inside:
                    plan.links[at] = changed(link, provider=f"{scope}/{link.provider}")
        self._stages |= {
            f"{scope}/{outlines[key].uid}": name for key, name in stages.items() if key in outlines
        }
        self._plans += [*plans, itself]
        return function

    def _check_known(self, parameters: list[Parameter]) -> None:
        for parameter in parameters:
            if parameter.key not in self._parameters:
                known = listed([f'"{name}"' for name in self._parameters.values()], 10) or "none"
                raise NotFoundError(
                    f'There is no global parameter "{parameter.name}", but {known}. '
                    "For a process's own parameter, name the process too."
                )

    def _check_placed(self) -> None:
        for layer in self._layers:
            self._check_known([parameter for parameter, _ in layer.parameters("")])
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
    ) -> Iterator[tuple[Change, list[int]]]:
        needs = self._model.matrices.needs
        found: dict[Change, list[int]] = {}
        for layer in self._layers:
            for (kind, k), effect in layer.effects.items():
                touched = [column for uid in effect.uids for column in columns[uid]]
                is_swap = layer is self._scenario and kind is ChangeKind.SWAP
                if rows := [row for row, mover in movers.items() if is_swap and mover == k]:
                    at = np.flatnonzero(np.isin(needs.indices, rows))
                    buyers = np.searchsorted(needs.indptr, at, side="right") - 1
                    touched += np.setdiff1d(buyers, exempt[rows[0]]).tolist()
                owner = layer.owner.name if layer.owner else ""
                change = Change(kind, k, owner, effect.description, False, effect.recycling)
                # A system that is nested twice has its choices twice.
                found.setdefault(change, []).extend(touched)
        return iter(found.items())

    def _required(self, plan: Plan) -> tuple[RequiredProduct, ...]:
        made = abs(plan.products[0].net_output)
        return tuple(
            RequiredProduct(
                ProcessReference.to(provider),
                ProductReference(flow.id, flow.name, self._treats(link.provider, link.product)),
                (entry.amount or 0) / made,
                entry.unit,
                self._stages.get(link.provider) or plan.stages.get(entry.position, ""),
            )
            for entry in plan.burdens
            for link in [plan.links[entry.position]]
            for flow in [self._flows[link.product]]
            for provider in [self._directory.processes[link.provider.rpartition("/")[2]]]
        )

    def _treats(self, uid: str, flow: str) -> bool:
        planned = (p for plan in self._plans if plan.process.uid == uid for p in plan.products)
        stored = (self._base.columns[k].product for k in self._base.columns_of.get(uid, ()))
        return any(p.flow == flow and p.is_treatment for p in (*planned, *stored))
