"""The MasterData files, which describe in full what datasets only name."""

from collections.abc import Iterator
from typing import cast

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.exporting.collection import Collection, rescale_properties
from cradlegraph.loaders.formats.ecospold.elements import (
    SOURCE_CODES,
    Extras,
    add,
    contact_attributes,
    cut,
    root,
)
from cradlegraph.loaders.formats.ecospold.exchanges import unit_of
from cradlegraph.loaders.formats.ecospold.supplement_writer import SupplementWriter
from cradlegraph.loaders.xml.document import Element, local_name
from cradlegraph.loaders.xml.node import Node
from ..read.flows import ELEMENTARY, INTERMEDIATE, Flows
from ..read.reader import read_entry
from .elements import (
    NAMESPACE,
    Variables,
    add_classifications,
    add_compartment,
    add_flow_names,
    add_optional,
    add_properties,
    add_synonyms,
    add_tags,
    add_text,
    classes,
    flow_attributes,
    unit_id,
)

_Entry = Flow | Source | Actor
_INDEXED = {
    "activity": ("id", "activityNameId", "specialActivityType"),
    "geography": ("geographyId",),
    "timePeriod": ("startDate", "endDate"),
    "representativeness": ("systemModelId",),
}


def _list(tag: str) -> Element:
    version = {"majorRelease": "1", "minorRelease": "0", "majorRevision": "0", "minorRevision": "0"}
    return root(tag, NAMESPACE, **version)


class MasterData:
    def __init__(
        self, collection: Collection, supplements: SupplementWriter, extras: Extras
    ) -> None:
        self._collection, self._supplements, self._extras = collection, supplements, extras
        self._index = _list("activityIndex")
        self._flows = {flow.id: flow for flow in collection.flows}
        self._sources: dict[str, None] = {}
        self._actors: dict[str, None] = {}

    def register(self, process: Process, dataset: Element) -> None:
        self._flows |= {
            e.flow.id: e.flow for e in process.exchanges if e.flow.id not in self._flows
        }
        self._sources |= dict.fromkeys(process.cited_sources())
        self._actors |= dict.fromkeys(id for _, id in process.credited_actors())
        entry = add(self._index, "activityIndexEntry")
        for tag, attributes in _INDEXED.items():
            element = next(dataset.iter(f"{{{NAMESPACE}}}{tag}"))
            entry.attrib.update({name: element.get(name, "") for name in attributes})

    def documents(self) -> Iterator[tuple[str, Element]]:
        names = "ElementaryExchanges", "IntermediateExchanges", "Sources", "Persons", "Units"
        lists = [_list(f"valid{name}") for name in names]
        elementary, intermediate, sources, persons, units = lists
        for flow in self._flows.values():
            parent = elementary if flow.kind is FlowKind.ELEMENTARY else intermediate
            self._add_supplement(_add_flow(parent, flow), flow)
        for source in filter(None, map(self._collection.sources.get, self._sources)):
            self._add_supplement(_add_source(sources, source), source)
        for actor in filter(None, map(self._collection.actors.get, self._actors)):
            self._add_supplement(_add_actor(persons, actor), actor)
        for name in sorted({unit_of(flow, 2) for flow in self._flows.values()}):
            add_text(add(units, "unit", id=unit_id(name)), "name", name, 40)
        yield "ActivityIndex", self._index
        yield from zip(names, lists, strict=True)

    def _add_supplement(self, entry: Element, record: _Entry) -> None:
        owner = f'"{record.title if isinstance(record, Source) else record.name}" ({record.id})'
        self._extras.restore(None, record.extras, owner)
        read_back = read_entry(local_name(entry), Node(entry, ProblemLog("")), Flows())
        self._supplements.add_to_entry(entry, record, cast("_Entry", read_back), owner)


def _add_flow(parent: Element, flow: Flow) -> Element:
    kind = ELEMENTARY if flow.kind is FlowKind.ELEMENTARY else INTERMEDIATE
    element = add(parent, kind, id=as_uuid(flow.id), **flow_attributes(flow, kind))
    add_flow_names(element, flow)
    if kind == ELEMENTARY:
        add_compartment(element, flow)
    else:
        add_classifications(element, classes(flow, is_waste=flow.kind is FlowKind.WASTE))
    add_optional(element, "comment", flow.description)
    add_synonyms(element, flow)
    size = parse_unit(flow.unit).conversion / parse_unit(unit_of(flow, 2)).conversion
    add_properties(element, rescale_properties(flow.properties, size), Variables())
    add_tags(element, flow.tags)
    return element


def _add_actor(parent: Element, actor: Actor) -> Element:
    element = add(parent, "person", id=as_uuid(actor.id), **contact_attributes(actor))
    add_optional(element, "companyName", actor.organisation, 255)
    return element


def _add_source(parent: Element, source: Source) -> Element:
    element = add(
        parent,
        "source",
        id=as_uuid(source.id),
        sourceType=SOURCE_CODES.get(source.type.casefold(), 0),
        title=cut(source.title or source.citation, 255),
        firstAuthor=cut(source.authors[0], 40) if source.authors else "",
        additionalAuthors=cut("; ".join(source.authors[1:]), 255),
        year=source.year,
        namesOfEditors=cut(source.editors, 255),
        titleOfAnthology=cut(source.anthology, 255),
        journal=cut(source.journal, 255),
        volumeNo=cut(source.volume, 40),
        issueNo=cut(source.issue, 40),
        pageNumbers=cut(source.pages, 30),
        publisher=cut(source.publisher, 40),
        placeOfPublications=cut(source.place),
    )
    add_optional(element, "comment", "\n".join(filter(None, (source.comment, source.url))))
    return element
