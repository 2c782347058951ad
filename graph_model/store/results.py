"""Cumulative results, written beside their processes and read back."""

from collections.abc import Iterable, Sequence
from itertools import islice

from ..records.nomenclatures import AllocationMethod
from ..records.study.calculation import Calculation, StoredResult
from .properties import from_properties, new_uid, to_properties
from .revisions.revision import Revision, send_overlapping
from .revisions.view import View

_PUBLISHED = """MATCH (c:Cradlegraph:Calculation {database: $database, allocation: $allocation})
    WHERE c.is_published"""


def write_results(
    revision: Revision, calculation: Calculation, results: Iterable[tuple[str, StoredResult]]
) -> None:
    """Replaces the results of the same allocation, all at once. Each comes with its process uid."""
    uid, allocation = new_uid(), str(calculation.allocation)
    stamp = {
        "database": revision.database,
        "revision": calculation.revision,
        "allocation": allocation,
    }
    node = to_properties(calculation) | stamp | {"uid": uid, "is_published": False}
    revision.commit(("CREATE (c:Cradlegraph:Calculation) SET c = $node", {"node": node}))
    create = """MATCH (c:Cradlegraph {uid: $uid})
        UNWIND $rows AS row MATCH (p:Cradlegraph {uid: row[0]})
        CREATE (p)-[:HAS_RESULT]->(r:Cradlegraph:Result)-[:PART_OF]->(c) SET r = row[1]"""
    rows = ([process, to_properties(r) | stamp | {"uid": new_uid()}] for process, r in results)
    figures = len(calculation.flows) + 6 * len(calculation.indicators) + 1
    size = max(10, min(5000, 2_000_000 // figures))
    send_overlapping(
        iter(lambda: list(islice(rows, size)), []),
        lambda batch: revision.commit((create, {"uid": uid, "rows": batch})),
    )
    revision.restamp(
        (f"{_PUBLISHED} SET c.is_published = false", {"allocation": allocation}),
        ("MATCH (c:Cradlegraph {uid: $uid}) SET c.is_published = true", {"uid": uid}),
    )


def calculation(view: View, database: str, allocation: AllocationMethod) -> Calculation | None:
    rows = view.read(f"{_PUBLISHED} RETURN properties(c)", database, allocation=str(allocation))
    stored = from_properties(Calculation, rows[0][0]) if rows else None
    # Results outlast a change of background, and still tell of the old one.
    return stored if stored and view.may_see(stored.basis) else None


def results_of(
    view: View, database: str, uids: Sequence[str], allocation: AllocationMethod
) -> dict[str, list[StoredResult]]:
    rows = view.read(
        """UNWIND $uids AS uid
        MATCH (:Cradlegraph {uid: uid})-[:HAS_RESULT]->(r {allocation: $allocation})-[:PART_OF]->(c)
        WHERE c.is_published
        WITH uid, r ORDER BY r.product RETURN uid, collect(properties(r))""",
        database,
        uids=uids,
        allocation=str(allocation),
    )
    return {uid: [from_properties(StoredResult, node) for node in nodes] for uid, nodes in rows}
