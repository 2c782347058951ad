"""The members of product systems, roll-ups and averages."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence

import msgspec

from cradlegraph.graph_model.records.documentation import ProcessDescription
from cradlegraph.graph_model.records.nomenclatures import Stage
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.study.average import Average
from cradlegraph.graph_model.records.study.contents import ProcessContents, RollUp
from cradlegraph.graph_model.store.properties import from_json
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.revisions.revision import Revision, batches
from cradlegraph.graph_model.store.revisions.view import View, live, scoped

_WITH_CONTENTS = f"{scoped('p', 'Process')} AND p.member_count > 0"
_MEMBERS = f"[(p)-[l:CONTAINS]->(m) WHERE {live('l', 'p')} | m.uid]"
_BY_KEY = f"""UNWIND $keys AS key MATCH (m:Cradlegraph:Process {{database: $database, key: key}})
    WHERE {live("m")}"""
# What a fingerprint covers besides the members: the global parameters, and every plain process.
WITH_PARAMETERS, WITH_ALL = "p", "a"


def _contents(description: str) -> ProcessContents:
    return from_json(ProcessDescription, description).technology.contents or ProcessContents()


def members(view: View, database: str) -> dict[str, list[str]]:
    """The uids of each product system's members."""
    query = f"{_WITH_CONTENTS} AND p.type = 'composite' RETURN p.uid, {_MEMBERS}"
    return {
        row[0]: row[1] for name in view.with_backgrounds(database) for row in view.read(query, name)
    }


def with_contents(view: View, database: str) -> list[str]:
    return list(view.read_documentation(f"{_WITH_CONTENTS} RETURN collect(p.uid)", database)[0][0])


def derived_processes(view: View, database: str) -> list[str]:
    """The uids of the systems, roll-ups and averages that no file brought."""
    query = f"{_WITH_CONTENTS} AND p.format = 'native' RETURN collect(p.uid)"
    return list(view.read(query, database)[0][0])


def all_contents(view: View, database: str) -> list[tuple[str, str, ProcessContents]]:
    """With the key and the name of the process that has them."""
    rows = view.read(f"{_WITH_CONTENTS} RETURN p.key, p.name, p.description", database)
    return [(key, name, _contents(description)) for key, name, description in rows]


def documented_stages(
    view: View, database: str, uids: Sequence[str]
) -> dict[str, tuple[Stage, ...]]:
    """Returns the life cycle stages of those processes whose description states any."""
    query = """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
        RETURN collect([uid, p.description])"""
    return {
        uid: stages
        for batch in batches(uids, 2000)
        for uid, description in view.read(query, database, uids=batch)[0][0]
        if (stages := from_json(ProcessDescription, description).stages)
    }


def replaced(view: View, revision: Revision) -> list[tuple[str, str, list[str]]]:
    """The uids of each process that it ends and of its successor, and what the first is called."""
    query = """MATCH (old:Cradlegraph:Process {database: $database}) WHERE old.until = $number
        MATCH (new:Cradlegraph:Process {database: $database, key: old.key})
        WHERE new.since = $number RETURN old.uid, new.uid, [old.key, old.id, old.name]"""
    rows = view.read(query, revision.database, number=revision.number)
    return [(old, new, texts) for old, new, texts in rows]


def write_contents(revision: Revision, view: View) -> None:
    """Points each process that has contents at the current nodes of its members."""
    query = f"{_WITH_CONTENTS} RETURN p.uid, p.description, {_MEMBERS}"
    for uid, description, contained in view.read(query, revision.database):
        keys, uid_by_key = _contents(description).members, dict[str, str]()
        for name in reversed(view.with_backgrounds(revision.database)):
            uid_by_key |= view.read(f"{_BY_KEY} RETURN collect([key, m.uid])", name, keys=keys)[0][
                0
            ]
        current = set(uid_by_key.values())
        if removed := list(set(contained) - current):
            revision.unlinked.add(uid)
            revision.write(
                """MATCH (:Cradlegraph {uid: $uid})-[l:CONTAINS]->(m) WHERE m.uid IN $removed
                SET l.until = $revision""",
                uid=uid,
                removed=removed,
            )
        for batch in batches(list(current - set(contained)), 10_000):
            revision.write(
                """MATCH (p:Cradlegraph {uid: $uid})
                UNWIND $new AS member MATCH (m:Cradlegraph {uid: member})
                CREATE (p)-[:CONTAINS {since: $revision}]->(m)""",
                uid=uid,
                new=batch,
            )


def fingerprint(view: View, database: str, keys: Sequence[str], covers: str) -> str:
    """Changes with any of these processes, or the provider of any of their exchanges."""
    plain = f"{scoped('m', 'Process')} AND (m.member_count IS NULL OR m.key IN $keys)"
    query = f"""{plain if WITH_ALL in covers else _BY_KEY}
        RETURN m.key, m.digest, [(m)-[l:SUPPLIED_BY]->(q) WHERE {live("l", "m")}
            | toString(l.exchange) + ' ' + toString(l.sign) + ' ' + q.key + ' ' + l.product]"""
    rows = sorted(
        (key, digest, sorted(links))
        for name in view.with_backgrounds(database)
        for key, digest, links in view.read(query, name, keys=keys)
    )
    by_database = (
        extraction.parameters(view, database).values() if WITH_PARAMETERS in covers else ()
    )
    values = sorted(
        (p.key, p.formula or repr(p.value)) for parameters in by_database for p in parameters
    )
    digest = hashlib.blake2b(msgspec.json.encode([rows, values]), digest_size=16).hexdigest()
    return f"{covers}:{digest}"


def _covers(stored: RollUp | Average) -> str:
    return stored.fingerprint.partition(":")[0]


def depending_on_everything(view: View, database: str) -> list[str]:
    """The uids of the roll-ups within reach that a change of any process makes stale."""
    query = f"{_WITH_CONTENTS} AND p.type <> 'composite' RETURN p.uid, p.description"
    return [
        uid
        for name in view.with_backgrounds(database)
        for uid, description in view.read(query, name)
        if (stored := _contents(description).derived) and WITH_ALL in _covers(stored)
    ]


def stale_among(view: View, processes: Iterable[SubgraphProcess]) -> dict[str, str]:
    derived = {
        p.uid: (p.database, stored) for p in processes if (stored := p.calculation_inputs.derived)
    }
    return stale_derived(view, derived)


def stale_derived(
    view: View, derived: Mapping[str, tuple[str, RollUp | Average]]
) -> dict[str, str]:
    """Of the uids, each with its database, those that no longer stand for their chains, and why."""
    known: dict[str, str] = {}

    def why(uid: str, database: str, stored: RollUp | Average) -> str:
        if uid not in known:
            known[uid] = ""
            [(description, inner)] = view.read(
                f"""MATCH (p:Cradlegraph {{uid: $uid}}) RETURN p.description,
                [(p)-[l:CONTAINS]->(m) WHERE {live("l", "p")} AND m.member_count > 0
                    | [m.uid, m.database, m.description]]""",
                database,
                uid=uid,
            )
            now = fingerprint(view, database, _contents(description).members, _covers(stored))
            nested = [(at, name, _contents(text).derived) for at, name, text in inner]
            is_average = isinstance(stored, Average)
            if not stored.fingerprint:
                against = "members" if is_average else "chain"
                known[uid] = f"it was imported, and has not been checked against its {against} here"
            elif now != stored.fingerprint and is_average:
                known[uid] = "a member has changed or gone, or has another provider"
            elif now != stored.fingerprint:
                known[uid] = "a process or a link that it rests on has changed"
            elif any(own and why(at, name, own) for at, name, own in nested):
                what = "a member" if is_average else "a roll-up in its chain"
                known[uid] = f"{what} is stale"
        return known[uid]

    return {uid: cause for uid, own in derived.items() if (cause := why(uid, *own))}


def users(view: View, database: str, uid: str) -> list[str]:
    """The names of the processes that it supplies, and of the product systems that contain it."""
    query = f"""MATCH (:Cradlegraph {{uid: $uid}})<-[l:SUPPLIED_BY|CONTAINS]-(p)
        WHERE {live("l", "p")} AND {live("p")} AND (l:SUPPLIED_BY OR p.type = 'composite')
        RETURN DISTINCT p.name ORDER BY p.name"""
    return [row[0] for row in view.read(query, database, uid=uid)]


def systems_with(view: View, database: str, uid: str) -> list[str]:
    """The names of the product systems that contain it."""
    query = f"""MATCH (:Cradlegraph {{uid: $uid}})<-[l:CONTAINS]-(p {{type: 'composite'}})
        WHERE {live("l", "p")} AND {live("p")} RETURN DISTINCT p.name ORDER BY p.name"""
    return [row[0] for row in view.read(query, database, uid=uid)]
