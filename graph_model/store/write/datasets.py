"""Writes processes and impact categories. A changed one gets a new node; an equal one stays."""

from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Self

from cradlegraph.graph_model.records.curation.history import RecordChange
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.records.reference.places import Location, locate
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.sectors import Sector, sectors
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from ..history.versions import backgrounds_basis, end_categories, end_processes
from ..properties import (
    Columns,
    Properties,
    calculation_inputs_property,
    digest_without_flows,
    new_uid,
    to_properties,
)
from ..read.search_entries import search_properties
from ..revisions.revision import Revision, batches
from ..revisions.view import scoped
from .shared_records import SharedRecord, SharedWriter

Dataset = Process | ImpactCategory
_EXCHANGES_A_BATCH = 10_000

_EXCHANGE = Columns(Exchange, without="flow")

_CREATE_PROCESSES = f"""
UNWIND $rows AS row
CREATE (p:Cradlegraph:Process) SET p = row.process
WITH p, row UNWIND row.exchanges AS e
MATCH (f) WHERE elementId(f) = e[0]
CREATE (p)-[:EXCHANGE {{position: e[1], {_EXCHANGE.cypher("e", 2)}}}]->(f)"""

_TARGETS: dict[str, type[SharedRecord]] = {
    "USES": Technology,
    "CITES": Source,
    "CREDITS": Actor,
    "LOCATED_IN": Location,
    "CLASSIFIED_AS": Sector,
    "PART_OF": ImpactMethod,
}


class DatasetWriter:
    """Writes datasets in batches from another thread, so Neo4j works while the caller parses."""

    def __init__(self, revision: Revision, shared: SharedWriter, *, by_hand: bool = False) -> None:
        self._by_hand = by_hand
        self._revision = revision
        self._shared = shared
        self._sender = ThreadPoolExecutor(1)
        self._sending: Future[object] | None = None
        self._waiting: list[tuple[Properties, Process]] = []
        self._waiting_exchanges = 0
        self._ended: dict[type[Dataset], list[str]] = {Process: [], ImpactCategory: []}
        self._successors: dict[str, tuple[str, str]] = {}
        self._references: dict[str, set[tuple[str, str, str | None]]] = {t: set() for t in _TARGETS}
        view = revision.view()
        self._basis = backgrounds_basis(view, revision.database)
        self._unseen: dict[type[Dataset], dict[str, tuple[str, str]]] = {}
        for kind in (Process, ImpactCategory):
            query = f"{scoped('n', kind.__name__)} RETURN n.key, n.uid, n.digest"
            self._unseen[kind] = {r[0]: (r[1], r[2]) for r in view.read(query, revision.database)}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._sender.shutdown()

    def put(self, record: Dataset, digest: str) -> str:
        """Writes a dataset if it differs. Returns "added", "changed" or "unchanged"."""
        old_uid, old_digest = self._unseen[type(record)].pop(record.key, ("", ""))
        if digest == old_digest:
            return "unchanged"
        node: Properties = to_properties(record, without="exchanges") | {
            "uid": new_uid(),
            "database": self._revision.database,
            "since": self._revision.number,
            "key": record.key,
            "digest": digest,
        }
        if old_uid:
            self._ended[type(record)].append(old_uid)
            content = digest_without_flows(record) if isinstance(record, Process) else digest
            self._successors[old_uid] = (node["uid"], content)
        else:
            self._revision.tally[RecordChange.ADDED] += 1
        if isinstance(record, Process):
            node["particulars"] = calculation_inputs_property(record)
            if contents := record.description.technology.contents:
                node |= {"member_count": len(contents.members), "basis": self._basis}
            if self._by_hand:  # As after an amount is changed in place.
                node["changed_in"] = self._revision.number
            self._put_process(node | search_properties(record), record)
        else:
            node["factor_count"] = len(record.factors)
            self._revision.write("CREATE (c:Cradlegraph:ImpactCategory) SET c = $node", node=node)
            self._references["PART_OF"].add((node["uid"], record.method, None))
        return "changed" if old_uid else "added"

    def unseen(self, kind: type[Dataset]) -> dict[str, str]:
        """Returns the uids, by key, of the stored datasets that have not come again."""
        return {key: uid for key, (uid, _) in self._unseen[kind].items()}

    def keep(self, process: Process) -> None:
        """Saves a stored process from being replaced."""
        self._unseen[Process].pop(process.key, None)

    def remove(self, record: Dataset) -> None:
        self._ended[type(record)].append(self._unseen[type(record)].pop(record.key)[0])

    def flush(self) -> None:
        self._send()
        self._wait()

    def finish(self, replaced: list[type[Dataset]]) -> int:
        """Ends old datasets, and links new ones to the shared nodes, which must exist by now.

        Returns how many datasets of the `replaced` types were removed for not having come again.
        """
        for dataset_type in replaced:
            self._ended[dataset_type] += [uid for uid, _ in self._unseen[dataset_type].values()]
        if self._ended[Process]:
            end_processes(self._revision, self._ended[Process], self._successors)
        end_categories(self._revision, self._ended[ImpactCategory], self._successors)
        for name, references in self._references.items():
            kind = _TARGETS[name]
            rows = [
                [uid, self._shared.element_id(kind, key), role] for uid, key, role in references
            ]
            for batch in batches(rows, 20_000):
                self._revision.write(
                    f"""UNWIND $rows AS row MATCH (n:Cradlegraph {{uid: row[0]}})
                    MATCH (target) WHERE elementId(target) = row[1]
                    CREATE (n)-[:{name} {{role: row[2]}}]->(target)""",
                    rows=batch,
                )
        return sum(len(self._unseen[dataset_type]) for dataset_type in replaced)

    def _put_process(self, node: Properties, process: Process) -> None:
        def refer(name: str, key: str, role: str | None = None) -> None:
            self._references[name].add((node["uid"], key, role))

        for name in process.technology_names:
            refer("USES", technology_key(name))
        for source in process.cited_sources():
            refer("CITES", source)
        for role, actor in process.credited_actors():
            refer("CREDITS", actor, role)
        if process.location:
            refer("LOCATED_IN", locate(process.location).key)
        for classified in process.description.classifications:
            for sector in sectors(classified)[:1]:
                refer("CLASSIFIED_AS", sector.key)
        self._waiting.append((node, process))
        self._waiting_exchanges += len(process.exchanges) + 10
        if self._waiting_exchanges >= _EXCHANGES_A_BATCH:
            self._send()

    def _send(self) -> None:
        waiting, self._waiting, self._waiting_exchanges = self._waiting, [], 0
        if not waiting:
            return
        exchanges = [exchange for _, process in waiting for exchange in process.exchanges]
        flows = {id(exchange.flow): exchange.flow for exchange in exchanges}
        self._shared.add_missing(flows.values())
        nodes = {
            identity: self._shared.element_id(Flow, flow.key) for identity, flow in flows.items()
        }
        table = zip(
            [nodes[id(exchange.flow)] for exchange in exchanges],
            [position for _, process in waiting for position in range(len(process.exchanges))],
            *_EXCHANGE.of(exchanges),
            strict=True,
        )
        rows = [
            {"process": node, "exchanges": list(islice(table, len(process.exchanges)))}
            for node, process in waiting
        ]
        self._wait()
        self._sending = self._sender.submit(self._revision.write, _CREATE_PROCESSES, rows=rows)

    def _wait(self) -> None:
        if self._sending:
            self._sending.result()
