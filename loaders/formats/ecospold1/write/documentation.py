"""The metaInformation of a dataset."""

import re

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.formats.ecospold.amounts import is_stated, restated
from cradlegraph.loaders.formats.ecospold.elements import add, cut, require, span, timestamp
from cradlegraph.loaders.formats.ecospold1.read.documentation import ACCESS
from cradlegraph.loaders.formats.ecospold1.read.process import IMPACT_CATEGORY
from cradlegraph.loaders.formats.ecospold1.write.names import Name
from cradlegraph.loaders.formats.ecospold1.write.provenance import NO_DATE, Numbers, local_name
from cradlegraph.loaders.xml.document import Element

_TYPES = {ProcessType.PARTLY_AGGREGATED: 0, ProcessType.AGGREGATED: 2}
_ACCESS_CODES = {name: code for code, name in ACCESS.items()}


def add_meta_information(
    dataset: Element, process: Process, heading: Name, numbers: Numbers, type: int | None = None
) -> None:
    """It goes before the flowData."""
    meta = add(dataset, "metaInformation")
    dataset.insert(0, meta)
    _add_information(add(meta, "processInformation"), process, heading, numbers.language, type)
    _add_modelling(add(meta, "modellingAndValidation"), process, numbers)
    about, parent = process.administration, add(meta, "administrativeInformation")
    add(parent, "dataEntryBy", person=numbers.person(about.documentor_ids))
    add(
        parent,
        "dataGeneratorAndPublication",
        person=numbers.person(about.generator_ids),
        referenceToPublishedSource=numbers.source((about.publication_id,)),
        copyright=bool(about.is_copyrighted),
        accessRestrictedTo=_ACCESS_CODES.get(about.access_restrictions),
    )
    numbers.add_persons(parent)


def _add_information(
    parent: Element, process: Process, heading: Name, language: str, type: int | None
) -> None:
    about, technology = process.description, process.description.technology
    products = {e.flow.id for e in process.exchanges if e.role in SUPPLYING_ROLES and e.amount}
    function = add(
        parent,
        "referenceFunction",
        datasetRelatesToProduct=type != IMPACT_CATEGORY,
        **heading.attributes(),
        amount=_amount(process, heading),
        localName=cut(local_name(about.local_names, language), 255) or heading.name,
        localCategory=heading.levels[0],
        localSubCategory=heading.levels[1],
        includedProcesses=cut(f"{technology.included_from}\n{technology.included_until}"),
        generalComment=cut(about.comment),
    )
    require(function, "unit", "category", "subCategory", "localCategory", "localSubCategory")
    for synonym in about.synonyms:
        add(function, "synonym").text = cut(synonym, 255)
    add(parent, "geography", location=heading.location, text=cut(about.geography.description))
    add(parent, "technology", text=cut(f"{technology.summary}\n{technology.content}"))
    period = add(
        parent, "timePeriod", dataValidForEntirePeriod=True, text=cut(about.time.description)
    )
    start, end = span(about.time.start, about.time.end)
    add(period, "startDate").text = start
    add(period, "endDate").text = end
    record = process.administration
    major, minor, *_ = [*map(int, re.findall("[0-9]{1,9}", record.version)), 0, 0]
    add(
        parent,
        "dataSetInformation",
        type=type or _TYPES.get(process.type, 5 if len(products) > 1 else 1),
        impactAssessmentResult=False,
        timestamp=timestamp(record.created) or timestamp(record.last_change) or NO_DATE,
        version=f"{min(major, 99)}.{min(minor, 99)}",
        internalVersion="1.0",
        energyValues=0,
        languageCode="en",
        localLanguageCode=language,
    )


def _amount(process: Process, heading: Name) -> float:
    """That of the product whose unit the heading has. A dataset with none relates to 1."""
    outputs = [e for e in process.exchanges if e.role in SUPPLYING_ROLES and e.amount]
    outputs.sort(key=lambda exchange: exchange.role is not Role.REFERENCE)
    own = [restated(e, heading.unit) for e in outputs if e.flow.id == outputs[0].flow.id]
    total = sum(exchange.amount or 0.0 for exchange in own)
    return total if own and is_stated(total) else 1.0


def _add_modelling(parent: Element, process: Process, numbers: Numbers) -> None:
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
    numbers.add_sources(parent)
    for review in modelling.validations[:1]:
        element = add(
            parent,
            "validation",
            proofReadingDetails=cut(f"{review.procedure}\n{review.result}"),
            proofReadingValidator=numbers.person(review.validator_ids),
            otherDetails=cut(review.other_details),
        )
        require(element, "proofReadingDetails")
