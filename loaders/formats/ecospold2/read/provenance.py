"""Sources and persons that a dataset refers to, with the little that it repeats of each."""

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.xml.node import Node


class Mentions:
    def __init__(self) -> None:
        self.records: dict[Source | Actor, None] = {}

    def source_ids(self, node: Node, prefix: str) -> tuple[str, ...]:
        id = node.get(f"{prefix}Id")
        if not id:
            return ()
        author = node.get(f"{prefix}FirstAuthor")
        year = node.integer(f"{prefix}Year")
        self.records[Source(id, authors=(author,) if author else (), year=year)] = None
        return (id,)

    def actor_ids(self, node: Node, prefix: str) -> tuple[str, ...]:
        id, name, email = (node.get(prefix + field) for field in ("Id", "Name", "Email"))
        if not (id or name or email):
            return ()
        actor = Actor(id or derived_id("person", name, email), name, email=email)
        self.records[actor] = None
        return (actor.id,)
