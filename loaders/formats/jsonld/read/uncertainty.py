"""Distributions and data quality entries."""

import math

from msgspec.structs import replace

from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.formats.jsonld.entity import Entity, as_text
from cradlegraph.loaders.formats.jsonld.vocabulary import DISTRIBUTION_KEYS, DISTRIBUTIONS

_UNSCORED = ("", "n.a.", "na", "n/a", "0")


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
