"""Sources and persons. Their numbers hold only inside a dataset, so ids come from their content."""

from collections.abc import Mapping

from msgspec.structs import astuple, replace

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.formats.ecospold.provenance import read_person, read_source
from cradlegraph.loaders.xml.node import Node


class Provenance:
    """The sources and persons of a dataset. Its numbers are local, so ids come from content."""

    def __init__(self, meta: Node) -> None:
        sources = meta.child("modellingAndValidation").detach("source")
        persons = meta.child("administrativeInformation").detach("person")
        source_numbers = [node.peek("number") for node in sources]
        actor_numbers = [node.peek("number") for node in persons]
        self.sources, self.actors = list(map(_source, sources)), list(map(_actor, persons))
        self._source_ids = {n: s.id for n, s in zip(source_numbers, self.sources, strict=True) if n}
        self._actor_ids = {n: a.id for n, a in zip(actor_numbers, self.actors, strict=True) if n}

    def source_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._source_ids)

    def actor_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._actor_ids)


def _referred(node: Node, attribute: str, ids: Mapping[str, str]) -> tuple[str, ...]:
    return (ids[node.get(attribute)],) if node.peek(attribute) in ids else ()


def _source(node: Node) -> Source:
    source = replace(read_source(node, ""), comment=node.get("text"))
    return replace(source, id=_content_id("source", source), extras=node.rest())


def _actor(node: Node) -> Actor:
    actor = replace(
        read_person(node, ""), organisation=node.get("companyCode"), country=node.get("countryCode")
    )
    return replace(actor, id=_content_id("person", actor), extras=node.rest())


def _content_id(kind: str, record: Source | Actor) -> str:
    """Derives an id from the stated fields only, so that it survives a new field."""
    stated = zip(record.__struct_fields__, astuple(record), strict=True)
    parts = (
        f"{name}={item}"
        for name, value in sorted(stated)
        if value
        # Python's own spelling of a tuple depends on which Unicode it knows.
        for item in (value if isinstance(value, tuple) else (value,))
    )
    return derived_id(kind, *parts)
