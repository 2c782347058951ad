"""Who made and reviewed a dataset, and what it cites."""

import re

from cradlegraph.graph_model.records.documentation import Validation
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.exporting.collection import Collection
from cradlegraph.loaders.formats.ecospold.elements import Value, add, cut, first_day, timestamp
from cradlegraph.loaders.formats.ecospold2.read.documentation import ACCESS
from cradlegraph.loaders.formats.ecospold2.write.elements import add_optional, add_paragraphs
from cradlegraph.loaders.xml.document import Element

_ACCESS_CODES = {name: code for code, name in ACCESS.items()}


def citation(collection: Collection, id: str, prefix: str = "source") -> dict[str, Value]:
    """Returns the attributes by which an element refers to a source."""
    if not id:
        return {}
    source = collection.sources.get(id, Source(id))
    return {
        f"{prefix}Id": as_uuid(id),
        f"{prefix}Year": source.year,
        f"{prefix}FirstAuthor": cut(source.authors[0], 40) if source.authors else "",
    }


def add_review(parent: Element, review: Validation, collection: Collection) -> None:
    element = add(
        parent,
        "review",
        reviewDate=first_day(review.date) or "0001-01-01",
        **_version(review.version, "reviewedMajor", "reviewedMinor"),
    )
    _credit(element, "reviewer", review.validator_ids, collection)
    add_paragraphs(element, "details", review.method, review.procedure, review.result)
    add_optional(element, "otherDetails", review.other_details)


def add_administration(dataset: Element, process: Process, collection: Collection) -> None:
    administration = process.administration
    parent = add(dataset, "administrativeInformation")
    _credit(add(parent, "dataEntryBy"), "person", administration.documentor_ids, collection)
    publication = add(
        parent,
        "dataGeneratorAndPublication",
        isCopyrightProtected=bool(administration.is_copyrighted),
        accessRestrictedTo=_ACCESS_CODES.get(administration.access_restrictions),
        **citation(collection, administration.publication_id, "publishedSource"),
    )
    _credit(publication, "person", administration.generator_ids, collection)
    add(
        parent,
        "fileAttributes",
        **_version(administration.version, "major", "minor"),
        defaultLanguage="en",
        creationTimestamp=timestamp(administration.created),
        lastEditTimestamp=timestamp(administration.last_change),
        fileGenerator="Cradlegraph",
    )


def _version(text: str, major: str, minor: str) -> dict[str, int]:
    names = f"{major}Release", f"{minor}Release", f"{major}Revision", f"{minor}Revision"
    return dict(zip(names, [*map(int, re.findall("[0-9]{1,9}", text)), 0, 0, 0, 0], strict=False))


def _credit(element: Element, prefix: str, ids: tuple[str, ...], collection: Collection) -> None:
    # The schema demands one person, with all three attributes, even where nobody is known.
    id = ids[0] if ids else "nobody"
    actor = collection.actors.get(id, Actor(id))
    element.set(f"{prefix}Id", as_uuid(id))
    element.set(f"{prefix}Name", cut(actor.name, 40))
    element.set(f"{prefix}Email", cut(actor.email, 80))
