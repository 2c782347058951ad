"""Writes an activity's description, modelling, reviews and administration."""

import re

from cradlegraph.graph_model.records.documentation import Validation
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common.identifiers import EXTENSION, as_uuid
from cradlegraph.loaders.exporting.collection import Collection, technologies_of
from cradlegraph.loaders.formats.ecospold.elements import (
    Value,
    add,
    cut,
    cut_unique,
    first_day,
    span,
    timestamp,
)
from cradlegraph.loaders.xml.document import Element
from ..read.documentation import ACCESS, ACTIVITY_TYPES, LEVELS
from .elements import (
    add_classifications,
    add_names,
    add_optional,
    add_paragraphs,
    add_tags,
    add_text,
)

_ACTIVITY_CODES = {name: code for code, name in ACTIVITY_TYPES.items()}
_LEVEL_CODES = {level: code for code, level in LEVELS.items()}
_SCENARIO = "activityDescription/macroEconomicScenario/name"
_ACCESS_CODES = {name: code for code, name in ACCESS.items()}


def add_description(
    dataset: Element, process: Process, allocation_property: str, collection: Collection
) -> None:
    parent, description = add(dataset, "activityDescription"), process.description
    _add_activity(parent, process, allocation_property)
    add_classifications(parent, description.classifications)
    place = process.location or "GLO"
    geography = add(parent, "geography", geographyId=derived_id("geography", place))
    add_text(geography, "shortname", cut_unique(place, 40))
    add_paragraphs(geography, "comment", description.geography.description)
    _add_technology(parent, process, collection)
    start, end = span(description.time.start, description.time.end)
    period = add(
        parent, "timePeriod", startDate=start, endDate=end, isDataValidForEntirePeriod=True
    )
    add_paragraphs(period, "comment", description.time.description)
    stated = (extra.value for extra in process.extras if extra.path.startswith(_SCENARIO))
    name = next(stated, "Business-as-Usual")
    scenario = add(
        parent, "macroEconomicScenario", macroEconomicScenarioId=derived_id("scenario", name)
    )
    add_text(scenario, "name", name, 80)


def _add_activity(parent: Element, process: Process, allocation_property: str) -> None:
    description = process.description
    activity = add(
        parent,
        "activity",
        id=as_uuid(process.id),
        activityNameId=derived_id("activity name", process.name),
        type=2 if process.type is ProcessType.AGGREGATED else 1,
        specialActivityType=_ACTIVITY_CODES.get(description.activity_type, 0),
        masterAllocationPropertyId=allocation_property,
    )
    add_names(activity, "activityName", cut(process.name) or process.id, description.local_names)
    for synonym in description.synonyms:
        add_optional(activity, "synonym", synonym, 80)
    add_optional(activity, "includedActivitiesStart", description.technology.included_from)
    add_optional(activity, "includedActivitiesEnd", description.technology.included_until)
    add_paragraphs(activity, "allocationComment", process.modelling.allocation_explanation)
    add_paragraphs(activity, "generalComment", description.comment)
    add_tags(activity, description.tags)


def _add_technology(parent: Element, process: Process, collection: Collection) -> None:
    description = process.description.technology
    element = add(parent, "technology", technologyLevel=_LEVEL_CODES[description.level])
    add_paragraphs(element, "comment", description.summary, description.content)
    for technology in technologies_of(process, collection):
        add(
            element,
            "technology",
            EXTENSION,
            name=cut(technology.name),
            description=cut(technology.description),
            group=cut(technology.group),
            developmentDate=cut(technology.development_date),
            earlyAdoptionDate=cut(technology.early_adoption_date),
            matureDate=cut(technology.mature_date),
            phaseOutDate=cut(technology.phase_out_date),
        )


def add_modelling(dataset: Element, process: Process, collection: Collection) -> None:
    modelling, acquisition = process.modelling, process.description.acquisition
    parent, percent = add(dataset, "modellingAndValidation"), acquisition.volume_percent
    model = cut(modelling.lci_method) or "Undefined"
    element = add(
        parent,
        "representativeness",
        percent=percent if percent is not None and 0 <= percent <= 100 else None,
        systemModelId=derived_id("system model", model),
    )
    add_text(element, "systemModelName", model, 120)
    add_optional(element, "samplingProcedure", acquisition.sampling_procedure)
    add_optional(element, "extrapolations", modelling.data_treatment)
    for review in modelling.validations:
        add_review(parent, review, collection)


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
