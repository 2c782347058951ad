"""Writes the links that changed, and only those."""

from collections.abc import Iterable

from graph_model.progress import SILENT, Progress
from graph_model.records.subgraph import Link, SubgraphProcess
from graph_model.store.properties import to_properties
from graph_model.store.revision import Revision, batches

_BATCH = 10_000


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
    for batch in batches(ended, _BATCH):
        revision.write(
            """UNWIND $rows AS row
            MATCH (:Cradlegraph {uid: row[0]})-[l:SUPPLIED_BY {exchange: row[1]}]->()
            SET l.until = $revision""",
            rows=batch,
        )
    with progress.stage("Linking", len(begun)) as advance:
        for new_links in batches(begun, _BATCH):
            revision.write(
                """UNWIND $rows AS row
                MATCH (p:Cradlegraph {uid: row[0]}), (provider:Cradlegraph {uid: row[1]})
                CREATE (p)-[l:SUPPLIED_BY]->(provider) SET l = row[2], l.since = $revision""",
                rows=[
                    [uid, link.provider, to_properties(link, without="provider")]
                    for uid, link in new_links
                ],
            )
            advance(len(new_links))
