"""Reads of whole records for those who change them."""

from collections.abc import Collection

import msgspec

from cradlegraph.graph_model.records.curation import RECORD_TYPES, Curated, Policy, RecordKind
from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.store.properties import from_properties
from cradlegraph.graph_model.store.revision import THE_DATABASE, Revision
from cradlegraph.graph_model.store.view import View, scoped
from cradlegraph.graph_model.store.whole_records import whole_processes


def published(
    view: View, database: str, kind: RecordKind, keys: Collection[str]
) -> dict[str, tuple[str, Curated]]:
    """The uid and the whole record for each of the keys that the database has."""
    if not keys:
        return {}
    record_type = RECORD_TYPES[kind]
    query = f"{scoped('n', record_type.__name__)} AND n.key IN $keys RETURN n.uid"
    if record_type is Process:
        uids = [row[0] for row in view.read(query, database, keys=[*keys])]
        return {own.key: (uid, own) for uid, own in whole_processes(view, database, uids)}
    rows = view.read(f"{query}, properties(n)", database, keys=[*keys])
    return {node["key"]: (uid, from_properties(record_type, node)) for uid, node in rows}


def flows_called(
    view: View, database: str, ids: Collection[str], names: Collection[str]
) -> list[Flow]:
    """In it and then in its backgrounds. The names are in lower case."""
    query = f"""{scoped("f", "Flow")} AND (f.id IN $ids OR toLower(f.name) IN $names)
        RETURN properties(f) ORDER BY f.key"""
    return [
        from_properties(Flow, row[0])
        for name in view.reach(database)
        for row in view.read(query, name, ids=[*ids], names=[*names])
    ]


def set_policy(revision: Revision, policy: Policy) -> None:
    text = msgspec.json.encode(policy).decode()
    revision.restamp((f"{THE_DATABASE} SET d.policy = $text", {"text": text}))
