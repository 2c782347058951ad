"""The members of a product system and of those nested in it, and who supplies them there."""

from collections import defaultdict
from dataclasses import dataclass

from api.services.demands import StoredLibrary
from compute.columns import Directory
from compute.modelling.product_systems import contents_of, members_of
from graph_model.records.contents import ProcessContents
from graph_model.records.nomenclatures import ProcessType
from graph_model.records.process import Process
from graph_model.records.subgraph import SubgraphProcess


@dataclass(frozen=True)
class ChosenLink:
    """A link of a system that is not the database's own."""

    system: str
    consumer: SubgraphProcess
    flow: str  # its key
    provider: SubgraphProcess
    usual: SubgraphProcess | None


class Membership:
    """Processes go by the uids under which they are stored."""

    def __init__(
        self, system: SubgraphProcess, directory: Directory, library: StoredLibrary
    ) -> None:
        self._directory, self._library = directory, library
        self.members: dict[str, SubgraphProcess] = {}
        self.systems: dict[str, Process] = {}
        self.contained: dict[str, list[str]] = {}
        self.chosen: list[ChosenLink] = []
        # By consumer and position. Nested systems may differ, and None stands for a cut-off.
        self.providers: dict[tuple[str, int], dict[str | None, None]] = defaultdict(dict)
        self._add(system)

    def _add(self, system: SubgraphProcess) -> None:
        record = self.systems[system.uid] = self._library.record(system.uid)
        contents = contents_of(record)
        outlines = members_of(system, contents, self._directory)
        whole = self._library.processes([member.uid for member in outlines.values()])
        self.contained[system.uid] = [member.uid for member in whole]
        self._link(system.name, contents, {member.key: member for member in whole})
        for member in whole:
            self.members[member.uid] = member
            if member.type is ProcessType.COMPOSITE and member.uid not in self.systems:
                self._add(member)

    def _link(
        self, system: str, contents: ProcessContents, members: dict[str, SubgraphProcess]
    ) -> None:
        stored = {(m.uid, own.exchange): own.provider for m in members.values() for own in m.links}
        used: dict[tuple[str, int], str | None] = {
            at: provider if contents.uses_background else None for at, provider in stored.items()
        }
        for flow in contents.flows:
            consumer, provider = members[flow.destination_process], members[flow.source_process]
            fitting = [e for e in consumer.entries if flow.destination_flow in ("", e.flow)]
            # An exchange that has moved is found by its flow.
            entry = min(fitting, key=lambda e: e.position != flow.destination_exchange)
            at = (consumer.uid, entry.position)
            used[at] = provider.uid
            if stored.get(at) != provider.uid:
                usual = self._directory.processes.get(stored.get(at, ""))
                self.chosen.append(ChosenLink(system, consumer, entry.flow, provider, usual))
        for at, uid in used.items():
            self.providers[at][uid] = None
