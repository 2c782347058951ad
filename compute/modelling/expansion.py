"""Adds a product system to an overlay: copies of its members, and a process for itself."""

from collections.abc import Container
from dataclasses import dataclass, replace

from msgspec.structs import replace as changed

from cradlegraph.compute.matrices.build import Matrices, Notes
from cradlegraph.compute.modelling.layers import Layer
from cradlegraph.compute.modelling.member_links import MemberLinks
from cradlegraph.compute.modelling.overlay import Changed, Overlay, Parameters, is_user, uses_any
from cradlegraph.compute.modelling.product_systems import (
    Function,
    Wiring,
    contents_of,
    members_of,
    performance_scale,
    redefinitions,
)
from cradlegraph.compute.planning.formulas import Definitions, evaluated
from cradlegraph.compute.planning.plan import Plan, caveat
from cradlegraph.compute.results import CaveatKind, ChangeKind, RequiredProduct
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.formulas.dialects import OPENLCA
from cradlegraph.graph_model.formulas.parsing import names_in
from cradlegraph.graph_model.records.nomenclatures import Format, ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.projections.references import (
    ProcessReference,
    ProductReference,
)
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.study.choices import Choices
from cradlegraph.graph_model.records.study.contents import ProcessContents

_DEEPEST = 30


@dataclass(frozen=True)
class _Surroundings:
    """What the scenario and the enclosing systems mean for a product system."""

    keys: list[str]  # of those systems, from the outermost
    layers: list[Layer]
    definitions: Changed  # their own parameters, which an inner system's hide
    changes: Changed  # their choices' changes of parameters, which win
    members: dict[str, str]  # the uid of the nearest copy, by that of the stored process
    stage: str


class Expansion:
    def __init__(self, overlay: Overlay, system: SubgraphProcess, scenario: Layer) -> None:
        self._overlay = overlay
        self.stages: dict[str, str] = {}  # by the uids of the copies
        self._boundaries: list[tuple[Layer, list[Parameter], list[SubgraphProcess]]] = []
        self._expand(system, _Surroundings([], [scenario], [], scenario.parameters(""), {}, ""))

    def _expand(self, system: SubgraphProcess, around: _Surroundings) -> Function:
        if system.key in around.keys or len(around.keys) > _DEEPEST:
            raise UnsolvableError(
                f"{system.label} contains itself, or lies more than {_DEEPEST} systems deep. "
                "Take it out of one of them."
            )
        record, path = self._overlay.library.record(system.uid), [*around.keys, system.key]
        contents, scope = contents_of(record), "/".join(path)
        outlines = members_of(system, contents, self._overlay.directory)
        settings.MAX_MEMBERS.check(len(self._overlay.plans) + len(outlines), system.label)
        redefined, of_members, unplaced = redefinitions(record, outlines)
        own = self._overlay.layer(Choices(parameters=(*of_members,)).then(contents.choices), system)
        own.redefinitions = of_members
        layers, first = [own, *around.layers], len(self._overlay.plans)
        self._overlay.parameters |= {parameter.key: parameter.name for parameter in redefined}
        addressed = [pair for layer in layers for pair in layer.parameters(system.uid)]
        self._overlay.check_known([parameter for parameter, _ in addressed])
        defined = [*around.definitions, *((p, None) for p in redefined), *addressed]
        changes = [*own.parameters(""), *around.changes]
        parameters = Parameters(self._overlay.planner.parameters, [*defined, *changes, *addressed])
        values = parameters.now.scope(system.database, OPENLCA)
        for parameter in redefined:
            if parameter.formula and (
                fault := evaluated(values, parameter.name, is_name=True).fault
            ):
                raise UnsolvableError(f"{system.label} cannot be calculated: {fault}. Correct it.")
        copies = around.members | {m.uid: f"{scope}/{m.uid}" for m in outlines.values()}

        stages = {} if around.stage else {each.process: each.stage for each in contents.stages}
        within = _Surroundings(path, layers, defined, changes, copies, "")
        nested = {
            key: self._expand(member, replace(within, stage=around.stage or stages.get(key, "")))
            for key, member in outlines.items()
            if member.type is ProcessType.COMPOSITE
        }
        uids = [member.uid for key, member in outlines.items() if key not in nested]
        members = {process.key: process for process in self._overlay.library.processes(uids)}
        wiring = Wiring(system, record, members, nested, self._overlay.flows)
        links = MemberLinks(
            system, contents, members, self._overlay.flows, wiring.supplier, self._key_of
        )
        plans = [
            self._overlay.revise(
                changed(links.linked(member), uid=copies[member.uid]), layers, parameters
            )
            for member in members.values()
        ]
        function = wiring.function(values)
        if function.offer.flow.key not in self._overlay.flows:
            self._overlay.functions[function.offer.flow.key] = function.offer.flow
        uid = "/".join([*around.keys, system.uid])
        function = replace(function, process=changed(function.process, uid=uid))
        amounts = {at: x for layer in layers for at, x in layer.amounts(function.process)}
        itself = self._overlay.revise(function.sized_for(amounts), layers, parameters)
        itself.stages = {} if around.stage else function.stages
        for plan in (*plans, itself):
            for at, link in plan.links.items():
                if link.provider in copies:
                    plan.links[at] = changed(link, provider=copies[link.provider])
        self._overlay.plans += [*plans, itself]
        self.stages |= {
            copies[outlines[k].uid]: name for k, name in stages.items() if k in outlines
        }

        used = _with_formulas(itself, contents, parameters, amounts)
        for parameter in redefined:
            users = (plan.process for plan in self._overlay.plans[first:])
            if parameter.key not in used and not any(
                is_user(p, parameters.now, parameter) for p in users
            ):
                unplaced.append(f'has the parameter "{parameter.name}", which no formula reaches')
        for what in unplaced:
            itself.note(CaveatKind.FORMULA, what)
        self._boundaries.append((own, redefined, [members[k.consumer] for k in contents.links]))
        return function

    def _key_of(self, uid: str) -> str:
        return self._overlay.directory.processes[uid].key

    def with_boundaries(self, matrices: Matrices) -> Matrices:
        """A stored process that a system's choices would have changed says so, if it is reached."""
        notes = dict(matrices.notes)
        for layer, redefined, relinked in self._boundaries:
            assert layer.owner
            uids = {uid.rpartition("/")[2] for own in layer.effects.values() for uid in own.uids}
            uids |= {process.uid for process in relinked}
            if changes := [*redefined, *(parameter for parameter, _ in layer.parameters(""))]:
                shared = self._overlay.planner.parameters
                uids |= {
                    p.uid for p in self._overlay.formula_users() if uses_any(p, shared, changes)
                }
            if layer.naming(ChangeKind.ALLOCATION, ""):
                uids |= self._overlay.shared()
            columns = [k for uid in uids for k in self._overlay.base.columns_of.get(uid, ())]
            columns += [matrices.index[own.key] for swap in layer.swaps for own in swap.replaced]
            what = (
                f'is reached beyond the members of "{layer.owner.name}", where its links and '
                "choices do not hold. Add more members, or use a scenario"
            )
            for k in dict.fromkeys(columns):
                old, gap = (
                    notes.get(k, Notes()),
                    caveat(CaveatKind.BOUNDARY, matrices.columns[k].process, what),
                )
                notes[k] = replace(old, gaps=[*old.gaps, gap])
        return replace(matrices, notes=notes)

    def required(self) -> tuple[RequiredProduct, ...]:
        plan = self._overlay.plans[-1]
        made = abs(plan.products[0].net_output)
        return tuple(
            RequiredProduct(
                ProcessReference.to(provider),
                ProductReference(flow.id, flow.name, self._treats(link.provider, link.product)),
                (exchange.amount or 0) / made,
                exchange.unit,
                self.stages.get(link.provider) or plan.stages.get(exchange.position, ""),
            )
            for exchange in plan.burdens
            for link in [plan.links[exchange.position]]
            for flow in [self._overlay.flows[link.product]]
            for provider in [self._overlay.directory.processes[link.provider.rpartition("/")[2]]]
        )

    def _treats(self, uid: str, flow: str) -> bool:
        planned = (
            p for plan in self._overlay.plans if plan.process.uid == uid for p in plan.products
        )
        stored = (
            self._overlay.base.columns[k].product
            for k in self._overlay.base.columns_of.get(uid, ())
        )
        return any(p.flow == flow and p.is_treatment for p in (*planned, *stored))


def _with_formulas(
    itself: Plan, contents: ProcessContents, parameters: Parameters, replaced: Container[int]
) -> set[str]:
    """Gives a system's plan its formulas, and returns the parameters that reach them.

    Where a choice has `replaced` an amount, its formula is not sampled.
    """
    formulas = enumerate((flow.formula.strip() for flow in contents.reference_flows), 1)
    if not (calculated := tuple((at, text) for at, text in formulas if text)):
        return set()
    process, now, flows = itself.process, parameters.now, contents.reference_flows
    kept = tuple((at, text) for at, text in calculated if at not in replaced)
    scales = tuple(
        (at, performance_scale(flows[at - 1], contents.requirements, process.label))
        for at, _ in kept
    )
    itself.definitions = Definitions(now, process.database, Format.NATIVE, kept, scales=scales)
    named, used = {name for _, text in calculated for name in names_in(text, OPENLCA)}, set()
    for parameter, effect in parameters.changes:
        if named & now.reached_by([parameter], process.database, OPENLCA):
            used.add(parameter.key)
            if effect:
                effect.uids.add(process.uid)
    return used
