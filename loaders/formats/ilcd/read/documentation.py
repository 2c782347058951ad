"""Reads a process's ISO/TS 14048 documentation, and the sources and contacts that it names."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    DataAcquisition,
    Geography,
    Modelling,
    ModellingConstant,
    ProcessDescription,
    QuantitativeReference,
    TechnologyDescription,
    Validation,
)
from cradlegraph.graph_model.records.record import Attachment, LocalText, Period, derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common import values
from cradlegraph.loaders.xml.node import Node
from .. import texts
from ..supplements import overlay, read_supplement
from ..texts import at, classifications, date, number, peek_text, synonyms, text, value
from ..vocabulary import FROM_ILCD, Kind

METHOD = "modellingAndValidation/LCIMethodAndAllocation"
DATA = "modellingAndValidation/dataSourcesTreatmentAndRepresentativeness"
PLACE = "processInformation/geography/locationOfOperationSupplyOrProduction"
AREA = "subLocationOfOperationSupplyOrProduction"
GOAL = "administrativeInformation/commissionerAndGoal"
ENTRY = "administrativeInformation/dataEntryBy"
PUBLICATION = "administrativeInformation/publicationAndOwnership"
REFERENCE_FLOWS = "Reference flow(s)"
_PICTURES = ("referenceToTechnologyPictogramme", "referenceToTechnologyFlowDiagrammOrPicture")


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


def _lines(content: str) -> tuple[str, ...]:
    return (content,) if content else ()


def read_description(root: Node, local_names: tuple[LocalText, ...]) -> ProcessDescription:
    section, place = root.child("processInformation"), at(root, PLACE)
    information, time = section.child("dataSetInformation"), section.child("time")
    reference = section.child("quantitativeReference")
    kind, name = reference.get("type"), text(reference, "functionalUnitOrOther")
    areas = section.child("geography").children(AREA)
    is_plain = kind in ("", REFERENCE_FLOWS) and not name
    return ProcessDescription(
        comment=text(information, "generalComment"),
        synonyms=synonyms(information),
        local_names=local_names,
        classifications=classifications(information),
        quantitative_reference=None if is_plain else QuantitativeReference(kind, name),
        technology=_technology(section),
        time=Period(
            date(time, "referenceYear"),
            date(time, "dataSetValidUntil"),
            text(time, "timeRepresentativenessDescription"),
        ),
        geography=Geography(
            areas=tuple(filter(None, (area.get("subLocation") for area in areas))),
            description=text(place, "descriptionOfRestrictions"),
            coordinates=_lines(place.get("latitudeAndLongitude")),
        ),
        acquisition=_acquisition(at(root, DATA)),
    )


def _technology(section: Node) -> TechnologyDescription:
    node = section.child("technology")
    pictures = (
        peek_text(picture, "shortDescription") or picture.peek("uri")
        for name in _PICTURES
        for picture in node.children(name)
    )
    return TechnologyDescription(
        content=text(node, "technologyDescriptionAndIncludedProcesses"),
        operating_conditions=text(node, "technologicalApplicability"),
        mathematical_model=_lines(text(section.child("mathematicalRelations"), "modelDescription")),
        pictures=tuple(Attachment(name) for name in pictures if name),
    )


def _acquisition(data: Node) -> DataAcquisition:
    period = text(data, "dataCollectionPeriod")
    return DataAcquisition(
        sampling_procedure=text(data, "samplingProcedure"),
        volume=text(data, "annualSupplyOrProductionVolume"),
        volume_percent=number(data, "percentageSupplyOrProductionCovered"),
        collection_period=Period(description=period) if period else None,
    )


def read_modelling(root: Node, mentions: Mentions) -> Modelling:
    method, data = at(root, METHOD), at(root, DATA)
    reviews = at(root, "modellingAndValidation/validation").children("review")
    constants = _lines(text(method, "modellingConstants"))
    return Modelling(
        intended_application=text(at(root, GOAL), "intendedApplications"),
        lci_method=text(method, "LCIMethodPrinciple"),
        source_ids=mentions.sources(data, "referenceToDataSource"),
        data_selection=text(data, "dataSelectionAndCombinationPrinciples"),
        data_treatment=text(data, "dataTreatmentAndExtrapolationsPrinciples"),
        constants=tuple(ModellingConstant("", constant) for constant in constants),
        completeness=text(data, "dataCutOffAndCompletenessPrinciples"),
        allocation_explanation=text(method, "deviationsFromLCIMethodApproaches"),
        uncertainty_adjustments=text(data, "uncertaintyAdjustments"),
        validations=tuple(_validation(review, mentions) for review in reviews),
        other_information=text(data, "useAdviceForDataSet"),
    )


def _validation(review: Node, mentions: Mentions) -> Validation:
    scopes = (
        (scope.peek("name"), ", ".join(method.peek("name") for method in scope.children("method")))
        for scope in review.children("scope")
    )
    return Validation(
        method=review.get("type"),
        procedure="\n".join(": ".join(filter(None, scope)) for scope in scopes),
        result=text(review, "reviewDetails"),
        other_details=text(review, "otherReviewDetails"),
        validator_ids=mentions.actors(review, "referenceToNameOfReviewerAndInstitution"),
    )


def read_administration(root: Node, mentions: Mentions) -> Administration:
    goal, entry, publication = at(root, GOAL), at(root, ENTRY), at(root, PUBLICATION)
    generator = at(root, "administrativeInformation/dataGenerator")
    authority = publication.child("referenceToRegistrationAuthority")
    published = mentions.sources(publication, "referenceToUnchangedRepublication")
    return Administration(
        registration_authority=peek_text(authority, "shortDescription"),
        version=text(publication, "dataSetVersion"),
        owner_ids=mentions.actors(publication, "referenceToOwnershipOfDataSet"),
        commissioner_ids=mentions.actors(goal, "referenceToCommissioner"),
        generator_ids=mentions.actors(generator, "referenceToPersonOrEntityGeneratingTheDataSet"),
        documentor_ids=mentions.actors(entry, "referenceToPersonOrEntityEnteringTheData"),
        project=text(goal, "project"),
        created=date(entry, "timeStamp"),
        last_change=date(publication, "dateOfLastRevision"),
        publication_id=published[0] if published else "",
        is_copyrighted=value(publication, "copyright", values.flag),
        access_restrictions=text(publication, "accessRestrictions"),
    )
