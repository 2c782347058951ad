"""Writes EcoSpold 2's building blocks: texts, ids, flows, properties and uncertainty."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Classification, LocalText, derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.formats.ecospold.elements import (
    LONG,
    Value,
    add,
    cut,
    cut_unique,
    matching,
    two_levels,
)
from cradlegraph.loaders.formats.ecospold.exchanges import ECOINVENT_UNITS, is_stated, unit_of
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import LANGUAGE
from ..read.flows import ELEMENTARY, says_waste
from ..read.uncertainty import INDICATORS

NAMESPACE = "http://www.EcoInvent.org/EcoSpold02"
LANGUAGE_CODE = "[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*"

_UNIT_IDS = {name: id for _, name, id in ECOINVENT_UNITS}
_WASTE = Classification("By-product classification", ("Waste",))


@lru_cache(maxsize=4096)
def named_id(*parts: str) -> str:
    return derived_id(*parts)


def unit_id(name: str) -> str:
    return _UNIT_IDS.get(name) or named_id("unit", name)


def property_id(property: Property) -> str:
    return as_uuid(property.id) or named_id("property", property.name)


def add_text(
    parent: Element,
    tag: str,
    text: str,
    limit: int = LONG,
    language: str = "en",
    **attributes: Value,
) -> None:
    child = add(parent, tag, **attributes)
    child.set(LANGUAGE, language)
    child.text = cut(text, limit)


def add_optional(parent: Element, tag: str, text: str, limit: int = LONG) -> None:
    if text:
        add_text(parent, tag, text, limit)


def add_names(parent: Element, tag: str, name: str, local_names: Iterable[LocalText]) -> None:
    """Adds one name for each language, which is all that the schema admits."""
    names = {"en": name}
    for local in local_names:
        if language := matching(LANGUAGE_CODE, local.language.replace("_", "-")):
            names.setdefault(language, local.text)
    for language, text in names.items():
        add_text(parent, tag, cut_unique(text, 120), language=language)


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
        add_text(element, "classificationValue", cut_unique(value, 120))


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
    """Returns the formula only if it fits whole, since a part would give another number."""
    return cut(text) if 0 < len(text) <= LONG else ""


def add_uncertainty(
    parent: Element, amount: float, uncertainty: Uncertainty | None, pedigree: Pedigree | None
) -> bool:
    """Adds the uncertainty and pedigree. Returns whether a distribution was written."""
    is_ecoinvent = pedigree is not None and "ecoinvent" in pedigree.system.lower()
    scores = pedigree.scores[:5] if pedigree and is_ecoinvent else ()
    is_scored = len(scores) == len(INDICATORS) and all(score in range(1, 6) for score in scores)
    if uncertainty is None and not is_scored:
        return False
    tag, attributes = _distribution(amount, uncertainty or Uncertainty(Distribution.UNKNOWN))
    if not all(math.isfinite(value) for value in attributes.values() if value is not None):
        tag, attributes = _distribution(amount, Uncertainty(Distribution.UNKNOWN))
    element = add(parent, "uncertainty")
    add(element, tag, **attributes)
    if is_scored:
        add(element, "pedigreeMatrix", **dict(zip(INDICATORS, scores, strict=True)))
    add_optional(element, "comment", uncertainty.comment if uncertainty else "")
    return tag != "undefined"


def _distribution(amount: float, stated: Uncertainty) -> tuple[str, dict[str, float | None]]:
    bounds = {"minValue": stated.minimum, "maxValue": stated.maximum}
    moments = {"meanValue": amount, "variance": stated.basic_variance}
    total = "varianceWithPedigreeUncertainty"
    match Distribution.UNKNOWN if stated.fault() else stated.distribution:
        case Distribution.LOGNORMAL if amount and stated.sigma is not None:
            mu = round(math.log(abs(amount)), 12)
            return "lognormal", moments | {"mu": mu, total: stated.sigma * stated.sigma}
        case Distribution.NORMAL if stated.sd is not None:
            return "normal", moments | {total: stated.sd * stated.sd}
        case Distribution.TRIANGULAR:
            return "triangular", bounds | {"mostLikelyValue": stated.mode}
        case Distribution.UNIFORM:
            return "uniform", bounds
        case Distribution.BETA:
            return "beta", bounds | {"mostFrequentValue": stated.mode}
        case Distribution.GAMMA:
            shift = stated.minimum or 0.0
            return "gamma", {"shape": stated.shape, "scale": stated.scale, "minValue": shift}
        case Distribution.BINOMIAL:
            return "binomial", {"n": stated.trials, "p": stated.probability}
    limits = {name: amount if bound is None else bound for name, bound in bounds.items()}
    return "undefined", {**limits, "standardDeviation95": 0}


def flow_attributes(flow: Flow, kind: str) -> dict[str, Value]:
    return {
        "unitId": unit_id(unit_of(flow, 2)),
        "casNumber": matching(r"\d{1,7}-\d\d-\d", flow.cas),
        "formula": cut(flow.formula, 40) if kind == ELEMENTARY else "",
    }


def add_flow_names(element: Element, flow: Flow) -> None:
    add_names(element, "name", cut(flow.name) or flow.id, flow.local_names)
    add_text(element, "unitName", cut_unique(unit_of(flow, 2), 40))


def add_synonyms(element: Element, flow: Flow) -> None:
    for synonym in flow.synonyms:
        add_optional(element, "synonym", synonym, 80)


def add_compartment(element: Element, flow: Flow) -> None:
    top, detail = (cut(level) or "unspecified" for level in two_levels(flow.compartment))
    holder = add(element, "compartment", subcompartmentId=named_id("compartment", top, detail))
    add_text(holder, "compartment", cut_unique(top, 40))
    add_text(holder, "subcompartment", cut_unique(detail, 40))


def classes(flow: Flow, *, is_waste: bool) -> list[Classification]:
    others = [c for c in flow.classifications if c.path and not says_waste((c,))]
    if not is_waste:
        return others
    if says_waste(tuple(c for c in flow.classifications if c.path)):
        return list(flow.classifications)
    return others if any(c.system == _WASTE.system for c in others) else [*others, _WASTE]
