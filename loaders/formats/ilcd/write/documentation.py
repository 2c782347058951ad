"""Writes documentation, sources and contacts, in ILCD's own elements as far as they go."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import Node
from .. import texts
from ..read import documentation as paths
from ..read.documentation import Mentions, read_contact, read_source
from ..supplements import SUPPLEMENT, ProcessSupplement, encode
from ..uncertainty import percentage
from ..vocabulary import FROM_ILCD, Kind
from . import parts
from .builder import Builder

T = TypeVar("T", Source, Actor)


def put_documentation(builder: Builder, process: Process, collection: Collection) -> None:
    _put_description(builder, process.description)
    _put_modelling(builder, process.modelling, collection)
    _put_administration(builder, process.administration, collection)


def _paragraphs(*paragraphs: str) -> str:
    return "\n".join(filter(None, paragraphs))


def _put_description(builder: Builder, description: ProcessDescription) -> None:
    section, data = builder.at("processInformation"), builder.at(paths.DATA)
    information = section.at("dataSetInformation")
    information.put("synonyms", texts.SEPARATOR.join(description.synonyms))
    parts.put_classifications(information, description.classifications)
    information.put("generalComment", description.comment)
    if reference := description.quantitative_reference:
        section.put("quantitativeReference/@type", reference.type)
        section.put("quantitativeReference/functionalUnitOrOther", reference.name)
    section.put("quantitativeReference/@type", paths.REFERENCE_FLOWS)
    section.put("time/referenceYear", description.time.start[:4])
    section.put("time/dataSetValidUntil", description.time.end[:4])
    section.put("time/timeRepresentativenessDescription", description.time.description)
    geography, technology = description.geography, description.technology
    builder.put(f"{paths.PLACE}/descriptionOfRestrictions", geography.description)
    builder.put(f"{paths.PLACE}/@latitudeAndLongitude", "".join(geography.coordinates[:1]))
    for area in geography.areas:
        section.at("geography").add(paths.AREA).put("@subLocation", area)
    content = technology.content or technology.summary
    section.put("technology/technologyDescriptionAndIncludedProcesses", content)
    section.put("technology/technologicalApplicability", technology.operating_conditions)
    section.put(
        "mathematicalRelations/modelDescription", _paragraphs(*technology.mathematical_model)
    )
    acquisition = description.acquisition
    data.put("samplingProcedure", acquisition.sampling_procedure)
    data.put("annualSupplyOrProductionVolume", acquisition.volume)
    if acquisition.volume_percent is not None:
        data.put("percentageSupplyOrProductionCovered", percentage(acquisition.volume_percent))
    if period := acquisition.collection_period:
        span = " to ".join(filter(None, (period.start, period.end)))
        data.put("dataCollectionPeriod", period.description or span)


def _put_modelling(builder: Builder, modelling: Modelling, collection: Collection) -> None:
    method, data = builder.at(paths.METHOD), builder.at(paths.DATA)
    builder.put(f"{paths.GOAL}/intendedApplications", modelling.intended_application)
    method.put("LCIMethodPrinciple", modelling.lci_method)
    method.put("deviationsFromLCIMethodApproaches", modelling.allocation_explanation)
    constants = (": ".join(filter(None, (c.name, c.value))) for c in modelling.constants)
    method.put("modellingConstants", _paragraphs(*constants))
    cite(data, "referenceToDataSource", modelling.source_ids, collection)
    data.put("dataCutOffAndCompletenessPrinciples", modelling.completeness)
    data.put("dataSelectionAndCombinationPrinciples", modelling.data_selection)
    data.put("dataTreatmentAndExtrapolationsPrinciples", modelling.data_treatment)
    data.put("uncertaintyAdjustments", modelling.uncertainty_adjustments)
    data.put("useAdviceForDataSet", modelling.other_information)
    for validation in modelling.validations:
        review = builder.at("modellingAndValidation/validation").add("review")
        review.put("@type", validation.method)
        review.put("reviewDetails", validation.result)
        review.put("otherReviewDetails", validation.other_details)
        reviewers = validation.validator_ids
        credit(review, "referenceToNameOfReviewerAndInstitution", reviewers, collection)


def _moment(date: str) -> str:
    """Pads a date to the time of day that ILCD wants, where a source may give only a year."""
    day, _, time = date.partition("T")
    if time[5:6] != ":":
        time = f"{time[:5] or '00:00'}:00{time[5:]}"
    return day and f"{day}{'-01-01'[len(day) - 4 :]}T{time}"


def _put_administration(builder: Builder, record: Administration, collection: Collection) -> None:
    goal, entry, publication = map(builder.at, (paths.GOAL, paths.ENTRY, paths.PUBLICATION))
    generator = builder.at("administrativeInformation/dataGenerator")
    credit(goal, "referenceToCommissioner", record.commissioner_ids, collection)
    goal.put("project", record.project)
    credit(
        generator, "referenceToPersonOrEntityGeneratingTheDataSet", record.generator_ids, collection
    )
    entry.put("timeStamp", _moment(record.created))
    credit(entry, "referenceToPersonOrEntityEnteringTheData", record.documentor_ids[:1], collection)
    publication.put("dateOfLastRevision", _moment(record.last_change))
    parts.put_version(builder, record.version)
    cite(publication, "referenceToUnchangedRepublication", [record.publication_id], collection)
    credit(publication, "referenceToOwnershipOfDataSet", record.owner_ids[:1], collection)
    if record.is_copyrighted is not None:
        publication.put("copyright", str(record.is_copyrighted).lower())
    publication.put("accessRestrictions", record.access_restrictions)


def _uuids(ids: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(parts.ilcd_uuid, ids))


def unplaced_documentation(
    element: Element, process: Process, builder: Builder
) -> ProcessSupplement:
    """Reads back what was written, and returns the documentation that is missing from it."""
    root, mentions = parts.as_node(element), Mentions()
    _, local_names = texts.full_names(texts.at(root, "processInformation/dataSetInformation/name"))
    description, modelling = process.description, process.modelling
    administration = process.administration
    technology, geography = description.technology, description.geography
    if any(file.content for file in (*technology.pictures, *geography.gis)):
        builder.report("The contents of pictures and other attachments are left out.")
        pictures = tuple(replace(file, content=b"") for file in technology.pictures)
        gis = tuple(replace(file, content=b"") for file in geography.gis)
        description = replace(
            description,
            technology=replace(technology, pictures=pictures),
            geography=replace(geography, gis=gis),
        )
    modelling = replace(
        modelling,
        source_ids=_uuids(modelling.source_ids),
        validations=tuple(
            replace(review, validator_ids=_uuids(review.validator_ids))
            for review in modelling.validations
        ),
    )
    administration = replace(
        administration,
        owner_ids=_uuids(administration.owner_ids),
        commissioner_ids=_uuids(administration.commissioner_ids),
        generator_ids=_uuids(administration.generator_ids),
        documentor_ids=_uuids(administration.documentor_ids),
        publication_id=parts.ilcd_uuid(administration.publication_id),
    )
    noun = "a process's"
    return ProcessSupplement(
        parts.unplaced(description, paths.read_description(root, local_names), noun, builder),
        parts.unplaced(modelling, paths.read_modelling(root, mentions), noun, builder),
        parts.unplaced(administration, paths.read_administration(root, mentions), noun, builder),
    )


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
