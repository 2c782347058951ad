"""Sources and contacts as datasets, and references to them."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from msgspec.structs import replace

from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.ilcd.read.provenance import read_contact, read_source
from cradlegraph.loaders.formats.ilcd.supplements import SUPPLEMENT, encode
from cradlegraph.loaders.formats.ilcd.vocabulary import FROM_ILCD, Kind
from cradlegraph.loaders.formats.ilcd.write import parts
from cradlegraph.loaders.formats.ilcd.write.builder import Builder
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import Node

T = TypeVar("T", Source, Actor)


def _citation(source: Source) -> str:
    if source.citation or FROM_ILCD in source.extras:
        return source.citation
    where = (source.journal, source.anthology, source.volume, source.pages, source.publisher)
    fields = (", ".join(source.authors), str(source.year or ""), source.title, *where, source.place)
    citation = ". ".join(filter(None, fields))
    return "" if citation == source.title else citation


def source_element(source: Source, losses: Losses) -> Element:
    builder = Builder(Kind.SOURCE.root, losses, f'source "{source.title or source.id}"')
    information = builder.at("sourceInformation/dataSetInformation")
    information.put("UUID", parts.ilcd_uuid(source.id))
    information.put("shortName", source.title)
    information.put("sourceCitation", _citation(source))
    information.put("publicationType", source.type)
    information.put("sourceDescriptionOrComment", source.comment)
    information.put("referenceToDigitalFile/@uri", source.url)
    return _finish_element(builder, Kind.SOURCE, source, read_source)


def contact_element(actor: Actor, losses: Losses) -> Element:
    builder = Builder(Kind.CONTACT.root, losses, f'contact "{actor.name or actor.id}"')
    information = builder.at("contactInformation/dataSetInformation")
    information.put("UUID", parts.ilcd_uuid(actor.id))
    information.put("name", actor.name)
    information.put("contactAddress", actor.address)
    information.put("telephone", actor.telephone)
    information.put("telefax", actor.fax)
    information.put("email", actor.email)
    information.put("WWWAddress", actor.website)
    information.put("contactDescriptionOrComment", actor.comment)
    return _finish_element(builder, Kind.CONTACT, actor, read_contact)


def _finish_element(builder: Builder, kind: Kind, record: T, read: Callable[[Node], T]) -> Element:
    extras = parts.finish(builder, record.extras)
    element = builder.root(kind)
    bare = replace(record, id="", extras=())
    rest = parts.unplaced(bare, read(parts.as_node(element)), f"a {kind.noun}'s", builder)
    if (rest := replace(rest, extras=extras)) != type(record)(""):
        element.set(SUPPLEMENT, encode(rest))
    return element


def cite(builder: Builder, name: str, ids: Iterable[str], collection: Collection) -> None:
    for source_id in filter(None, ids):
        source = collection.sources.get(source_id, Source(source_id))
        title = source.title or source.citation
        builder.add(name).refer(Kind.SOURCE, parts.ilcd_uuid(source_id), title)


def credit(builder: Builder, name: str, ids: Iterable[str], collection: Collection) -> None:
    for actor_id in filter(None, ids):
        actor = collection.actors.get(actor_id, Actor(actor_id))
        builder.add(name).refer(Kind.CONTACT, parts.ilcd_uuid(actor_id), actor.name)
