"""The members of a product system and its nested systems, their providers and their parameters."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from ..columns import Directory, is_member
from ..modelling.library import Library
from ..modelling.product_systems import contents_of, members_of
from ..planning.plan import Plan


@dataclass(frozen=True)
class ChosenLink:
    """A link of a system that is not the database's own."""

    system: str
    consumer: SubgraphProcess
    flow: str  # its key
    provider: SubgraphProcess
    usual: SubgraphProcess | None


class Membership:
    """The members of a system and who supplies them there, by their stored uids."""

    def __init__(
        self, system: SubgraphProcess, directory: Directory, library: Library, plans: Sequence[Plan]
    ) -> None:
        self._directory, self._library = directory, library
        self.members: dict[str, SubgraphProcess] = {}
        self.systems: dict[str, Process] = {}
        self.contained: dict[str, list[str]] = {}
        self.chosen: list[ChosenLink] = []
        # By consumer and position. Nested systems may differ, and None stands for a cut-off.
        self.providers: dict[tuple[str, int], dict[str | None, None]] = defaultdict(dict)
        self._names: dict[str, str] = {}
        self._add(system)
        for plan in plans:
            if is_member(plan.process):
                self._link(plan)

    def _add(self, system: SubgraphProcess) -> None:
        record = self.systems[system.uid] = self._library.record(system.uid)
        contents = contents_of(record)
        outlines = members_of(system, contents, self._directory)
        whole = self._library.processes([member.uid for member in outlines.values()])
        self.contained[system.uid] = [member.uid for member in whole]
        self._names[system.key] = system.name
        for member in whole:
            self.members[member.uid] = member
            if member.type is ProcessType.COMPOSITE and member.uid not in self.systems:
                self._add(member)

    def _link(self, plan: Plan) -> None:
        member = self.members.get(plan.process.stored_uid)
        if not member or member.type is ProcessType.COMPOSITE:
            return
        processes, scope = self._directory.processes, plan.process.scope
        stored = {link.exchange: link.provider for link in member.links}
        # Before any swap, which the changes list already.
        wired = {link.exchange: link.provider for link in plan.process.links}
        for at in sorted(stored.keys() | plan.links.keys() & range(len(member.exchanges))):
            link = plan.links.get(at)
            stored_uid = link and link.provider.rpartition("/")[2]
            self.providers[member.uid, at].setdefault(stored_uid or None)
            if (provider := wired.get(at)) and provider != stored.get(at):
                system = next(name for key, name in self._names.items() if scope.endswith(key))
                flow, usual = member.exchanges[at].flow, processes.get(stored.get(at, ""))
                self.chosen.append(ChosenLink(system, member, flow, processes[provider], usual))


def global_parameters_in(
    processes: Iterable[Process], stored: Mapping[str, Sequence[Parameter]]
) -> list[tuple[str, Parameter]]:
    """Returns those that the processes' formulas use, directly or not, each with its database."""
    words = {word for process in processes for word in _words(*_formulas(process))}
    every = [(database, p) for database, parameters in stored.items() for p in parameters]
    while more := _words(*(p.formula for _, p in every if p.key in words)) - words:
        words |= more
    return [(database, p) for database, p in every if p.key in words]


def _words(*formulas: str) -> set[str]:
    return set(re.findall(r"\w+", " ".join(formulas).casefold()))


def _formulas(process: Process) -> Iterator[str]:
    yield from (parameter.formula for parameter in process.parameters)
    yield from (factor.formula for factor in process.allocation.factors)
    for notes in (exchange.documentation for exchange in process.exchanges):
        yield from (notes.formula, notes.cost.formula if notes.cost else "")
    if contents := process.description.technology.contents:
        yield from (flow.formula for flow in contents.reference_flows)
