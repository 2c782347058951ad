"""Actors, sources, parameters and quality systems, and the entities that have no record."""

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.quality import (
    QualityIndicator,
    QualityScore,
    QualitySystem,
)
from cradlegraph.loaders.formats.jsonld.entity import Entity, as_text
from cradlegraph.loaders.formats.jsonld.extension import apply_extension, update_record
from cradlegraph.loaders.formats.jsonld.read.uncertainty import read_uncertainty
from cradlegraph.loaders.formats.jsonld.vocabulary import ACTOR_TEXTS, SOURCE_TEXTS


def identity(entity: Entity) -> str:
    return entity.text("@id") or derived_id(as_text(entity.content))


def read_actor(entity: Entity) -> Actor:
    texts = {field: entity.text(key) for key, field in ACTOR_TEXTS.items()}
    return apply_extension(update_record(Actor(identity(entity)), texts), entity)


def read_source(entity: Entity) -> Source:
    source = Source(identity(entity), year=entity.integer("year") or None)
    texts = {field: entity.text(key) for key, field in SOURCE_TEXTS.items()}
    return apply_extension(update_record(source, texts), entity)


def read_parameter(entity: Entity) -> Parameter:
    name, value = entity.text("name"), entity.number("value")
    # An input parameter may still have the formula of its past, which openLCA ignores.
    formula = "" if entity.flag("isInputParameter") else entity.text("formula")
    entity.discard("parameterScope")
    parameter = Parameter(
        name=name,
        value=value,
        formula=formula,
        id=entity.text("@id"),
        description=entity.text("description"),
        uncertainty=read_uncertainty(entity, value, name),
    )
    return apply_extension(parameter, entity)


def read_quality_system(entity: Entity) -> QualitySystem:
    id = identity(entity)
    indicators = tuple(
        QualityIndicator(
            indicator.text("name"), tuple(map(_score, _by_position(indicator.each("scores"))))
        )
        for indicator in _by_position(entity.each("indicators"))
    )
    entity.discard("hasUncertainties")
    system = QualitySystem(entity.text("name") or id, id, entity.text("description"), indicators)
    return apply_extension(system, entity)


def _score(entity: Entity) -> QualityScore:
    label, description = entity.text("label"), entity.text("description")
    return QualityScore(label, description, entity.number("uncertainty") or None)


def _by_position(entities: list[Entity]) -> list[Entity]:
    return sorted(entities, key=lambda entity: entity.integer("position") or 0)


def read_master_data(kind: str, entity: Entity) -> MasterData:
    return MasterData(kind, identity(entity), entity.text("name"), entity.rest())
