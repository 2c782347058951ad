"""What an activity says of itself, as ISO/TS 14048 documentation."""

import re

from cradlegraph.graph_model.records.documentation import (
    Administration,
    DataAcquisition,
    Geography,
    Modelling,
    ProcessDescription,
    QuantitativeReference,
    TechnologyDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import TechnologyLevel
from cradlegraph.graph_model.records.record import (
    Attachment,
    Classification,
    LocalText,
    Period,
    derived_id,
)
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.study.contents import REFERENCE_FLOW
from cradlegraph.loaders.common.technologies import derived_technology
from cradlegraph.loaders.xml.node import Node, in_shown_language

ACTIVITY_TYPES = {
    0: "",
    1: "market",
    2: "input-output activity",
    3: "residual activity",
    4: "production mix",
    5: "import",
    6: "supply mix",
    7: "export",
    8: "re-export",
    9: "correction",
    10: "market group",
}
LEVELS = {
    0: None,
    1: TechnologyLevel.NEW,
    2: TechnologyLevel.MODERN,
    3: TechnologyLevel.CURRENT,
    4: TechnologyLevel.OLD,
    5: TechnologyLevel.OUTDATED,
}
ACCESS = {0: "Public", 1: "Licensees", 2: "Results only", 3: "Restricted"}
_VERSION = ("MajorRelease", "MinorRelease", "MajorRevision", "MinorRevision")
_VARIABLE = re.compile(r"\{\{([^{}]+)\}\}")
# The schema allows 32,000 characters. A long variable used many times could fill the memory.
_MAX_SUBSTITUTED = 1_000_000


class Mentions:
    def __init__(self) -> None:
        self.records: dict[Source | Actor, None] = {}

    def source_ids(self, node: Node, prefix: str) -> tuple[str, ...]:
        id = node.get(f"{prefix}Id")
        if not id:
            return ()
        author = node.get(f"{prefix}FirstAuthor")
        year = node.integer(f"{prefix}Year")
        self.records[Source(id, authors=(author,) if author else (), year=year)] = None
        return (id,)

    def actor_ids(self, node: Node, prefix: str) -> tuple[str, ...]:
        id, name, email = (node.get(prefix + field) for field in ("Id", "Name", "Email"))
        if not (id or name or email):
            return ()
        actor = Actor(id or derived_id("person", name, email), name, email=email)
        self.records[actor] = None
        return (actor.id,)


def read_description(
    dataset: Node, local_names: tuple[LocalText, ...], reference: Exchange | None
) -> ProcessDescription:
    description = dataset.child("activityDescription")
    activity, period = description.child("activity"), description.child("timePeriod")
    sample = dataset.child("modellingAndValidation").child("representativeness")
    quantity = None
    if reference:
        name, amount = reference.flow.name, reference.amount
        quantity = QuantitativeReference(REFERENCE_FLOW, name, amount, reference.unit)
    return ProcessDescription(
        comment=paragraphs(activity.child("generalComment")),
        synonyms=activity.texts("synonym"),
        local_names=local_names,
        tags=activity.texts("tag"),
        classifications=classifications(description),
        activity_type=activity.coded("specialActivityType", ACTIVITY_TYPES) or "",
        quantitative_reference=quantity,
        technology=_technology(description.child("technology"), activity),
        time=Period(
            period.date("startDate"), period.date("endDate"), paragraphs(period.child("comment"))
        ),
        geography=Geography(
            description=paragraphs(description.child("geography").child("comment"))
        ),
        acquisition=DataAcquisition(
            sampling_procedure=sample.text("samplingProcedure"),
            volume_percent=sample.number("percent"),
        ),
    )


def _technology(node: Node, activity: Node) -> TechnologyDescription:
    comment = node.child("comment")
    return TechnologyDescription(
        content=paragraphs(comment),
        level=node.coded("technologyLevel", LEVELS),
        included_from=activity.text("includedActivitiesStart"),
        included_until=activity.text("includedActivitiesEnd"),
        pictures=tuple(Attachment(url) for url in comment.texts("imageUrl")),
    )


def read_technologies(dataset: Node, description: ProcessDescription) -> list[Technology]:
    """Reads the technologies in Cradlegraph's extension, or derives one from the text."""
    nodes = dataset.child("activityDescription").child("technology").children("technology")
    stated = [
        Technology(
            name=node.get("name"),
            description=node.get("description"),
            group=node.get("group"),
            development_date=node.date("developmentDate"),
            early_adoption_date=node.date("earlyAdoptionDate"),
            mature_date=node.date("matureDate"),
            phase_out_date=node.date("phaseOutDate"),
        )
        for node in nodes
        if node.peek("name")
    ]
    if stated:
        return stated
    technology = description.technology
    derived = derived_technology(technology.content, technology.level, description.classifications)
    return [derived] if derived else []


def read_modelling(dataset: Node, mentions: Mentions) -> Modelling:
    activity = dataset.child("activityDescription").child("activity")
    modelling = dataset.child("modellingAndValidation")
    sample = modelling.child("representativeness")
    return Modelling(
        lci_method=sample.text("systemModelName"),
        data_treatment=sample.text("extrapolations"),
        allocation_explanation=paragraphs(activity.child("allocationComment")),
        validations=tuple(
            Validation(
                result=paragraphs(review.child("details")),
                other_details=review.text("otherDetails"),
                validator_ids=mentions.actor_ids(review, "reviewer"),
                date=review.date("reviewDate"),
                version=_version(review, [f"reviewed{part}" for part in _VERSION]),
            )
            for review in modelling.children("review")
        ),
    )


def read_administration(dataset: Node, mentions: Mentions) -> Administration:
    administration = dataset.child("administrativeInformation")
    generator = administration.child("dataGeneratorAndPublication")
    attributes = administration.child("fileAttributes")
    return Administration(
        version=_version(attributes, [part[0].lower() + part[1:] for part in _VERSION]),
        documentor_ids=mentions.actor_ids(administration.child("dataEntryBy"), "person"),
        generator_ids=mentions.actor_ids(generator, "person"),
        created=attributes.date("creationTimestamp"),
        last_change=attributes.date("lastEditTimestamp"),
        publication_id="".join(mentions.source_ids(generator, "publishedSource")),
        is_copyrighted=generator.flag("isCopyrightProtected"),
        access_restrictions=generator.coded("accessRestrictedTo", ACCESS) or "",
        language=attributes.get("defaultLanguage"),
    )


def _version(node: Node, attributes: list[str]) -> str:
    parts = [node.get(attribute) for attribute in attributes]
    return ".".join(part or "0" for part in parts) if any(parts) else ""


def paragraphs(node: Node) -> str:
    """Joins the paragraphs in order and fills in variables, which also stay in the node."""
    if not node.remaining():
        return node.content()
    texts = sorted(
        in_shown_language(node.children("text")), key=lambda text: text.integer("index") or 0
    )
    language = texts[0].language if texts else ""
    joined = "\n".join(text.content() for text in texts)
    for text in node.children("text"):
        if not text.peek_content():
            text.discard("index")
    if "{{" not in joined:
        return joined
    variables = sorted(node.children("variable"), key=lambda v: v.language == language)
    values = {variable.peek("name"): variable.peek_content() for variable in variables}
    length = sum(len(values.get(name.strip(), "")) for name in _VARIABLE.findall(joined))
    if length > _MAX_SUBSTITUTED:
        return joined
    return _VARIABLE.sub(lambda match: values.get(match[1].strip(), match[0]), joined)


def classifications(owner: Node) -> tuple[Classification, ...]:
    classes = []
    for node in owner.children("classification"):
        if value := node.text("classificationValue"):
            system = node.text("classificationSystem")
            # In ISIC and CPC a slash is part of the name.
            is_path = system in ("", "EcoSpold01Categories") or system.startswith("NAICS")
            levels = re.split(r"/(?=\d+(?:-\d+)?:)" if value[0].isdigit() else "/", value)
            path = tuple(filter(None, map(str.strip, levels))) if is_path else (value,)
            classes.append(Classification(system, path) if system else classification(path))
    return tuple(classes)
