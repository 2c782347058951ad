"""Writes a dataset's metaInformation, with the sources and persons that it cites."""

import re
from collections.abc import Iterable

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import LocalText
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.exporting.collection import Collection
from cradlegraph.loaders.formats.ecospold.elements import (
    SOURCE_CODES,
    add,
    contact_attributes,
    cut,
    matching,
    require,
    span,
    timestamp,
)
from cradlegraph.loaders.formats.ecospold.exchanges import convert_exchange, is_stated
from cradlegraph.loaders.xml.document import Element
from ..read.documentation import ACCESS
from ..read.process import IMPACT_CATEGORY
from .names import Name

# The schema demands timestamps, and the same records must give the same bytes.
NO_DATE = "1970-01-01T00:00:00"
NO_SOURCE, NOBODY = Source(""), Actor("")

# The schema's closed lists date from about 2000. These codes are in them and are still in use.
_LANGUAGES = (
    "ar bg ca cs da de el en es et fa fi fr he hi hr hu id is it ja ko lt lv ms nl no pl pt ro ru "
    "sk sl sr sv th tr uk vi zh"
)
_NEWER_COUNTRIES = "AX BL BQ CW GG GS IM JE ME MF PS RS SS SX TL"
# It demands a country for every person, and has no code for an unknown one.
_NO_COUNTRY = "AQ"
_TYPES = {ProcessType.PARTLY_AGGREGATED: 0, ProcessType.AGGREGATED: 2}
_ACCESS_CODES = {name: code for code, name in ACCESS.items()}


def _language(code: str) -> str:
    return code[:2].lower() if code[:2].lower() in _LANGUAGES.split() else ""


def local_name(names: Iterable[LocalText], language: str) -> str:
    return next((name.text for name in names if _language(name.language) == language), "")


class Citations:
    """A dataset's numbered sources and persons. The schema demands at least one of each."""

    def __init__(self, process: Process, collection: Collection) -> None:
        cited = [collection.sources.get(id, Source(id)) for id in process.cited_sources()]
        self.sources = cited or [NO_SOURCE]
        ids = dict.fromkeys(id for _, id in process.credited_actors())
        self.actors = [collection.actors.get(id, Actor(id)) for id in ids]
        names = [*process.description.local_names]
        names += [name for exchange in process.exchanges for name in exchange.flow.local_names]
        self.language = next(filter(None, (_language(name.language) for name in names)), "en")

    def source(self, ids: tuple[str, ...]) -> int | None:
        return next((n for n, s in enumerate(self.sources, 1) if s.id and s.id in ids[:1]), None)

    def person(self, ids: tuple[str, ...]) -> int:
        actor_id = ids[0] if ids else NOBODY.id
        if all(actor.id != actor_id for actor in self.actors):
            self.actors.append(NOBODY)
        return next(n for n, actor in enumerate(self.actors, 1) if actor.id == actor_id)

    def add_sources(self, parent: Element) -> None:
        for number, source in enumerate(self.sources, 1):
            element = add(
                parent,
                "source",
                number=number,
                sourceType=SOURCE_CODES.get(source.type.casefold(), 0),
                firstAuthor=cut(source.authors[0], 40) if source.authors else "",
                additionalAuthors=cut("; ".join(source.authors[1:]), 255),
                year=f"{source.year if source.year and 0 < source.year < 9999 else 9999:04}",
                title=cut(source.title or source.citation),
                pageNumbers=cut(source.pages, 15),
                nameOfEditors=cut(source.editors, 40),
                titleOfAnthology=cut(source.anthology, 255),
                placeOfPublications=cut(source.place, 40),
                publisher=cut(source.publisher, 40),
                journal=cut(source.journal, 40),
                volumeNo=matching(r"\d{1,3}", source.volume),
                issueNo=cut(source.issue, 40),
                text=cut("\n".join(filter(None, (source.comment, source.url)))),
            )
            require(element, "firstAuthor", "title", "placeOfPublications")

    def add_persons(self, parent: Element) -> None:
        for number, actor in enumerate(self.actors, 1):
            element = add(
                parent,
                "person",
                number=number,
                **contact_attributes(actor),
                companyCode=cut(actor.organisation, 7),
                countryCode=_country(actor.country),
            )
            require(element, "name", "address", "companyCode")


def _country(text: str) -> str:
    import pycountry  # Slow to import.

    try:
        code: str = pycountry.countries.lookup(text).alpha_2 if text else _NO_COUNTRY
    except LookupError:
        return _NO_COUNTRY
    return _NO_COUNTRY if code in _NEWER_COUNTRIES.split() else code


def add_meta_information(
    dataset: Element, process: Process, heading: Name, citations: Citations, code: int | None = None
) -> None:
    """Inserts the metaInformation before the flowData."""
    meta = add(dataset, "metaInformation")
    dataset.insert(0, meta)
    _add_information(add(meta, "processInformation"), process, heading, citations.language, code)
    _add_modelling(add(meta, "modellingAndValidation"), process, citations)
    administration, parent = process.administration, add(meta, "administrativeInformation")
    add(parent, "dataEntryBy", person=citations.person(administration.documentor_ids))
    add(
        parent,
        "dataGeneratorAndPublication",
        person=citations.person(administration.generator_ids),
        referenceToPublishedSource=citations.source((administration.publication_id,)),
        copyright=bool(administration.is_copyrighted),
        accessRestrictedTo=_ACCESS_CODES.get(administration.access_restrictions),
    )
    citations.add_persons(parent)


def _add_information(
    parent: Element, process: Process, heading: Name, language: str, code: int | None
) -> None:
    description, technology = process.description, process.description.technology
    products = {e.flow.id for e in process.exchanges if e.role in SUPPLYING_ROLES and e.amount}
    function = add(
        parent,
        "referenceFunction",
        datasetRelatesToProduct=code != IMPACT_CATEGORY,
        **heading.attributes(),
        amount=_amount(process, heading),
        localName=cut(local_name(description.local_names, language), 255) or heading.name,
        localCategory=heading.levels[0],
        localSubCategory=heading.levels[1],
        includedProcesses=cut(f"{technology.included_from}\n{technology.included_until}"),
        generalComment=cut(description.comment),
    )
    require(function, "unit", "category", "subCategory", "localCategory", "localSubCategory")
    for synonym in description.synonyms:
        add(function, "synonym").text = cut(synonym, 255)
    add(parent, "geography", location=heading.location, text=cut(description.geography.description))
    add(parent, "technology", text=cut(f"{technology.summary}\n{technology.content}"))
    period = add(
        parent, "timePeriod", dataValidForEntirePeriod=True, text=cut(description.time.description)
    )
    start, end = span(description.time.start, description.time.end)
    add(period, "startDate").text = start
    add(period, "endDate").text = end
    record = process.administration
    major, minor, *_ = [*map(int, re.findall("[0-9]{1,9}", record.version)), 0, 0]
    add(
        parent,
        "dataSetInformation",
        type=code or _TYPES.get(process.type, 5 if len(products) > 1 else 1),
        impactAssessmentResult=False,
        timestamp=timestamp(record.created) or timestamp(record.last_change) or NO_DATE,
        version=f"{min(major, 99)}.{min(minor, 99)}",
        internalVersion="1.0",
        energyValues=0,
        languageCode="en",
        localLanguageCode=language,
    )


def _amount(process: Process, heading: Name) -> float:
    """Returns the amount of the product whose unit the heading has, or 1 if there is none."""
    outputs = [e for e in process.exchanges if e.role in SUPPLYING_ROLES and e.amount]
    outputs.sort(key=lambda exchange: exchange.role is not Role.REFERENCE)
    same = [exchange for exchange in outputs if exchange.flow.id == outputs[0].flow.id]
    total = sum(convert_exchange(exchange, heading.unit).amount or 0.0 for exchange in same)
    return total if same and is_stated(total) else 1.0


def _add_modelling(parent: Element, process: Process, citations: Citations) -> None:
    modelling, sample = process.modelling, process.description.acquisition
    percent = sample.volume_percent
    element = add(
        parent,
        "representativeness",
        percent=f"{abs(percent):.1f}" if percent is not None and 0 <= percent <= 100 else None,
        productionVolume=cut(sample.volume),
        samplingProcedure=cut(sample.sampling_procedure),
        extrapolations=cut(modelling.data_treatment),
        uncertaintyAdjustments=cut(modelling.uncertainty_adjustments),
    )
    if not element.keys():
        parent.remove(element)
    citations.add_sources(parent)
    for review in modelling.validations[:1]:
        element = add(
            parent,
            "validation",
            proofReadingDetails=cut(f"{review.procedure}\n{review.result}"),
            proofReadingValidator=citations.person(review.validator_ids),
            otherDetails=cut(review.other_details),
        )
        require(element, "proofReadingDetails")
