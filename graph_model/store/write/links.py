"""Writes the links that changed, and only those."""

from collections.abc import Iterable

from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.records.projections.subgraph import Link, SubgraphProcess
from ..properties import Columns
from ..revisions.revision import Revision, batches

_BATCH = 10_000
_LINK = Columns(Link, without="provider")

_CREATE_LINKS = f"""
UNWIND $rows AS row
MATCH (p) WHERE elementId(p) = row[0]
MATCH (provider) WHERE elementId(provider) = row[1]
CREATE (p)-[:SUPPLIED_BY {{since: $revision, {_LINK.cypher("row", 2)}}}]->(provider)"""


def write_links(
    revision: Revision,
    linked: Iterable[tuple[SubgraphProcess, list[Link]]],
    progress: Progress = SILENT,
) -> None:
    ended: list[tuple[str, int]] = []
    begun: list[tuple[str, Link]] = []
    for process, links in linked:
        old, new = set(process.links), set(links)
        ended += [(process.uid, link.exchange) for link in old - new]
        begun += [(process.uid, link) for link in links if link not in old]
    revision.unlinked.update(uid for uid, _ in ended)
    for batch in batches(ended, _BATCH):
        revision.write(
            """UNWIND $rows AS row
            MATCH (:Cradlegraph {uid: row[0]})-[l:SUPPLIED_BY {exchange: row[1]}]->()
            SET l.until = $revision""",
            rows=batch,
        )
    with progress.stage("Linking", len(begun)) as advance:
        nodes = _element_ids(revision, {end for uid, link in begun for end in (uid, link.provider)})
        for new_links in batches(begun, _BATCH):
            rows = zip(
                [nodes[uid] for uid, _ in new_links],
                [nodes[link.provider] for _, link in new_links],
                *_LINK.of([link for _, link in new_links]),
                strict=True,
            )
            revision.write(_CREATE_LINKS, rows=list(rows))
            advance(len(new_links))


def _element_ids(revision: Revision, uids: set[str]) -> dict[str, str]:
    """Returns ids that last the whole write, since deleting one of these nodes needs our lock."""
    query = """UNWIND $uids AS uid MATCH (n:Cradlegraph {uid: uid})
        RETURN collect([uid, elementId(n)])"""
    element_ids: dict[str, str] = {}
    for batch in batches(list(uids), _BATCH):
        element_ids.update(revision.graph.read(query, uids=batch)[0][0])
    return element_ids
