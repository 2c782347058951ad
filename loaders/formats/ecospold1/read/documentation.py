"""Reads a process's metaInformation as ISO/TS 14048 documentation, sources and persons."""

from collections.abc import Mapping

from msgspec.structs import astuple, replace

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
from cradlegraph.graph_model.records.record import Period, derived_id
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.study.contents import REFERENCE_FLOW
from cradlegraph.loaders.common import values
from cradlegraph.loaders.formats.ecospold.elements import read_person, read_source
from cradlegraph.loaders.xml.node import Node
from .flows import Dialect, category_levels, local_names

ACCESS = {0: "Public", 1: "ETH domain", 2: "ecoinvent 2000", 3: "Institute"}


class Provenance:
    """The sources and persons of a dataset. Its numbers are local, so ids come from content."""

    def __init__(self, meta: Node) -> None:
        sources = meta.child("modellingAndValidation").detach("source")
        persons = meta.child("administrativeInformation").detach("person")
        source_numbers = [node.peek("number") for node in sources]
        actor_numbers = [node.peek("number") for node in persons]
        self.sources, self.actors = list(map(_source, sources)), list(map(_actor, persons))
        self._source_ids = {n: s.id for n, s in zip(source_numbers, self.sources, strict=True) if n}
        self._actor_ids = {n: a.id for n, a in zip(actor_numbers, self.actors, strict=True) if n}

    def source_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._source_ids)

    def actor_ids(self, node: Node, attribute: str) -> tuple[str, ...]:
        return _referred(node, attribute, self._actor_ids)


def _referred(node: Node, attribute: str, ids: Mapping[str, str]) -> tuple[str, ...]:
    return (ids[node.get(attribute)],) if node.peek(attribute) in ids else ()


def _source(node: Node) -> Source:
    source = replace(read_source(node, ""), comment=node.get("text"))
    return replace(source, id=_content_id("source", source), extras=node.rest())


def _actor(node: Node) -> Actor:
    actor = replace(
        read_person(node, ""), organisation=node.get("companyCode"), country=node.get("countryCode")
    )
    return replace(actor, id=_content_id("person", actor), extras=node.rest())


def _content_id(kind: str, record: Source | Actor) -> str:
    """Derives an id from the stated fields only, so that it survives a new field."""
    stated = zip(record.__struct_fields__, astuple(record), strict=True)
    parts = (
        f"{name}={item}"
        for name, value in sorted(stated)
        if value
        # Python's own spelling of a tuple depends on which Unicode it knows.
        for item in (value if isinstance(value, tuple) else (value,))
    )
    return derived_id(kind, *parts)


def read_description(meta: Node, name: str, dialect: Dialect) -> ProcessDescription:
    information = meta.child("processInformation")
    function = information.child("referenceFunction")
    sample = meta.child("modellingAndValidation").child("representativeness")
    path = tuple(filter(None, category_levels(function)))
    return ProcessDescription(
        comment=function.get("generalComment"),
        synonyms=function.texts("synonym"),
        local_names=local_names(function, name, dialect),
        classifications=(classification(path),) if path else (),
        quantitative_reference=QuantitativeReference(
            REFERENCE_FLOW, name, function.number("amount"), function.get("unit")
        ),
        technology=TechnologyDescription(
            content=information.child("technology").get("text"),
            included_from=function.get("includedProcesses"),
        ),
        time=_period(information.child("timePeriod")),
        geography=Geography(description=information.child("geography").get("text")),
        acquisition=DataAcquisition(
            sampling_procedure=sample.get("samplingProcedure"),
            volume=sample.get("productionVolume"),
            volume_percent=sample.number("percent"),
        ),
    )


def _period(node: Node) -> Period:
    return Period(_date(node, "start"), _date(node, "end"), node.get("text"))


def _date(period: Node, side: str) -> str:
    for name in (f"{side}Date", f"{side}YearMonth", f"{side}Year"):
        node = period.child(name)
        if text := node.peek_content():
            if date := values.date(text):
                node.content()
                return date
            period.log.count("unreadable_value", f'{name} "{text[:40]}"')
        elif date := period.date(name):
            return date
    return ""


def read_modelling(meta: Node, provenance: Provenance) -> Modelling:
    modelling = meta.child("modellingAndValidation")
    sample = modelling.child("representativeness")
    return Modelling(
        source_ids=tuple(dict.fromkeys(source.id for source in provenance.sources)),
        data_treatment=sample.get("extrapolations"),
        uncertainty_adjustments=sample.get("uncertaintyAdjustments"),
        validations=tuple(
            Validation(
                method="Proof-reading",
                result=node.get("proofReadingDetails"),
                other_details=node.get("otherDetails"),
                validator_ids=provenance.actor_ids(node, "proofReadingValidator"),
            )
            for node in modelling.children("validation")
        ),
    )


def read_administration(meta: Node, provenance: Provenance) -> Administration:
    dataset = meta.child("processInformation").child("dataSetInformation")
    administration = meta.child("administrativeInformation")
    generator = administration.child("dataGeneratorAndPublication")
    return Administration(
        version=dataset.get("version"),
        generator_ids=provenance.actor_ids(generator, "person"),
        documentor_ids=provenance.actor_ids(administration.child("dataEntryBy"), "person"),
        created=dataset.date("timestamp"),
        publication_id="".join(provenance.source_ids(generator, "referenceToPublishedSource")),
        is_copyrighted=generator.flag("copyright"),
        access_restrictions=generator.coded("accessRestrictedTo", ACCESS) or "",
        language=dataset.get("languageCode"),
    )
