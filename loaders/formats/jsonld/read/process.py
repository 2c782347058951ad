"""A process with its documentation."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import ModellingConstant, Validation
from cradlegraph.graph_model.records.nomenclatures import Format, ProcessType
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.reading import Dataset, Reading
from cradlegraph.loaders.common.technologies import derived_technology
from cradlegraph.loaders.formats.jsonld import vocabulary
from cradlegraph.loaders.formats.jsonld.entity import Entity
from cradlegraph.loaders.formats.jsonld.extension import apply_extension, read_records, with_fields
from cradlegraph.loaders.formats.jsonld.read.allocation import read_allocation
from cradlegraph.loaders.formats.jsonld.read.exchanges import read_exchange
from cradlegraph.loaders.formats.jsonld.read.flows import Flows
from cradlegraph.loaders.formats.jsonld.read.package import Package
from cradlegraph.loaders.formats.jsonld.read.shared import read_parameter
from cradlegraph.loaders.formats.jsonld.read.uncertainty import read_pedigree


def read_heading(entity: Entity, package: Package) -> Process:
    """Reads what a process and a product system have in common."""
    id, name, location = entity.text("@id"), entity.text("name"), package.location(entity)
    entity.log.dataset = process_label(name, location, id)
    if not id:
        raise UnreadableError("missing_name", "The dataset has no @id.", "Give it a UUID.")
    path = package.category(entity)
    fields = {
        "description.comment": entity.text("description"),
        "description.tags": entity.texts("tags"),
        "description.classifications": [classification(path)] if path else [],
        "administration.version": entity.text("version"),
        "administration.last_change": entity.date("lastChange"),
    }
    return with_fields(Process(id, id, name or id, Format.JSONLD, location), fields)


def read_process(entity: Entity, package: Package, flows: Flows) -> Iterator[Reading]:
    process = read_heading(entity, package)
    system = package.name("DQSystem", entity.ref("exchangeDqSystem"))
    nodes = entity.each("exchanges")
    # As the file has them, since our additions may give an exchange its former id.
    ids = [node.internal_id() for node in nodes]
    exchanges = tuple(
        read_exchange(node, position, ids[position], system, package, flows)
        for position, node in enumerate(nodes)
    )
    process_system = package.name("DQSystem", entity.ref("dqSystem"))
    mentions = _Mentions(package)
    fields = {
        **_documentation(entity.part("processDocumentation"), mentions),
        "modelling.pedigree": read_pedigree(entity, process_system),
        "modelling.flow_quality_system": system,
        "modelling.social_quality_system": package.name("DQSystem", entity.ref("socialDqSystem")),
    }
    if fields["modelling.pedigree"] is None:
        entity.keep("dqSystem", process_system)
    entity.discard("lastInternalId")
    process = replace(
        with_fields(process, fields),
        type=entity.coded("processType", vocabulary.PROCESS_TYPES) or ProcessType.UNIT,
        is_infrastructure=bool(entity.flag("isInfrastructureProcess")),
        exchanges=exchanges,
        allocation=read_allocation(entity, exchanges, ids),
        parameters=tuple(map(read_parameter, entity.each("parameters"))),
    )
    technologies = read_records(entity, "technologies", Technology)
    process = apply_extension(process, entity)
    if technologies is None:
        description = process.description
        text, level = description.technology.content, description.technology.level
        derived = derived_technology(text, level, description.classifications)
        technologies = [derived] if derived else []
    yield from (*technologies, *mentions.absent)
    names = tuple(technology.name for technology in technologies)
    yield Dataset(entity.log.file, replace(process, technology_names=names))


class _Mentions:
    """Keeps the names of the actors and sources that the package only refers to."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self.absent: list[Actor | Source] = []

    def ids(self, kind: type[Actor | Source], *refs: Entity) -> tuple[str, ...]:
        named = [(id, ref) for ref in refs if (id := ref.text("@id"))]
        for id, ref in named:
            if not self._package.find(kind.__name__, id, ref.log):
                self.absent.append(kind(id, ref.text("name")))
        return tuple(id for id, _ in named)


def _documentation(entity: Entity, mentions: _Mentions) -> dict[str, Any]:
    entity.discard("@id")
    constants = entity.text("modelingConstantsDescription")
    return {
        **{path: entity.text(key) for key, path in vocabulary.DOCUMENTATION_TEXTS.items()},
        **{path: entity.date(key) for key, path in vocabulary.DOCUMENTATION_DATES.items()},
        **{
            path: mentions.ids(Actor, entity.ref(key))
            for key, path in vocabulary.DOCUMENTATION_ACTORS.items()
        },
        "modelling.constants": [ModellingConstant("", constants)] if constants else [],
        "modelling.source_ids": mentions.ids(Source, *entity.each("sources")),
        "modelling.validations": _reviews(entity, mentions),
        "administration.publication_id": "".join(mentions.ids(Source, entity.ref("publication"))),
        "administration.is_copyrighted": entity.flag("isCopyrightProtected"),
    }


def _reviews(entity: Entity, mentions: _Mentions) -> list[Validation]:
    reviewer = mentions.ids(Actor, entity.ref("reviewer"))
    validations = [Validation(result=entity.text("reviewDetails"), validator_ids=reviewer)]
    for number, review in enumerate(entity.each("reviews"), 1):
        reviewers = mentions.ids(Actor, *review.each("reviewers"))
        kind, details = review.text("reviewType"), review.text("details")
        validations.append(Validation(kind, result=details, validator_ids=reviewers))
        for extra in review.rest(f"reviews[{number}]/"):
            entity.keep(extra.path, extra.value)
    return [validation for validation in validations if validation != Validation()]
