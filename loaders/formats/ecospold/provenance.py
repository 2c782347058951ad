"""Sources and persons, as far as both versions of EcoSpold write them alike."""

from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.formats.ecospold.elements import Value, cut
from cradlegraph.loaders.xml.node import Node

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


def read_source(node: Node, id: str) -> Source:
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


def contact_attributes(actor: Actor) -> dict[str, Value]:
    return {
        "name": cut(actor.name, 40),
        "address": cut(actor.address, 255),
        "telephone": cut(actor.telephone, 40),
        "telefax": cut(actor.fax, 40),
        "email": cut(actor.email, 80),
    }


def read_person(node: Node, id: str) -> Actor:
    return Actor(
        id=id,
        name=node.get("name"),
        address=node.get("address"),
        email=node.get("email"),
        telephone=node.get("telephone"),
        fax=node.get("telefax"),
    )
