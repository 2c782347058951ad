"""The metaInformation of a dataset."""

import re

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.formats.ecospold.amounts import convert_exchange, is_stated
from cradlegraph.loaders.formats.ecospold.elements import add, cut, require, span, timestamp
from cradlegraph.loaders.formats.ecospold1.read.documentation import ACCESS
from cradlegraph.loaders.formats.ecospold1.read.process import IMPACT_CATEGORY
from cradlegraph.loaders.formats.ecospold1.write.names import Name
from cradlegraph.loaders.formats.ecospold1.write.provenance import NO_DATE, Citations, local_name
from cradlegraph.loaders.xml.document import Element

_TYPES = {ProcessType.PARTLY_AGGREGATED: 0, ProcessType.AGGREGATED: 2}
_ACCESS_CODES = {name: code for code, name in ACCESS.items()}


def add_meta_information(
    dataset: Element,
    process: Process,
    heading: Name,
    citations: Citations,
    code: int | None = None,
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
    converted = [
        convert_exchange(e, heading.unit) for e in outputs if e.flow.id == outputs[0].flow.id
    ]
    total = sum(exchange.amount or 0.0 for exchange in converted)
    return total if converted and is_stated(total) else 1.0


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
