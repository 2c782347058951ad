"""Removes whatever is no part of the published revision: too old, or never published."""

from cradlegraph.graph_model.store.revisions.revision import THE_DATABASE, Revision, batches

# Small enough for a batch of aggregated processes, with thousands of exchanges each.
_BATCH = 200
_OUTSIDE = "({0}.since > $published OR {0}.until <= $published)"


def collect_garbage(revision: Revision) -> None:
    # Asked afresh: a commit may have gone through although its answer was lost.
    [(published,)] = revision.commit((f"{THE_DATABASE} RETURN d.revision", {}))

    def change_matching(find: str, change: str, size: int = _BATCH) -> None:
        query = f"{find} RETURN collect(DISTINCT n.uid)"
        [(uids,)] = revision.commit((query, {"published": published}))
        change_in_batches(uids, change, size)

    def change_in_batches(all_uids: list[str], change: str, size: int) -> None:
        for uids in batches(all_uids, size):
            query = f"UNWIND $uids AS uid MATCH (n:Cradlegraph {{uid: uid}}) {change}"
            revision.commit((query, {"uids": uids, "published": published}))

    nodes = "MATCH (n:Cradlegraph {database: $database})"
    links = "MATCH (n)-[l:SUPPLIED_BY|CONTAINS]->()"
    calculations = "MATCH (c:Cradlegraph:Calculation {database: $database})"
    withdrawn = "WHERE NOT c.is_published OR $published = 0"
    change_matching(f"{calculations}<-[:PART_OF]-(n) {withdrawn}", "DETACH DELETE n", 2000)
    change_matching(f"{calculations} {withdrawn} WITH c AS n", "DETACH DELETE n")
    if not published:
        change_matching(f"{nodes} WHERE n:Scenario OR n:Draft OR n:Feed", "DELETE n")
    change_matching(
        f"{nodes} WHERE n:Process AND {_OUTSIDE.format('n')}",
        "CALL (n) { MATCH (n)-[:HAS_RESULT]->(r) DETACH DELETE r } DETACH DELETE n",
    )
    change_matching(f"{nodes} WHERE {_OUTSIDE.format('n')}", "DETACH DELETE n", 2000)
    change_matching(f"{nodes} WHERE n.until > $published", "REMOVE n.until", 10_000)
    settle = f"""CALL (n) {{ {links} WHERE {_OUTSIDE.format("l")} DELETE l }}
        {links} WHERE l.until IS NOT NULL REMOVE l.until"""
    if revision.found_leftovers or revision.changed:
        unsettled = "l.since > $published OR l.until IS NOT NULL"
        change_matching(f"{nodes} WHERE n:Process {links} WHERE {unsettled}", settle, 1000)
    else:  # All that was written is published, so there is no need to look at every link.
        change_in_batches(list(revision.unlinked), settle, 1000)


def release(revision: Revision) -> None:
    """Marks the database as clean, or removes it if it holds nothing."""
    revision.commit(
        (f"{THE_DATABASE} REMOVE d.writer", {}),
        (f"{THE_DATABASE} WHERE d.revision = 0 DELETE d", {}),
    )
