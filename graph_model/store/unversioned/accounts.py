"""Accounts, their sessions and tokens, and who belongs to each database.

Times are ISO 8601 text in UTC, which sorts.
"""

from collections.abc import Callable, Sequence

import neo4j

from cradlegraph.graph_model import clock
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.nodes import unversioned as nodes
from cradlegraph.graph_model.nodes.base import Cradlegraph
from cradlegraph.graph_model.records.access import Account, AccountRole, Token, Viewer, Visibility
from ..graph import Graph
from ..migrations import THE_FORMAT
from ..revisions.revision import THE_DATABASE
from .node_sets import Nodes, Run, node_of, record_of, save

_ACCOUNTS = "MATCH (a:Cradlegraph) WHERE a.uid STARTS WITH 'account/'"
_THE_ACCOUNT = "MATCH (a:Cradlegraph {uid: $account})"
_LEAVE_DATABASES = """MATCH (d:Cradlegraph:Database) WHERE a.name IN d.members
    SET d.members = [name IN d.members WHERE name <> a.name]"""


def _uid(name: str) -> str:
    return f"account/{name.casefold()}"


def _runner(tx: neo4j.ManagedTransaction) -> Run:
    return lambda query, **parameters: list(tx.run(query, parameters))


def any_account(graph: Graph) -> bool:
    return bool(graph.read(f"RETURN EXISTS {{ {_ACCOUNTS} }}")[0][0])


def viewer(graph: Graph, credential: str, now: str) -> tuple[Viewer | None, bool]:
    """Returns whom a session or token stands for, and whether there is any account at all."""
    # Every request asks this, so it is one statement and builds no node objects.
    [(name, role, has_accounts)] = graph.read(
        f"""OPTIONAL MATCH (c:Cradlegraph {{uid: $uid}})-[:OPENS]->(account)
        WHERE c.expires_at IS NULL OR c.expires_at > $now
        RETURN account.name, account.role, EXISTS {{ {_ACCOUNTS} }}""",
        uid=credential,
        now=now,
    )
    return (Viewer(name, AccountRole(role), credential) if name else None), has_accounts


def accounts(graph: Graph) -> list[Account]:
    return [record_of(Account, node) for node in Nodes(graph.read, nodes.Account).all()]


def account(graph: Graph, name: str) -> tuple[Account, str] | None:
    """Returns the account of that name, and the hash of its password."""
    node = Nodes(graph.read, nodes.Account, uid=_uid(name)).first()
    return (record_of(Account, node), node.password_hash) if node else None


def _change_accounts(
    graph: Graph, change: Callable[[Run], object], *, may_empty: bool = False
) -> bool:
    """Makes a change unless it leaves no administrator. Returns whether it changed anything."""

    def work(tx: neo4j.ManagedTransaction) -> bool:
        # Changes take turns, so that two cannot each remove the other administrator.
        tx.run(f"{THE_FORMAT} SET f.version = f.version").consume()
        has_changed = bool(change(_runner(tx)))
        roles = tx.run(f"{_ACCOUNTS} RETURN DISTINCT a.role").value()
        if has_changed and AccountRole.ADMINISTRATOR not in roles and (roles or not may_empty):
            raise ConflictError(
                "There must be an administrator among the accounts. Make one first."
            )
        return has_changed

    return graph.transact(work)


def add_account(graph: Graph, new: Account, password_hash: str) -> bool:
    """Creates the account. Returns False if the name is taken."""
    node = node_of(nodes.Account, new, uid=_uid(new.name), password_hash=password_hash)

    def add(run: Run) -> bool:
        if Nodes(run, nodes.Account, uid=node.uid).first():
            return False
        save(run, nodes.Account, [node])
        # An import that outlasted its deleted account has left that name as a member.
        run(f"{_THE_ACCOUNT} {_LEAVE_DATABASES}", account=node.uid)
        return True

    return _change_accounts(graph, add)


def set_role(graph: Graph, name: str, role: AccountRole) -> None:
    _change_accounts(graph, lambda run: Nodes(run, nodes.Account, uid=_uid(name)).update(role=role))


def set_password(graph: Graph, name: str, password_hash: str, current_session: str) -> None:
    """Changes the password, and ends all the account's other sessions."""

    def work(tx: neo4j.ManagedTransaction) -> None:
        run = _runner(tx)
        Nodes(run, nodes.Account, uid=_uid(name)).update(password_hash=password_hash)
        Nodes(run, nodes.Session, account__uid=_uid(name), uid__ne=current_session).delete()

    graph.transact(work)


def delete_account(graph: Graph, name: str, *, may_empty: bool) -> None:
    """Deletes the account with its sessions, tokens and memberships, in one statement."""
    query = f"""{_THE_ACCOUNT}
        CALL (a) {{ MATCH (a)<-[:OPENS]-(c) DETACH DELETE c }}
        CALL (a) {{ {_LEAVE_DATABASES} }} DELETE a RETURN true"""
    _change_accounts(graph, lambda run: run(query, account=_uid(name)), may_empty=may_empty)


def _delete_expired(graph: Graph, node_class: type[Cradlegraph]) -> None:
    Nodes(graph.write, node_class, expires_at__lte=clock.now()).delete()


def add_session(graph: Graph, name: str, password_hash: str, uid: str, expires_at: str) -> bool:
    """Creates a session. Returns False if the password is no longer the one that was checked."""
    _delete_expired(graph, nodes.Session)
    node = nodes.Session(uid=uid, expires_at=expires_at).to_stored()
    # One statement locks the account and checks it, so that no new password comes in between.
    query = f"""{_THE_ACCOUNT} SET a.name = a.name WITH a WHERE a.password_hash = $password_hash
        CREATE (s:Cradlegraph:Session)-[:OPENS]->(a) SET s = $node RETURN true"""
    return bool(graph.write(query, account=_uid(name), password_hash=password_hash, node=node))


def delete_session(graph: Graph, uid: str) -> None:
    Nodes(graph.write, nodes.Session, uid=uid).delete()


def add_token(graph: Graph, token: Token, uid: str) -> None:
    # One statement, so that a deleted account gets no token.
    query = f"{_THE_ACCOUNT} CREATE (t:Cradlegraph:Token)-[:OPENS]->(a) SET t = $node"
    node = node_of(nodes.Token, token, uid=uid).to_stored()
    graph.write(query, account=_uid(token.account), node=node)


def tokens(graph: Graph, name: str | None) -> list[Token]:
    """Returns one account's tokens, or without a name everyone's."""
    # Joined in Cypher, since following each token's `account` would take a query for each.
    rows = graph.read(
        f"""{_THE_ACCOUNT if name else _ACCOUNTS} MATCH (a)<-[:OPENS]-(t:Token)
        RETURN t, a.name ORDER BY a.uid, t.created_at, t.id""",
        account=_uid(name or ""),
    )
    return [
        record_of(Token, nodes.Token.inflate(node), account=owner, expires_at=node["expires_at"])
        for node, owner in rows
    ]


def delete_token(graph: Graph, token: Token) -> None:
    Nodes(graph.write, nodes.Token, account__uid=_uid(token.account), id_=token.id).delete()


def count_attempt(graph: Graph, keys: Sequence[str], minutes: int) -> list[int]:
    """Counts an attempt to sign in. Returns how many each key has had lately, with this one."""
    _delete_expired(graph, nodes.Throttle)
    # Neo4j does the adding, so that attempts at the same moment all count.
    rows = graph.write(
        """UNWIND $keys AS key MERGE (t:Cradlegraph {uid: 'throttle/' + key})
        ON CREATE SET t:Throttle, t.attempts = 0, t.expires_at = $expires_at
        SET t.attempts = t.attempts + 1 RETURN t.attempts""",
        keys=keys,
        expires_at=clock.now(minutes / (24 * 60)),
    )
    return [row[0] for row in rows]


def forgive_attempts(graph: Graph, keys: Sequence[str], *, every: bool = False) -> None:
    """Takes back the last attempt of each key, or `every` one."""
    query = """UNWIND $keys AS key MATCH (t:Cradlegraph {uid: 'throttle/' + key})
        SET t.attempts = CASE WHEN $every THEN 0 ELSE t.attempts - 1 END"""
    graph.write(query, keys=keys, every=every)


def set_access(
    graph: Graph, database: str, visibility: Visibility | None, add: list[str], remove: list[str]
) -> None:
    """Changes a database's visibility and members, locking it before it reads them."""
    graph.write(
        f"""{THE_DATABASE} WHERE d.revision > 0 SET d.name = d.name
        SET d.visibility = coalesce($visibility, d.visibility),
            d.members = [n IN coalesce(d.members, []) WHERE NOT n IN $add + $remove] + $add""",
        database=database,
        visibility=visibility and str(visibility),
        add=add,
        remove=remove,
    )
