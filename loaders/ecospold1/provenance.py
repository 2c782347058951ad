"""Sources and persons. Their numbers hold only inside a dataset, so ids come from their content."""

from collections.abc import Mapping

from msgspec.structs import astuple, replace

from graph_model.records.provenance import Actor, Source
from graph_model.records.record import derived_id
from loaders.xml.node import Node

SOURCE_TYPES = {
    0: "",
    1: "Article",
    2: "Chapter in anthology",
    3: "Separate publication",
    4: "Measurement on site",
    5: "Oral communication",
    6: "Personal written communication",
    7: "Questionnaire",
}
SOURCE_CODES = {name.casefold(): code for code, name in SOURCE_TYPES.items()}


class Provenance:
    """The sources and persons of one dataset."""

    def __init__(self, meta: Node) -> None:
        sources = meta.child("modellingAndValidation").detach("source")
        persons = meta.child("administrativeInformation").detach("person")
        numbered_sources = [(node.peek("number"), _source(node)) for node in sources]
        numbered_actors = [(node.peek("number"), _actor(node)) for node in persons]
        self.sources = [source for _, source in numbered_sources]
        self.actors = [actor for _, actor in numbered_actors]
        self._source_ids = {number: source.id for number, source in numbered_sources if number}
        self._actor_ids = {number: actor.id for number, actor in numbered_actors if number}

    def source_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._source_ids)

    def actor_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._actor_ids)


def _referred(node: Node, attribute: str, ids: Mapping[str, str]) -> tuple[str, ...]:
    return (ids[node.get(attribute)],) if node.peek(attribute) in ids else ()


def publication(node: Node, id: str) -> Source:
    """The attributes that both versions of EcoSpold give to a source."""
    return Source(
        id=id,
        title=node.get("title"),
        authors=tuple(filter(None, (node.get("firstAuthor"), node.get("additionalAuthors")))),
        year=node.integer("year"),
        type=node.coded("sourceType", SOURCE_TYPES) or "",
        editors=node.get("nameOfEditors") or node.get("namesOfEditors"),
        anthology=node.get("titleOfAnthology"),
        journal=node.get("journal"),
        volume=node.get("volumeNo"),
        issue=node.get("issueNo"),
        pages=node.get("pageNumbers"),
        publisher=node.get("publisher"),
        place=node.get("placeOfPublications"),
    )


def contact(node: Node, id: str) -> Actor:
    """The attributes that both versions of EcoSpold give to a person."""
    return Actor(
        id=id,
        name=node.get("name"),
        address=node.get("address"),
        email=node.get("email"),
        telephone=node.get("telephone"),
        fax=node.get("telefax"),
    )


def _source(node: Node) -> Source:
    source = replace(publication(node, ""), comment=node.get("text"))
    return replace(source, id=_content_id("source", source), extras=node.rest())


def _actor(node: Node) -> Actor:
    actor = replace(
        contact(node, ""), organisation=node.get("companyCode"), country=node.get("countryCode")
    )
    return replace(actor, id=_content_id("person", actor), extras=node.rest())


def _content_id(kind: str, record: Source | Actor) -> str:
    # Only stated fields count, so that ids survive the addition of a field to the record.
    stated = zip(record.__struct_fields__, astuple(record), strict=True)
    return derived_id(kind, *(f"{name}={value}" for name, value in sorted(stated) if value))
