"""Saves a record's version when a revision ends it. One that is never changed costs nothing."""

import hashlib
import zlib
from collections.abc import Container, Mapping, Sequence

import msgspec

from cradlegraph.graph_model.records.curation.history import RecordChange, outline_flows
from cradlegraph.graph_model.records.curation.kinds import (
    CuratedRecord,
    RecordKind,
    kind_of,
    name_of,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from ..properties import Properties, digest_without_flows, from_properties
from ..read.records import whole_processes
from ..revisions.revision import Revision, batches
from ..revisions.view import View

# A node is changed in place where others must go on pointing to it.
BEGAN = "coalesce({0}.changed_in, {0}.since)"
_CREATE = "UNWIND $nodes AS node CREATE (v:Cradlegraph:Version) SET v = node"


def version_prefix(database_id: str) -> str:
    return f"version/{database_id}/"


def record_folder(kind: RecordKind, key: str) -> str:
    """Returns what follows the prefix in the uids of one record's versions."""
    return f"{kind}/{hashlib.blake2b(key.encode(), digest_size=12).hexdigest()}/"


def version_node(
    revision: Revision, record: CuratedRecord, *, is_retired: bool = False
) -> Properties:
    """Returns the node for a version that ends, and counts it. The caller adds when it `began`."""
    revision.tally[RecordChange.RETIRED if is_retired else RecordChange.CHANGED] += 1
    kind = kind_of(record)
    content = outline_flows(record) if isinstance(record, Process) else record
    folder = version_prefix(revision.database_id) + record_folder(kind, record.key)
    return {
        "uid": f"{folder}{revision.number}",
        "database": revision.database,
        "since": revision.number,
        "kind": str(kind),
        "key": record.key,
        "id": getattr(record, "id", None),
        "name": name_of(record),
        "is_retired": is_retired,
        "content": zlib.compress(msgspec.json.encode(content), 3),
    }


def write_versions(revision: Revision, nodes: Sequence[Properties]) -> None:
    for batch in batches(nodes, 5000):
        revision.write(_CREATE, nodes=batch)


def end_processes(
    revision: Revision, uids: Sequence[str], successors: Mapping[str, tuple[str, str]]
) -> None:
    """Ends processes and saves their versions. `successors` has each new uid and its digest."""
    view = revision.view()
    query = f"""UNWIND $uids AS uid MATCH (p:Cradlegraph {{uid: uid}})
        RETURN uid, {{began: {BEGAN.format("p")}, basis: p.basis}}"""
    for batch in batches(uids, 200):
        past = {row[0]: row[1] for row in view.read(query, revision.database, uids=batch)}
        ended, continued = [], []
        for uid, process in whole_processes(view, revision.database, batch):
            successor, content = successors.get(uid, ("", ""))
            if content and content == digest_without_flows(process):  # Only its flows have changed.
                continued.append(past[uid] | {"uid": successor})
            else:
                ended.append(version_node(revision, process, is_retired=not successor) | past[uid])
        write_versions(revision, ended)
        if continued:
            revision.write(
                """UNWIND $rows AS row MATCH (p:Cradlegraph {uid: row.uid})
                SET p.changed_in = row.began, p.basis = row.basis""",
                rows=continued,
            )
    revision.retire(uids)


def end_categories(revision: Revision, uids: Sequence[str], succeeded: Container[str]) -> None:
    """Ends impact categories and saves their versions. Those not `succeeded` are retired."""
    query = "MATCH (c:Cradlegraph {uid: $uid}) RETURN properties(c)"
    view = revision.view()
    for uid in uids:
        [(node,)] = view.read(query, revision.database, uid=uid)
        category = from_properties(ImpactCategory, node)
        version = version_node(revision, category, is_retired=uid not in succeeded)
        write_versions(revision, [version | {"began": node["since"]}])
    revision.retire(uids)


def backgrounds_basis(view: View, database: str) -> str | None:
    """Returns the ids of the backgrounds whose numbers a new roll-up or average may hold."""
    backgrounds = view.with_backgrounds(database)[1:]
    return " ".join(view.databases[name].database_id for name in backgrounds) or None
