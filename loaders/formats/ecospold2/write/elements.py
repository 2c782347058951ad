"""EcoSpold 2's building blocks: texts, identifiers, classifications, properties and uncertainty."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Classification, LocalText, derived_id
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.formats.ecospold.amounts import ECOINVENT_UNITS, is_stated
from cradlegraph.loaders.formats.ecospold.elements import LONG, Value, add, cut, distinct, matching
from cradlegraph.loaders.formats.ecospold2.read.uncertainty import INDICATORS
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import LANGUAGE

NAMESPACE = "http://www.EcoInvent.org/EcoSpold02"
LANGUAGE_CODE = "[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*"

_UNIT_IDS = {name: id for _, name, id in ECOINVENT_UNITS}


@lru_cache(maxsize=4096)
def named_id(*parts: str) -> str:
    return derived_id(*parts)


def unit_id(name: str) -> str:
    return _UNIT_IDS.get(name) or named_id("unit", name)


def property_id(property: Property) -> str:
    return as_uuid(property.id) or named_id("property", property.name)


def add_text(
    parent: Element, tag: str, text: str, limit: int = LONG, language: str = "en", **more: Value
) -> None:
    child = add(parent, tag, **more)
    child.set(LANGUAGE, language)
    child.text = cut(text, limit)


def add_optional(parent: Element, tag: str, text: str, limit: int = LONG) -> None:
    if text:
        add_text(parent, tag, text, limit)


def add_names(parent: Element, tag: str, name: str, local_names: Iterable[LocalText]) -> None:
    """The schema admits one name for each language."""
    names = {"en": name}
    for local in local_names:
        if language := matching(LANGUAGE_CODE, local.language.replace("_", "-")):
            names.setdefault(language, local.text)
    for language, text in names.items():
        add_text(parent, tag, distinct(text, 120), language=language)


def add_tags(parent: Element, tags: Iterable[str]) -> None:
    for tag in tags:
        add(parent, "tag").text = cut(tag, 40)


def add_paragraphs(parent: Element, tag: str, *paragraphs: str) -> None:
    parts = [text[at : at + LONG] for text in paragraphs for at in range(0, len(text), LONG)]
    if parts:
        holder = add(parent, tag)
        for index, part in enumerate(parts, 1):
            add_text(holder, "text", part, index=index)


def add_classifications(parent: Element, classifications: Iterable[Classification]) -> None:
    for system, value in dict.fromkeys((c.system, "/".join(c.path)) for c in classifications):
        element = add(parent, "classification", classificationId=named_id("class", system, value))
        add_text(element, "classificationSystem", system, 255)
        add_text(element, "classificationValue", distinct(value, 120))


class Variables:
    """The names that one dataset's formulas may use. The schema admits each only once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def claim(self, name: str) -> str:
        if name in self._taken or not re.fullmatch(r"[A-Za-z0-9][!-~]{0,39}", name):
            return ""
        self._taken.add(name)
        return name


def add_properties(parent: Element, properties: Iterable[Property], variables: Variables) -> None:
    for property in properties:
        if property.amount is None or not is_stated(property.amount):
            continue
        element = add(
            parent,
            "property",
            propertyId=property_id(property),
            amount=property.amount,
            variableName=variables.claim(property.variable),
            mathematicalRelation=formula(property.formula),
        )
        add_text(element, "name", property.name, 80)
        add_optional(element, "unitName", property.unit, 40)
        add_uncertainty(element, property.amount, property.uncertainty, property.pedigree)
        add_optional(element, "comment", property.comment)


def formula(text: str) -> str:
    """Part of a formula would give another number."""
    return cut(text) if 0 < len(text) <= LONG else ""


def add_uncertainty(
    parent: Element, amount: float, spread: Uncertainty | None, pedigree: Pedigree | None
) -> bool:
    """True if a distribution was written."""
    is_ecoinvent = pedigree is not None and "ecoinvent" in pedigree.system.lower()
    scores = pedigree.scores[:5] if pedigree and is_ecoinvent else ()
    is_scored = len(scores) == len(INDICATORS) and all(score in range(1, 6) for score in scores)
    if spread is None and not is_scored:
        return False
    tag, attributes = _distribution(amount, spread or Uncertainty(Distribution.UNKNOWN))
    if not all(math.isfinite(value) for value in attributes.values() if value is not None):
        tag, attributes = _distribution(amount, Uncertainty(Distribution.UNKNOWN))
    element = add(parent, "uncertainty")
    add(element, tag, **attributes)
    if is_scored:
        add(element, "pedigreeMatrix", **dict(zip(INDICATORS, scores, strict=True)))
    add_optional(element, "comment", spread.comment if spread else "")
    return tag != "undefined"


def _distribution(amount: float, spread: Uncertainty) -> tuple[str, dict[str, float | None]]:
    bounds = {"minValue": spread.minimum, "maxValue": spread.maximum}
    moments = {"meanValue": amount, "variance": spread.basic_variance}
    total = "varianceWithPedigreeUncertainty"
    match Distribution.UNKNOWN if spread.fault() else spread.distribution:
        case Distribution.LOGNORMAL if amount and spread.sigma is not None:
            mu = round(math.log(abs(amount)), 12)
            return "lognormal", moments | {"mu": mu, total: spread.sigma * spread.sigma}
        case Distribution.NORMAL if spread.sd is not None:
            return "normal", moments | {total: spread.sd * spread.sd}
        case Distribution.TRIANGULAR:
            return "triangular", bounds | {"mostLikelyValue": spread.mode}
        case Distribution.UNIFORM:
            return "uniform", bounds
        case Distribution.BETA:
            return "beta", bounds | {"mostFrequentValue": spread.mode}
        case Distribution.GAMMA:
            shift = spread.minimum or 0.0
            return "gamma", {"shape": spread.shape, "scale": spread.scale, "minValue": shift}
        case Distribution.BINOMIAL:
            return "binomial", {"n": spread.trials, "p": spread.probability}
    known = {name: amount if bound is None else bound for name, bound in bounds.items()}
    return "undefined", {**known, "standardDeviation95": 0}
