"""Writes the nodes that processes share: flows, sources, actors, places and the like."""

from collections.abc import Iterable
from dataclasses import dataclass

from cradlegraph.graph_model.records.curation.history import RecordChange
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.places import Location
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.reference.sectors import Sector
from cradlegraph.graph_model.records.reference.technology import Technology
from ..history.versions import BEGAN, version_node, write_versions
from ..properties import Properties, from_properties, new_uid, to_properties
from ..revisions.revision import Revision, batches
from ..revisions.view import scoped

SharedRecord = (
    Flow
    | Source
    | Actor
    | Technology
    | Location
    | Sector
    | ImpactMethod
    | MasterData
    | Parameter
    | QualitySystem
)
SHARED_TYPES: tuple[type[SharedRecord], ...] = SharedRecord.__args__


@dataclass
class _Node:
    record: SharedRecord
    uid: str
    element_id: str
    since: int
    began: int  # the revision that last changed it


class SharedWriter:
    """Changes shared nodes in place, since processes that do not change point to them."""

    def __init__(self, revision: Revision) -> None:
        self._revision = revision
        self._nodes: dict[type[SharedRecord], dict[str, _Node]] = {}
        view = revision.view()
        for kind in SHARED_TYPES:
            query = f"""{scoped("n", kind.__name__)}
                RETURN properties(n), elementId(n), n.since, {BEGAN.format("n")}"""
            self._nodes[kind] = {
                node["key"]: _Node(from_properties(kind, node), node["uid"], id, since, began)
                for node, id, since, began in view.read(query, revision.database)
            }

    def stored(self) -> list[SharedRecord]:
        return [node.record for nodes in self._nodes.values() for node in nodes.values()]

    def element_id(self, kind: type[SharedRecord], key: str) -> str:
        return self._nodes[kind][key].element_id

    def add_missing(self, records: Iterable[SharedRecord]) -> None:
        missing: dict[type[SharedRecord], dict[str, SharedRecord]] = {}
        for record in records:
            if record.key not in self._nodes[type(record)]:
                missing.setdefault(type(record), {}).setdefault(record.key, record)
        for kind, by_key in missing.items():
            for batch in batches(list(by_key.values()), 5000):
                self._create(kind, list(batch))
            self._link_to_parents(
                kind, [r for r in by_key.values() if isinstance(r, Location | Sector)]
            )

    def put(self, records: list[SharedRecord]) -> None:
        """Makes the nodes say what the records say."""
        self.add_missing(records)
        staged: list[Properties] = []
        published: list[Properties] = []
        versions: list[Properties] = []
        for record in records:
            node = self._nodes[type(record)][record.key]
            if node.record != record:
                versions += self._ended_version(node)
                self._revision.redefined.append((node.record, record))
                node.record, node.began = record, self._revision.number
                row = self._properties(record, node.uid, node.since)
                row["changed_in"] = node.began if node.began > node.since else None
                (staged if node.since == self._revision.number else published).append(row)
        write_versions(self._revision, versions)
        query = "UNWIND $rows AS row MATCH (n:Cradlegraph {uid: row.uid}) SET n = row"
        for batch in batches(staged, 5000):
            self._revision.write(query, rows=batch)
        if published:
            self._revision.on_publishing(query, rows=published)

    def retire(self, kind: type[SharedRecord], keys: Iterable[str]) -> None:
        nodes = [node for key in keys if (node := self._nodes[kind].get(key))]
        versions = [
            version for node in nodes for version in self._ended_version(node, is_retired=True)
        ]
        write_versions(self._revision, versions)
        self._revision.retire([node.uid for node in nodes])

    def retire_others(
        self, kinds: Iterable[type[SharedRecord]], remaining: list[SharedRecord]
    ) -> None:
        keys = {(type(record), record.key) for record in remaining}
        for kind in kinds:
            self.retire(kind, [key for key in self._nodes[kind] if (kind, key) not in keys])

    def _ended_version(self, node: _Node, *, is_retired: bool = False) -> list[Properties]:
        """Returns the version that ends, unless it was never published or its kind keeps none."""
        if node.began == self._revision.number or not isinstance(node.record, CuratedRecord):
            return []
        version = version_node(self._revision, node.record, is_retired=is_retired)
        return [version | {"began": node.began}]

    def _properties(self, record: SharedRecord, uid: str, since: int) -> Properties:
        scope = {"uid": uid, "database": self._revision.database, "since": since}
        return to_properties(record) | scope | {"key": record.key}

    def _create(self, kind: type[SharedRecord], records: list[SharedRecord]) -> None:
        since = self._revision.number
        rows = [self._properties(record, new_uid(), since) for record in records]
        query = f"""UNWIND $rows AS row CREATE (n:Cradlegraph:{kind.__name__}) SET n = row
            RETURN row.key, row.uid, elementId(n)"""
        by_key = {record.key: record for record in records}
        for key, uid, element_id in self._revision.write(query, rows=rows):
            self._nodes[kind][key] = _Node(by_key[key], uid, element_id, since, since)
        curated = len(records) if issubclass(kind, CuratedRecord) else 0
        self._revision.tally[RecordChange.ADDED] += curated

    def _link_to_parents(self, kind: type[SharedRecord], records: list[Location | Sector]) -> None:
        nodes = self._nodes[kind]
        if pairs := [[nodes[r.key].uid, nodes[r.parent].uid] for r in records if r.parent]:
            self._revision.write(
                """UNWIND $pairs AS pair
                MATCH (part:Cradlegraph {uid: pair[0]}), (whole:Cradlegraph {uid: pair[1]})
                CREATE (part)-[:WITHIN]->(whole)""",
                pairs=pairs,
            )
