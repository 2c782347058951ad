"""Writes the nodes that processes share: flows, sources, actors, places and the like."""

from collections.abc import Iterable
from dataclasses import dataclass

from graph_model.records.flow import Flow
from graph_model.records.impact import ImpactMethod
from graph_model.records.master_data import MasterData
from graph_model.records.parameter import Parameter
from graph_model.records.places import Location
from graph_model.records.provenance import Actor, Source
from graph_model.records.quality import QualitySystem
from graph_model.records.sectors import Sector
from graph_model.records.technology import Technology
from graph_model.store.properties import from_properties, new_uid, to_properties
from graph_model.store.revision import Revision, batches
from graph_model.store.view import scoped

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


class SharedWriter:
    """A published node keeps its identity, since processes that do not change point to it."""

    def __init__(self, revision: Revision) -> None:
        self._revision = revision
        self._nodes: dict[type[SharedRecord], dict[str, _Node]] = {}
        view = revision.view()
        for kind in SHARED_TYPES:
            query = f"{scoped('n', kind.__name__)} RETURN properties(n), elementId(n)"
            self._nodes[kind] = {
                node["key"]: _Node(from_properties(kind, node), node["uid"], at, node["since"])
                for node, at in view.read(query, revision.database)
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
            self._nest(kind, [r for r in by_key.values() if isinstance(r, Location | Sector)])

    def put(self, records: list[SharedRecord]) -> None:
        """Makes the nodes say what the records say."""
        self.add_missing(records)
        staged: list[dict[str, object]] = []
        published: list[dict[str, object]] = []
        for record in records:
            node = self._nodes[type(record)][record.key]
            if node.record != record:
                node.record = record
                row = self._properties(record, node.uid, node.since)
                (staged if node.since == self._revision.number else published).append(row)
        query = "UNWIND $rows AS row MATCH (n:Cradlegraph {uid: row.uid}) SET n = row"
        for batch in batches(staged, 5000):
            self._revision.write(query, rows=batch)
        if published:
            self._revision.on_publishing(query, rows=published)

    def retire(self, kind: type[SharedRecord], keys: Iterable[str]) -> None:
        nodes = self._nodes[kind]
        self._revision.retire([nodes[key].uid for key in keys if key in nodes])

    def retire_others(self, kinds: Iterable[type[SharedRecord]], kept: list[SharedRecord]) -> None:
        keys = {(type(record), record.key) for record in kept}
        for kind in kinds:
            self.retire(kind, [key for key in self._nodes[kind] if (kind, key) not in keys])

    def _properties(self, record: SharedRecord, uid: str, since: int) -> dict[str, object]:
        scope = {"uid": uid, "database": self._revision.database, "since": since}
        return to_properties(record) | scope | {"key": record.key}

    def _create(self, kind: type[SharedRecord], records: list[SharedRecord]) -> None:
        since = self._revision.number
        uids = {record.key: new_uid() for record in records}
        created = self._revision.write(
            f"""UNWIND $rows AS row CREATE (n:Cradlegraph:{kind.__name__}) SET n = row
            RETURN row.key, elementId(n)""",
            rows=[self._properties(record, uids[record.key], since) for record in records],
        )
        at = {row[0]: row[1] for row in created}
        for record in records:
            self._nodes[kind][record.key] = _Node(record, uids[record.key], at[record.key], since)

    def _nest(self, kind: type[SharedRecord], records: list[Location | Sector]) -> None:
        nodes = self._nodes[kind]
        if pairs := [[nodes[r.key].uid, nodes[r.parent].uid] for r in records if r.parent]:
            self._revision.write(
                """UNWIND $pairs AS pair
                MATCH (part:Cradlegraph {uid: pair[0]}), (whole:Cradlegraph {uid: pair[1]})
                CREATE (part)-[:WITHIN]->(whole)""",
                pairs=pairs,
            )
