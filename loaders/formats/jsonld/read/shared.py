"""Reads actors, sources, parameters, distributions, data quality and other master data."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.quality import (
    QualityIndicator,
    QualityScore,
    QualitySystem,
)
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.loaders.common import values
from ..entity import Entity, as_text
from ..extension import apply_extension, update_record
from ..vocabulary import ACTOR_TEXTS, DISTRIBUTION_KEYS, DISTRIBUTIONS, SOURCE_TEXTS

_UNSCORED = ("", "n.a.", "na", "n/a", "0")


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


def read_uncertainty(owner: Entity, amount: float | None, subject: str) -> Uncertainty | None:
    """Reads the distribution. Unusable parameters, and a centre of its own, stay extras."""
    if owner.peek("uncertainty") is None:
        return None
    node = owner.part("uncertainty")
    node.discard("@id")
    kind = DISTRIBUTIONS.get(as_text(node.peek("distributionType")).upper())
    if kind is None:
        node.coded("distributionType", {"NONE": Distribution.UNKNOWN})
        return None

    def stated(key: str) -> float | None:
        return values.number(as_text(node.peek(key)))

    keys = list(DISTRIBUTION_KEYS[kind])
    uncertainty, given = replace(Uncertainty(kind), **{key: stated(key) for key in keys}), ""
    if kind is Distribution.LOGNORMAL:
        keys.append("geomSd")
        deviation = stated("geomSd")
        given = "" if deviation is None else f"geomSd {deviation}"
        sigma = math.log(deviation) if deviation and deviation > 0 else None
        uncertainty = Uncertainty(kind, sigma=sigma)
    if not owner.log.accepts(uncertainty, subject, given):
        return None
    centres = [key for key in ("geomMean", "mean") if stated(key) == amount]
    node.discard("distributionType", *keys, *centres)
    return uncertainty


def read_pedigree(owner: Entity, system: str) -> Pedigree | None:
    entry = owner.text("dqEntry")
    if not entry:
        return None
    parts = [part.strip().lower() for part in entry.strip("()").replace(",", ";").split(";")]
    scores = tuple(None if part in _UNSCORED else values.integer(part) for part in parts)
    if any(s is None and part not in _UNSCORED for s, part in zip(scores, parts, strict=True)):
        owner.log.count("unreadable_value", f'dqEntry "{entry[:40]}"')
        owner.keep("dqEntry", entry)
        return None
    return Pedigree(scores, system) if any(scores) else None
