"""Accounts, their sessions and tokens, and who belongs to each database.

Times are ISO 8601 text in UTC, which sorts.
"""

from collections.abc import Sequence
from typing import Any

import neo4j

from cradlegraph.graph_model import clock
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.records.access import Account, AccountRole, Token, Viewer, Visibility
from cradlegraph.graph_model.store.graph import Graph
from cradlegraph.graph_model.store.revisions.revision import THE_DATABASE

_ACCOUNTS = "MATCH (a:Cradlegraph) WHERE a.uid STARTS WITH 'account/'"
_THE_ACCOUNT = "MATCH (a:Cradlegraph {uid: $account})"
# Changes of accounts take turns, so that two cannot each remove the other administrator.
_LOCK = "MATCH (f:Cradlegraph {uid: 'format'}) SET f.version = f.version"
_LEAVE_ALL = """CALL (a) {
    MATCH (d:Cradlegraph:Database) WHERE a.name IN d.members
    SET d.members = [name IN d.members WHERE name <> a.name]
}"""


def _uid(name: str) -> str:
    return f"account/{name.casefold()}"


def any_account(graph: Graph) -> bool:
    return bool(graph.read(f"RETURN EXISTS {{ {_ACCOUNTS} }}")[0][0])


def accounts(graph: Graph) -> list[Account]:
    rows = graph.read(f"{_ACCOUNTS} RETURN a.name, a.role, a.created_at ORDER BY a.uid")
    return [Account(name, AccountRole(role), created_at) for name, role, created_at in rows]


def account(graph: Graph, name: str) -> tuple[Account, str] | None:
    """With its password's hash."""
    query = f"{_THE_ACCOUNT} RETURN a.name, a.role, a.created_at, a.password_hash"
    rows = graph.read(query, account=_uid(name))
    return next(((Account(r[0], AccountRole(r[1]), r[2]), r[3]) for r in rows), None)


def _change(graph: Graph, query: str, *, may_empty: bool = False, **parameters: Any) -> bool:
    def work(tx: neo4j.ManagedTransaction) -> bool:
        tx.run(_LOCK).consume()
        is_done = bool(tx.run(query, parameters).value())
        roles = tx.run(f"{_ACCOUNTS} RETURN DISTINCT a.role").value()
        if is_done and AccountRole.ADMINISTRATOR not in roles and (roles or not may_empty):
            raise ConflictError(
                "There must be an administrator among the accounts. Make one first."
            )
        return is_done

    return graph.transact(work)


def add_account(graph: Graph, new: Account, password_hash: str) -> bool:
    """False if the name is taken."""
    node = {
        "name": new.name,
        "role": str(new.role),
        "created_at": new.created_at,
        "password_hash": password_hash,
    }
    # An import that outlasted its deleted account has left that name as a member.
    query = f"""OPTIONAL MATCH (old:Cradlegraph {{uid: $account}}) WITH old WHERE old IS NULL
        CREATE (a:Cradlegraph:Account {{uid: $account}}) SET a += $node
        WITH a {_LEAVE_ALL} RETURN a.uid"""
    return _change(graph, query, account=_uid(new.name), node=node)


def set_role(graph: Graph, name: str, role: AccountRole) -> None:
    query = f"{_THE_ACCOUNT} SET a.role = $role RETURN a.uid"
    _change(graph, query, account=_uid(name), role=str(role))


def set_password(graph: Graph, name: str, password_hash: str, keeping: str) -> None:
    """Ends all its sessions but one."""
    graph.write(
        f"""{_THE_ACCOUNT} SET a.password_hash = $password_hash WITH a
        MATCH (a)<-[:OPENS]-(s:Session) WHERE s.uid <> $keeping DETACH DELETE s""",
        account=_uid(name),
        password_hash=password_hash,
        keeping=keeping,
    )


def delete_account(graph: Graph, name: str, *, may_empty: bool) -> None:
    query = f"""{_THE_ACCOUNT}
        CALL (a) {{ MATCH (a)<-[:OPENS]-(c) DETACH DELETE c }}
        {_LEAVE_ALL} DELETE a RETURN true"""
    _change(graph, query, may_empty=may_empty, account=_uid(name))


def viewer(graph: Graph, credential: str, now: str) -> tuple[Viewer | None, bool]:
    """Whom that session or token stands for, and whether there is any account at all."""
    [(name, role, is_guarded)] = graph.read(
        f"""OPTIONAL MATCH (c:Cradlegraph {{uid: $uid}})-[:OPENS]->(own)
        WHERE c.expires_at IS NULL OR c.expires_at > $now
        RETURN own.name, own.role, EXISTS {{ {_ACCOUNTS} }}""",
        uid=credential,
        now=now,
    )
    return (Viewer(name, AccountRole(role), credential) if name else None), is_guarded


def _delete_expired(graph: Graph, prefix: str) -> None:
    graph.write(
        """MATCH (n:Cradlegraph) WHERE n.uid STARTS WITH $prefix AND n.expires_at <= $now
        DETACH DELETE n""",
        prefix=prefix,
        now=clock.now(),
    )


def add_session(graph: Graph, name: str, password_hash: str, uid: str, expires_at: str) -> bool:
    """False if the password is no longer the one that was checked."""
    _delete_expired(graph, "session/")
    query = f"""{_THE_ACCOUNT} SET a.name = a.name WITH a WHERE a.password_hash = $password_hash
        CREATE (:Cradlegraph:Session {{uid: $uid, expires_at: $expires_at}})-[:OPENS]->(a)
        RETURN true"""
    return bool(
        graph.write(
            query, account=_uid(name), password_hash=password_hash, uid=uid, expires_at=expires_at
        )
    )


def delete_session(graph: Graph, uid: str) -> None:
    graph.write("MATCH (s:Cradlegraph:Session {uid: $uid}) DETACH DELETE s", uid=uid)


def add_token(graph: Graph, token: Token, uid: str) -> None:
    node = {
        "id": token.id,
        "label": token.label,
        "created_at": token.created_at,
        "expires_at": token.expires_at,
    }
    query = (
        f"{_THE_ACCOUNT} CREATE (t:Cradlegraph:Token {{uid: $uid}})-[:OPENS]->(a) SET t += $node"
    )
    graph.write(query, account=_uid(token.account), uid=uid, node=node)


def tokens(graph: Graph, name: str | None) -> list[Token]:
    """One account's, or all."""
    rows = graph.read(
        f"""{_THE_ACCOUNT if name else _ACCOUNTS} MATCH (a)<-[:OPENS]-(t:Token)
        RETURN t.id, a.name, t.label, t.created_at, t.expires_at
        ORDER BY a.uid, t.created_at, t.id""",
        account=_uid(name or ""),
    )
    return [Token(*row) for row in rows]


def delete_token(graph: Graph, token: Token) -> None:
    query = f"{_THE_ACCOUNT}<-[:OPENS]-(t:Token {{id: $id}}) DETACH DELETE t"
    graph.write(query, account=_uid(token.account), id=token.id)


def count_attempt(graph: Graph, keys: Sequence[str], minutes: int) -> list[int]:
    """How many attempts each key has had lately, with this one."""
    _delete_expired(graph, "throttle/")
    rows = graph.write(
        """UNWIND $keys AS key MERGE (t:Cradlegraph {uid: 'throttle/' + key})
        ON CREATE SET t:Throttle, t.attempts = 0, t.expires_at = $expires_at
        SET t.attempts = t.attempts + 1 RETURN t.attempts""",
        keys=keys,
        expires_at=clock.now(minutes / (24 * 60)),
    )
    return [row[0] for row in rows]


def forgive_attempts(graph: Graph, keys: Sequence[str], *, every: bool = False) -> None:
    query = """UNWIND $keys AS key MATCH (t:Cradlegraph {uid: 'throttle/' + key})
        SET t.attempts = CASE WHEN $every THEN 0 ELSE t.attempts - 1 END"""
    graph.write(query, keys=keys, every=every)


def set_access(
    graph: Graph, database: str, visibility: Visibility | None, add: list[str], remove: list[str]
) -> None:
    graph.write(
        f"""{THE_DATABASE} WHERE d.revision > 0 SET d.name = d.name
        SET d.visibility = coalesce($visibility, d.visibility),
            d.members = [n IN coalesce(d.members, []) WHERE NOT n IN $add + $remove] + $add""",
        database=database,
        visibility=visibility and str(visibility),
        add=add,
        remove=remove,
    )
