"""EcoSpold 2's building blocks: texts, identifiers, classifications and uncertainty."""

import math
import re

from lxml import etree

from graph_model.errors import InvalidDataError
from graph_model.records.record import Classification, derived_id
from graph_model.records.uncertainty import ECOINVENT_3, Distribution, Pedigree, Uncertainty

Element = etree._Element
Value = str | float | bool | None

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_INDICATORS = (
    "reliability",
    "completeness",
    "temporalCorrelation",
    "geographicalCorrelation",
    "furtherTechnologyCorrelation",
)


def as_uuid(id: str) -> str:
    """The id itself, or a stable UUID for a dataset number or the like. Empty stays empty."""
    return id if not id or _UUID.fullmatch(id) else derived_id("ecospold2", id)


def add(parent: Element, tag: str, namespace: str = "", /, **attributes: Value) -> Element:
    """A new last child, by default in its parent's namespace, less any unstated attribute."""
    name = etree.QName(namespace or etree.QName(parent).namespace, tag)
    child = etree.SubElement(parent, name, nsmap={None: namespace} if namespace else None)
    for key, value in attributes.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise InvalidDataError(f"the {key} of a {tag} is {value}. Give a finite number.")
        if value is not None and value != "":
            child.set(key, str(value).lower() if isinstance(value, bool) else str(value))
    return child


def add_text(parent: Element, tag: str, text: str, limit: int = 32000, **attributes: Value) -> None:
    if len(text) > limit:
        raise InvalidDataError(
            f'the {tag} "{text[:60]}..." is longer than {limit} characters. Shorten it.'
        )
    child = add(parent, tag, **attributes)
    child.set(_LANGUAGE, "en")
    child.text = text


def add_optional(parent: Element, tag: str, text: str, limit: int = 32000) -> None:
    if text:
        add_text(parent, tag, text, limit)


def add_paragraphs(parent: Element, tag: str, *paragraphs: str) -> None:
    if any(paragraphs):
        holder = add(parent, tag)
        for index, paragraph in enumerate(filter(None, paragraphs), 1):
            add_text(holder, "text", paragraph, index=index)


def add_classifications(parent: Element, classifications: tuple[Classification, ...]) -> None:
    for system, value in dict.fromkeys((c.system, "/".join(c.path)) for c in classifications):
        element = add(parent, "classification", classificationId=derived_id("class", system, value))
        add_text(element, "classificationSystem", system, 255)
        add_text(element, "classificationValue", value, 120)


def add_uncertainty(
    parent: Element, amount: float, spread: Uncertainty | None, pedigree: Pedigree | None
) -> None:
    scores = pedigree.scores if pedigree and pedigree.system == ECOINVENT_3 else ()
    is_scored = len(scores) == len(_INDICATORS) and None not in scores
    if spread is None and not is_scored:
        return
    spread = spread or Uncertainty(Distribution.UNKNOWN)
    element = add(parent, "uncertainty")
    tag, attributes = _distribution(amount, spread)
    add(element, tag, **attributes)
    if is_scored:
        add(element, "pedigreeMatrix", **dict(zip(_INDICATORS, scores, strict=True)))
    add_optional(element, "comment", spread.comment)


def _distribution(amount: float, spread: Uncertainty) -> tuple[str, dict[str, Value]]:
    bounds: dict[str, Value] = {"minValue": spread.minimum, "maxValue": spread.maximum}
    moments: dict[str, Value] = {"meanValue": amount, "variance": spread.basic_variance}
    total = "varianceWithPedigreeUncertainty"
    match Distribution.UNKNOWN if spread.fault() else spread.distribution:
        case Distribution.LOGNORMAL if amount and spread.sigma is not None:
            mu = round(math.log(abs(amount)), 12)
            return "lognormal", moments | {"mu": mu, total: _squared(spread.sigma)}
        case Distribution.NORMAL if spread.sd is not None:
            return "normal", moments | {total: _squared(spread.sd)}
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
    return "undefined", {"minValue": amount, "maxValue": amount, "standardDeviation95": 0}


def _squared(deviation: float) -> float:
    return float(f"{deviation**2:.15g}")
