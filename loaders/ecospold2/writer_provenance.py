"""Who made a dataset and what it cites, with the master data that those references need."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from graph_model.errors import InvalidDataError
from graph_model.records.process import Process
from graph_model.records.provenance import Actor, Source
from graph_model.records.technology import Technology, technology_key
from loaders.ecospold2.writer_elements import Element, Value, add, add_optional, as_uuid

_MASTER_DATA = "http://www.EcoInvent.org/UsedUserMasterData"
_NOBODY = Actor("nobody")
_SOURCE_TYPES = (
    "undefined",
    "article",
    "chapters in anthology",
    "separate publication",
    "measurement on site",
    "oral communication",
    "personal written communication",
    "questionnaires",
)

T = TypeVar("T")


@dataclass(frozen=True)
class Catalogue:
    """The shared records that processes refer to, each under its key."""

    sources: Mapping[str, Source] = field(default_factory=dict)
    actors: Mapping[str, Actor] = field(default_factory=dict)
    technologies: Mapping[str, Technology] = field(default_factory=dict)

    def source(self, id: str) -> Source:
        return _find(self.sources, "source", id)

    def actor(self, id: str) -> Actor:
        return _find(self.actors, "actor", id)

    def technology(self, name: str) -> Technology:
        return self.technologies.get(technology_key(name), Technology(name))

    def citation(self, id: str, prefix: str = "source") -> dict[str, Value]:
        """The attributes by which an element refers to a source."""
        if not id:
            return {}
        source = self.source(id)
        return {
            f"{prefix}Id": as_uuid(id),
            f"{prefix}Year": source.year,
            f"{prefix}FirstAuthor": source.authors[0][:40] if source.authors else "",
        }


def _find(records: Mapping[str, T], kind: str, id: str) -> T:
    if id not in records:
        raise InvalidDataError(f'it names the {kind} "{id}", which does not exist. Add it.')
    return records[id]


def add_administration(dataset: Element, process: Process, catalogue: Catalogue) -> None:
    about = process.administration
    parent = add(dataset, "administrativeInformation")
    _credit(add(parent, "dataEntryBy"), about.documentor_ids, catalogue)
    publication = add(
        parent,
        "dataGeneratorAndPublication",
        isCopyrightProtected=bool(about.is_copyrighted),
        **catalogue.citation(about.publication_id, "publishedSource"),
    )
    _credit(publication, about.generator_ids, catalogue)
    version = [*map(int, re.findall(r"\d+", about.version)), 0, 0, 0, 0]
    add(
        parent,
        "fileAttributes",
        majorRelease=version[0],
        minorRelease=version[1],
        majorRevision=version[2],
        minorRevision=version[3],
        defaultLanguage="en",
        creationTimestamp=_timestamp(about.created),
        lastEditTimestamp=_timestamp(about.last_change),
        fileGenerator="Cradlegraph",
    )


def first_day(date: str) -> str:
    """The first day of an ISO 8601 year or month."""
    return date[:10] + "0000-01-01"[len(date) :] if date else ""


def _timestamp(date: str) -> str:
    return date if not date or "T" in date else f"{first_day(date)}T00:00:00"


def _credit(element: Element, ids: tuple[str, ...], catalogue: Catalogue) -> None:
    # The schema demands one person, with all three attributes, even where nobody is known.
    actor = catalogue.actor(ids[0]) if ids else _NOBODY
    element.set("personId", as_uuid(actor.id))
    element.set("personName", actor.name[:40])
    element.set("personEmail", actor.email[:80])


def add_master_data(root: Element, process: Process, catalogue: Catalogue) -> None:
    parent = add(root, "usedUserMasterData", _MASTER_DATA)
    for id in dict.fromkeys(id for _, id in process.credited_actors()):
        _add_actor(parent, catalogue.actor(id))
    for id in process.cited_sources():
        _add_source(parent, catalogue.source(id))


def _add_actor(parent: Element, actor: Actor) -> None:
    element = add(
        parent,
        "person",
        id=as_uuid(actor.id),
        name=actor.name,
        address=actor.address,
        telephone=actor.telephone,
        telefax=actor.fax,
        email=actor.email,
    )
    add_optional(element, "companyName", actor.organisation)


def _add_source(parent: Element, source: Source) -> None:
    kind = source.type.casefold()
    element = add(
        parent,
        "source",
        id=as_uuid(source.id),
        sourceType=_SOURCE_TYPES.index(kind) if kind in _SOURCE_TYPES else 0,
        title=source.title or source.citation,
        firstAuthor=source.authors[0] if source.authors else "",
        additionalAuthors="; ".join(source.authors[1:]),
        year=source.year,
        namesOfEditors=source.editors,
        titleOfAnthology=source.anthology,
        journal=source.journal,
        volumeNo=source.volume,
        issueNo=source.issue,
        pageNumbers=source.pages,
        publisher=source.publisher,
        placeOfPublications=source.place,
    )
    add_optional(element, "comment", "\n".join(filter(None, (source.comment, source.url))))
