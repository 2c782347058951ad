"""Source and contact datasets, and references to them."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.supplements import overlay, read_supplement
from cradlegraph.loaders.formats.ilcd.vocabulary import FROM_ILCD, Kind
from cradlegraph.loaders.xml.node import Node


def read_source(root: Node) -> Source:
    information = texts.at(root, "sourceInformation/dataSetInformation")
    file = information.child("referenceToDigitalFile")
    citation = texts.text(information, "sourceCitation")
    source = Source(
        id=texts.identity(information, "source"),
        title=texts.text(information, "shortName") or citation,
        type=texts.text(information, "publicationType"),
        url=file.get("uri") if file.peek("uri").lower().startswith("http") else "",
        citation=citation,
        comment=texts.text(information, "sourceDescriptionOrComment"),
    )
    source = overlay(source, read_supplement(root, Source))
    return replace(source, extras=(FROM_ILCD, *root.rest(), *source.extras))


def read_contact(root: Node) -> Actor:
    information = texts.at(root, "contactInformation/dataSetInformation")
    actor = Actor(
        id=texts.identity(information, "contact"),
        name=texts.text(information, "name") or texts.text(information, "shortName"),
        organisation=texts.peek_text(information.child("referenceToContact"), "shortDescription"),
        address=texts.text(information, "contactAddress"),
        email=texts.text(information, "email"),
        telephone=texts.text(information, "telephone"),
        fax=texts.text(information, "telefax"),
        website=texts.text(information, "WWWAddress"),
        comment=texts.text(information, "contactDescriptionOrComment"),
    )
    actor = overlay(actor, read_supplement(root, Actor))
    return replace(actor, extras=(FROM_ILCD, *root.rest(), *actor.extras))


class Mentions:
    """The sources and actors that a dataset names, as its references describe them."""

    def __init__(self) -> None:
        self.records: dict[tuple[Kind, str], Source | Actor] = {}

    def sources(self, node: Node, name: str) -> tuple[str, ...]:
        return self._ids(node, name, Kind.SOURCE)

    def actors(self, node: Node, name: str) -> tuple[str, ...]:
        return self._ids(node, name, Kind.CONTACT)

    def _ids(self, node: Node, name: str, kind: Kind) -> tuple[str, ...]:
        ids = []
        for target, description in map(texts.reference, node.children(name)):
            if target or description:
                ids.append(target or derived_id(f"ilcd {kind.noun}", description))
                record = Source if kind is Kind.SOURCE else Actor
                self.records[kind, ids[-1]] = record(ids[-1], description)
        return tuple(ids)
